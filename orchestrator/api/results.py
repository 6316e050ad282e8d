"""A sweep's results, for notebooks and for the command line."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from orchestrator.errors import InputError, suggest
from orchestrator.report.sweep_view import SweepView
from orchestrator.store.folder import Folder
from orchestrator.store.reader import ResultsReader

if TYPE_CHECKING:
    import altair as alt

TABLES = "runs", "optima", "summary"


class Results:
    """The tables, figures and claims of an output folder. They need no Ray, data or solver.

    They are those of the moment of opening, whatever is swept into the folder later.
    """

    def __init__(self, folder: str | Path = "results") -> None:
        self._reader = ResultsReader(Folder(folder))

    def __repr__(self) -> str:
        return f"Results({self._reader.folder.address!r})"

    @property
    def runs(self) -> pl.DataFrame:
        return self._reader.table("runs")

    @property
    def optima(self) -> pl.DataFrame:
        return self._reader.table("optima")

    @property
    def summary(self) -> pl.DataFrame:
        return self._reader.table("summary")

    @property
    def manifest(self) -> dict[str, Any]:
        return self._reader.manifest

    @property
    def partial(self) -> str | None:
        """How much is done, if not all of it is."""
        return self._reader.partial

    @property
    def caveats(self) -> list[str]:
        """What must be said with these results: that they are partial, or of unverified data."""
        return [
            *filter(None, [self.partial]),
            *self._reader.left_out,
            *self._reader.data_warnings(),
        ]

    def query(self, sql: str) -> pl.DataFrame:
        """Run polars SQL over `runs`, `optima` and `summary`."""
        named = [name for name in TABLES if re.search(rf"\b{name}\b", sql, re.IGNORECASE)]
        tables = {name: self._reader.table(name) for name in named}
        try:
            return pl.SQLContext(tables).execute(sql).collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            reason = str(error).strip().partition("\n")[0]
            if missing := re.search(r"relation '(.*)' was not found", reason):
                reason = f"there is no table {missing[1]}; {suggest(missing[1], TABLES)}"
            elif missing := re.search(r'unable to find column "(.*?)"', reason):
                columns = [column for table in tables.values() for column in table.columns]
                reason = f"there is no column {missing[1]}; {suggest(missing[1], columns)}"
            raise InputError(f"the query failed: {reason}") from None

    def compare(self, baseline: str | None = None) -> pl.DataFrame:
        """Each setting's contenders, ranked, with paired differences from `meyerson` or another."""
        from orchestrator.report.compare.ranking import Ranking

        return Ranking(SweepView(self._reader), baseline).table()

    def leaderboard(
        self, format: str = "table", baseline: str | None = None, *, full: bool = False
    ) -> str:
        """What `predofl compare` prints as "table", "markdown" or "latex"."""
        from orchestrator.report.compare.leaderboard import leaderboard

        return leaderboard(self._reader, format, baseline, full)

    def figures(self) -> dict[str, "alt.TopLevelMixin"]:
        """Every figure that the sweep's axes allow, by name."""
        from orchestrator.report.figures import charts

        return dict(charts(SweepView(self._reader)))

    def claims(self) -> pl.DataFrame:
        """The paper's claims, each with what was measured and a verdict."""
        from orchestrator.report.claims import claims

        return claims(SweepView(self._reader))

    def write_report(self, *, cpus: int | None = None) -> list[str]:
        """Write `figures/` and `report.html` into the folder, and return the figures' names."""
        from orchestrator.report.output.write_report import write_report

        return write_report(self._reader, cpus)

    def write_paper_figures(self) -> list[str]:
        """Write `figures/paper/`, for a journal, and return the figures' names."""
        from orchestrator.report.output.paper_figures import write_paper_figures

        return write_paper_figures(self._reader)
