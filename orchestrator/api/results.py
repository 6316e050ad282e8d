"""`predofl.Results`: the tables, figures and claims of a finished or running sweep."""

import re
from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from orchestrator.errors import InputError, suggest
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.worst_found import read_searches
from orchestrator.store.folder import Folder
from orchestrator.store.reader import ResultsReader

if TYPE_CHECKING:
    import altair as alt

TABLES_IN_MEMORY = "runs", "optima", "summary"
TABLES = *TABLES_IN_MEMORY, "batches"


class Results:
    """The tables, figures and claims of a sweep's output folder.

    Reading them needs no Ray, data or solver. They are those of the moment at which the folder was
    opened, whatever is swept into it later.

    Args:
        folder: The output folder of a sweep, or an address such as "s3://bucket/prefix".

    Raises:
        InputError: If the folder holds no sweep, or one from a later version of predofl.

    Example:
        >>> import predofl
        >>> results = predofl.Results("results")
        >>> results.query("select distinct protocol from runs order by protocol").rows()
        [('batch',), ('stream',)]
    """

    def __init__(self, folder: str | Path = "results") -> None:
        self._reader = ResultsReader(Folder(folder))

    def __repr__(self) -> str:
        return f"Results({self._reader.folder.address!r})"

    @property
    def runs(self) -> pl.DataFrame:
        """A row for each cell: one algorithm, predictor and seed in one scenario, and its cost."""
        return self._reader.table("runs")

    @property
    def optima(self) -> pl.DataFrame:
        """A row for each batch or stream that was solved offline, with its bounds and centers."""
        return self._reader.table("optima")

    @property
    def summary(self) -> pl.DataFrame:
        """The rows of `runs` as means over the seeds, with 95% confidence intervals."""
        return self._reader.table("summary")

    @cached_property
    def batches(self) -> pl.DataFrame:
        """A row for each cell and served batch, with its cost, lower bound and ratio.

        A stream counts as one batch. This loads the whole table, which `query` does not.

        Raises:
            InputError: If the sweep is of a release without this table, or if the table is large
                and another sweep has replaced it since the folder was opened.
        """
        with self._reader.scan_batches() as batches:
            return batches.collect()

    @property
    def manifest(self) -> dict[str, Any]:
        """The record of the sweep: its spec, data sets, versions, machines and failures."""
        return self._reader.manifest

    @property
    def partial(self) -> str | None:
        """A sentence that says how many cells are done, or None if the sweep is complete."""
        return self._reader.partial

    @property
    def caveats(self) -> list[str]:
        """The sentences that should go with any use of these results.

        They say if the sweep is partial, if a data set was left out, or if its data is unverified.
        """
        caveats = [*self._reader.left_out, *self._reader.data_warnings()]
        if self.partial:
            caveats.insert(0, self.partial)
        return caveats

    def query(self, sql: str) -> pl.DataFrame:
        """Run a query over the tables `runs`, `batches`, `optima` and `summary`.

        Args:
            sql: The query, in the SQL dialect of polars.

        Returns:
            The rows that the query selects.

        Raises:
            InputError: If the query is not valid.
        """
        tables = {
            name: self._reader.table(name).lazy()
            for name in TABLES_IN_MEMORY
            if re.search(rf"\b{name}\b", sql, re.IGNORECASE)
        }
        with ExitStack() as stack:
            try:
                if _needs_batches(sql, tables):
                    tables["batches"] = stack.enter_context(self._reader.scan_batches())
                return pl.SQLContext(tables).execute(sql).collect()
            except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
                explanation = _explain_query_error(error, tables)
                raise InputError(f"the query failed: {explanation}") from None

    def compare(
        self, baseline: str | None = None, *, worst: str | Path | None = None
    ) -> pl.DataFrame:
        """Rank the contenders in each scenario. A contender is an algorithm with a predictor.

        Args:
            baseline: The algorithm from which differences are taken. The default is "meyerson".
            worst: The output folder of `predofl worst`, for the column `worst_found`.

        Returns:
            A row for each scenario and contender, with its rank, its mean ratio, and its difference
            from the baseline over the same seeds. It also says on how many batches the contender
            beats the baseline, and gives that difference an interval over the batches.
        """
        from orchestrator.report.compare.ranking import Ranking

        return Ranking(SweepView(self._reader, read_searches(worst)), baseline).table()

    def leaderboard(
        self,
        format: str = "table",
        baseline: str | None = None,
        *,
        full: bool = False,
        worst: str | Path | None = None,
    ) -> str:
        """Write the ranking as text, as `predofl compare` prints it.

        Args:
            format: "table" for a terminal, "markdown" or "latex".
            baseline: The algorithm from which differences are taken. The default is "meyerson".
            full: Whether to write a leaderboard for each scenario, with every contender.
            worst: The output folder of `predofl worst`, whose ratios are shown beside the means.

        Returns:
            The leaderboards with their notes.
        """
        from orchestrator.report.compare.format_leaderboards import leaderboard

        return leaderboard(self._reader, format, baseline, full, read_searches(worst))

    def figures(self, *, worst: str | Path | None = None) -> dict[str, "alt.TopLevelMixin"]:
        """Make every figure for which the sweep has the rows.

        Args:
            worst: The output folder of `predofl worst`, whose ratios are shown beside the means.

        Returns:
            Altair charts by name, such as "fig3".
        """
        from orchestrator.report.figures import charts

        return dict(charts(SweepView(self._reader, read_searches(worst))))

    def claims(self) -> pl.DataFrame:
        """Check the paper's claims against this sweep.

        Returns:
            A row for each claim, with what was measured and a verdict.
        """
        from orchestrator.report.claims import claims

        return claims(SweepView(self._reader))

    def write_report(
        self, *, cpus: int | None = None, worst: str | Path | None = None
    ) -> list[str]:
        """Write `figures/` and `report.html` into the folder.

        Args:
            cpus: How many CPUs convert the figures. The default is all of them.
            worst: The output folder of `predofl worst`, whose ratios are shown beside the means.

        Returns:
            The names of the figures.

        Raises:
            InputError: If another sweep has written to the folder since it was opened.
        """
        from orchestrator.report.output.write_report import write_report

        return write_report(self._reader, cpus, read_searches(worst))

    def write_paper_figures(self, *, worst: str | Path | None = None) -> list[str]:
        """Write `figures/paper/` into the folder: figures sized for a journal, and their captions.

        Args:
            worst: The output folder of `predofl worst`, whose ratios are shown beside the means.

        Returns:
            The names of the figures.

        Raises:
            InputError: If another sweep has written to the folder since it was opened.
        """
        from orchestrator.report.output.paper_figures import write_paper_figures

        return write_paper_figures(self._reader, read_searches(worst))


def _needs_batches(sql: str, tables: Mapping[str, pl.LazyFrame]) -> bool:
    """Tell whether a query reads the table `batches`. A parameter may have that name too."""
    try:
        pl.SQLContext(tables).execute(sql).collect_schema()
    except pl.exceptions.PolarsError as error:
        return "relation 'batches' was not found" in str(error).lower()
    return False


def _explain_query_error(error: BaseException, tables: Mapping[str, pl.LazyFrame]) -> str:
    first_line = str(error).strip().partition("\n")[0]
    if missing := re.search(r"relation '(.*)' was not found", first_line):
        return f"there is no table {missing[1]}; {suggest(missing[1], TABLES)}"
    if missing := re.search(r'unable to find column "(.*?)"', first_line):
        columns = [column for table in tables.values() for column in table.collect_schema()]
        return f"there is no column {missing[1]}; {suggest(missing[1], columns)}"
    return first_line
