"""The certified offline solution of one instance."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.offline.solve import BRACKET_LIMIT
from algorithms.offline.solve import solve as solve_instance
from algorithms.offline.solvers.gurobi import GurobiUnavailable
from orchestrator.console import SECONDS_BETWEEN_LINES, notice
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.errors import InputError, WorkError
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.spec import value_types as values
from orchestrator.spec.load import load_data_settings
from orchestrator.work.optimum_job import checked_solver, fallback_notice, refusal_advice

if TYPE_CHECKING:
    import altair as alt


@dataclass(frozen=True)
class Solution:
    """The optimum with facilities at the sites, or else at the points, lies between the bounds."""

    n: int
    dimensions: int
    """0 for a graph or a cost matrix."""

    facility_cost: float
    lower_bound: float
    upper_bound: float
    centers: list[int]
    """The solution that costs `upper_bound`: row numbers, from 0, of the sites or else the points.

    On a graph, positions among the nodes by rising id.
    """

    locations: NDArray[Any] = field(repr=False, compare=False)
    """Of those centers: a row of coordinates each, their node ids, or their numbers as sites."""

    solver: str
    _data: LoadedData = field(repr=False, compare=False)

    @property
    def labels(self) -> list[str] | None:
        """What a table of costs calls those centers, or None if it does not name its sites."""
        labels = self._data.site_labels
        return None if labels is None else [labels[center] for center in self.centers]

    def map(self) -> "alt.TopLevelMixin":
        """Draw the points and their centers, which must have two coordinates."""
        from orchestrator.report.chart_parts.maps import solution_map

        check_drawable(self._data)
        title = f"{len(self.centers):,} centers for {self.n:,} points, f = {self.facility_cost:.4g}"
        instance, columns = self._data.instance, self._data.columns
        return solution_map(instance.demands, self.locations, columns, instance.space.name, title)


def check_drawable(data: LoadedData) -> None:
    if not data.columns:
        kind = "a cost matrix" if data.node_ids is None else "a graph"
        raise InputError(f"a map needs 2 coordinates, and {kind} has none; leave the map out")
    if len(data.columns) != 2:
        raise InputError(f"a map needs 2 coordinates, and these points have {len(data.columns)}")


def solve(
    data: Any,
    facility_cost: float | str | None = None,
    *,
    solver: str = "auto",
    **settings: Any,
) -> Solution:
    """As `predofl solve`, on a file, array, data frame or graph.

    `settings` are those of a data set. The facility cost is half the diameter unless given, or 1
    where the sites have their own costs.
    """
    return solve_data(*prepare(data, facility_cost, solver, settings))


def prepare(
    source: Any, facility_cost: float | str | None, solver: str, settings: dict[str, Any]
) -> tuple[LoadedData, str, float | str, str]:
    """The arguments of `solve_data`, checked."""
    layout, solver = load_data_settings(settings), checked_solver(solver)
    try:
        cost = None if facility_cost is None else values.cost_or_half(facility_cost)
    except ValueError as error:
        raise InputError(f"the facility cost: {error}") from None
    name = Path(source).name if isinstance(source, str | Path) else "the data"
    data = read_data(source, layout)
    if (n := len(data.rows)) > BRACKET_LIMIT:
        raise InputError(
            f"{name} has {n:,} points, and the limit is {BRACKET_LIMIT:,}; take fewer with rows"
        )
    return data, name, cost or (1.0 if data.has_site_costs else values.HALF_DIAMETER), solver


def solve_data(
    data: LoadedData, name: str, cost: float | str, solver: str, setting: str = "facility_cost"
) -> Solution:
    """`setting` is what the caller calls the cost."""
    if isinstance(cost, str):
        cost = half_diameter(data.instance, name, setting)
    try:
        found = solve_instance(
            replace(data.instance, facility_cost=cost), solver, progress=_gap_lines()
        )
    except GurobiUnavailable as refusal:
        raise WorkError(refusal_advice(refusal)) from None
    except ArithmeticError as error:
        raise WorkError(f"{name} could not be solved: {error}") from None
    if found.fallback:
        notice(fallback_notice(found.fallback))
    if found.caveat:
        notice(f"warning: {name}: {found.caveat}")
    size, bounds = (len(data.rows), len(data.columns)), (found.lower_bound, found.upper_bound)
    centers = _in_users_terms(data, found.best_centers)
    return Solution(*size, cost, *bounds, *centers, found.solver, data)


def _gap_lines() -> Callable[[float], None]:
    """A bracket has no known length, so its progress is its gap."""
    last_line = time.monotonic()

    def report(gap: float) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            notice(f"solving: the bounds are {gap:.2%} apart")

    return report


def _in_users_terms(data: LoadedData, opened: Ints) -> tuple[list[int], NDArray[Any]]:
    """The centers' numbers and locations."""
    if data.instance.sites is None or data.site_rows is None:
        return data.rows[opened].tolist(), data.instance.demands[opened]
    rows, locations = data.site_rows[opened], data.instance.sites.locations[opened]
    if data.node_ids is None:
        return rows.tolist(), locations if data.columns else rows
    nodes = locations[:, 0].astype(np.int64).tolist()
    return nodes, np.array([data.node_ids[node] for node in nodes])
