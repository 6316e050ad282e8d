"""`predofl.Trace`: every decision of one cell."""

from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from orchestrator.errors import InputError
from orchestrator.export.write_files import table_files, write_files
from orchestrator.report.trace.trace_view import TraceView
from orchestrator.study.trace_cell import TracedCell

if TYPE_CHECKING:
    import altair as alt


class Trace:
    """Every decision of one cell, as `Study.trace` returns it.

    Each batch starts with no facilities but the existing ones. A stream is a single batch.

    Example:
        >>> import predofl
        >>> line = {"name": "line", "data": [[0, 0], [1, 0], [90, 0]], "facility_cost": 10}
        >>> trace = predofl.Study({"datasets": [line]}).trace("fotakis")
        >>> trace.requests.select("time", "facility", "distance", "cost").rows()
        [(0, 0, 0.0, 10.0), (1, 0, 1.0, 1.0), (2, 1, 0.0, 10.0)]
        >>> trace.facilities["load"].to_list()
        [2.0, 1.0]
    """

    def __init__(self, cell: TracedCell) -> None:
        self._cell = cell
        self._view = cell.view

    def __str__(self) -> str:
        view = self._view
        return (
            f"{view.contender} on {view.scenario}, seed {view.seed}: {len(self.requests):,} "
            f"requests cost {self.requests['cost'].sum():.7g}, and the optimum at least "
            f"{view.optima['lower_bound'].sum():.7g}"
        )

    def __repr__(self) -> str:
        return f"<Trace of {self}>"

    @property
    def requests(self) -> pl.DataFrame:
        """A row for each request: its demand, the facility that served it, and what it cost."""
        return self._cell.tables.requests

    @property
    def facilities(self) -> pl.DataFrame:
        """A row for each facility: when and where it opened, its cost and its load."""
        return self._cell.tables.facilities

    def figure(self, *rivals: "Trace") -> "alt.TopLevelMixin":
        """Draw the cost over time, split into opening and assignment, beside the optimum.

        Args:
            *rivals: Other traces of the same requests, to draw beside this one.

        Returns:
            An Altair chart.

        Raises:
            InputError: If a rival served other requests.
        """
        from orchestrator.report.trace.cost_figure import draw_costs

        return draw_costs(self._view, self._views_of(rivals))

    def write(self, folder: str | Path, *rivals: "Trace") -> list[str]:
        """Write requests.csv, facilities.csv and replay.html, and on the globe GeoJSON too.

        Args:
            folder: Where to write. The files of an earlier trace there are replaced.
            *rivals: Other traces of the same requests, whose costs the replay shows too.

        Returns:
            The names of the files.

        Raises:
            InputError: If a rival served other requests, or a file of yours would be replaced.
        """
        from orchestrator.report.trace.replay_page import replay_html

        files = table_files(self._cell.tables)
        files["replay.html"] = replay_html(self._view, self._views_of(rivals))
        return write_files(folder, files)

    def _views_of(self, rivals: tuple["Trace", ...]) -> list[TraceView]:
        if len(rivals) == 1 and isinstance(rivals[0], list | tuple):
            rivals = tuple(rivals[0])
        for rival in rivals:
            if not isinstance(rival, Trace):
                raise InputError(f"a rival must be a trace from study.trace, not {rival!r:.60}")
            if rival._cell.scenario_key != self._cell.scenario_key:
                raise InputError(
                    f"the rival {rival._view.contender} served other requests. It needs the same "
                    "data set, facility cost, protocol and order, and the same seed if that "
                    "shuffles or draws the demands"
                )
        return [rival._view for rival in rivals]
