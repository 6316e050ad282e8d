"""`predofl.Solution`: what `predofl.solve` returns."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.online.running.run_trace import trace_solution
from orchestrator.data.loaded_data import LoadedData
from orchestrator.errors import InputError
from orchestrator.export.decision_tables import decision_tables
from orchestrator.export.write_files import table_files, write_files

if TYPE_CHECKING:
    import altair as alt


@dataclass(frozen=True)
class Solution:
    """An offline solution, with bounds between which the optimum is proved to lie.

    The optimum is that with facilities at the sites or, where sites are anywhere, at the points.

    Attributes:
        n: The number of demands.
        dimensions: The number of coordinates, which is 0 for a graph or a cost matrix.
        facility_cost: The facility cost that was used.
        lower_bound: No solution costs less than this.
        upper_bound: The cost of the solution that opens `centers`.
        centers: Row numbers, from 0, of the sites or else of the points. On a graph they are
            positions among the nodes by rising id. Existing facilities are not among them.
        locations: Where the centers are: a row of coordinates for each, their node ids, or their
            numbers as sites of a cost matrix. With `standardize`, the coordinates are standardized.
        solver: "gurobi" or "highs" if the LP was solved exactly, and "bracket" if the instance was
            too large for that.

    Example:
        >>> import predofl
        >>> solution = predofl.solve([[0, 0], [0, 1], [0, 2]], facility_cost=10)
        >>> solution.locations.tolist(), round(solution.upper_bound, 6)
        ([[0.0, 1.0]], 12.0)
    """

    n: int
    dimensions: int
    facility_cost: float
    lower_bound: float
    upper_bound: float
    centers: list[int]
    locations: NDArray[Any] = field(repr=False, compare=False)
    solver: str
    _data: LoadedData = field(repr=False, compare=False)
    _site_indices: Ints = field(repr=False, compare=False)

    @property
    def labels(self) -> list[str] | None:
        """The centers' names in a table of costs, or None if the data does not name its sites."""
        site_labels = self._data.site_labels
        if site_labels is None:
            return None
        return [site_labels[center] for center in self.centers]

    def write(self, folder: str | Path) -> list[str]:
        """Write the facilities with their loads, and each demand's assignment, as a trace does.

        The files are facilities.csv and requests.csv, and on the globe GeoJSON too. A center's
        `time` is that of the first demand that it serves, which also pays for it.

        Args:
            folder: Where to write. The files of an earlier solution or trace there are replaced.

        Returns:
            The names of the files.

        Raises:
            InputError: If a file of yours would be replaced.
        """
        instance = replace(self._data.instance, facility_cost=self.facility_cost)
        trace = trace_solution(instance, instance.center_locations(self._site_indices))
        tables = decision_tables(self._data, [trace], batches=[0], demand_indices=np.arange(self.n))
        return write_files(folder, table_files(tables))

    def map(self) -> "alt.TopLevelMixin":
        """Draw the points and their centers.

        Returns:
            An Altair chart.

        Raises:
            InputError: Unless the points have exactly two coordinates.
        """
        from orchestrator.report.chart_parts.maps import solution_map

        check_drawable(self._data)
        title = f"{len(self.centers):,} centers for {self.n:,} points, f = {self.facility_cost:.4g}"
        instance = self._data.instance
        return solution_map(
            instance.demands,
            self.locations,
            self._data.columns,
            instance.space.name,
            title,
            existing=instance.existing,
        )


def check_drawable(data: LoadedData) -> None:
    if not data.columns:
        kind = "a cost matrix" if data.node_ids is None else "a graph"
        raise InputError(f"a map needs 2 coordinates, and {kind} has none; leave the map out")
    if len(data.columns) != 2:
        raise InputError(f"a map needs 2 coordinates, and these points have {len(data.columns)}")
