"""`predofl.solve`: the certified offline solution of one instance."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Never

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.offline.size_limits import MAX_DEMANDS
from algorithms.offline.solve import solve as solve_instance
from algorithms.offline.solvers.gurobi import GurobiUnavailable
from orchestrator.api.solution import Solution
from orchestrator.console import SECONDS_BETWEEN_LINES, notice
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.errors import InputError, WorkError
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.spec.load import load_data_settings
from orchestrator.spec.value_types import HALF_DIAMETER, cost_or_half_diameter
from orchestrator.work.optimum_job import checked_solver, fallback_notice, refusal_advice


def solve(
    data: Any,
    facility_cost: float | str | None = None,
    *,
    solver: str = "auto",
    kind: str | None = None,
    columns: Sequence[str | int] | None = None,
    metric: str | None = None,
    weight: Any = None,
    sites: Any = None,
    site_cost: Any = None,
    existing: Any = None,
    demands: Any = None,
    clients: str | None = None,
    rows: int | None = None,
    standardize: bool = False,
    drop_invalid: bool = False,
    predictions: Sequence[str | int] | None = None,
    sort_by: str | int | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    **misspelt: Never,
) -> Solution:
    """Find a good offline solution of one instance, and prove how near to the optimum it is.

    This is the command `predofl solve`. The keywords from `kind` on are the settings of a data set
    in a spec. A column is given by its name, or by its position from 0.

    Args:
        data: The path of a file, an array, a data frame, a NetworkX graph or a SciPy sparse matrix.
        facility_cost: The cost of a facility: a number, or "half-diameter". The default is half the
            diameter of the demands, or 1 where the sites have their own costs.
        solver: The LP solver, "gurobi" or "highs". "auto" takes Gurobi where its licence allows.
        kind: What the data holds: "points", "graph" or "costs". The default is what its format
            says, and "points" for a plain table.
        columns: The columns that hold the coordinates. By default they are detected.
        metric: "euclidean", "manhattan", or "haversine" for degrees of latitude and longitude.
        weight: The column or node attribute that holds the demands' weights, or the weights.
        sites: Where facilities may stand: "anywhere", "demands", or a file, list, array or data
            frame of sites. The default is anywhere, and on a graph every node.
        site_cost: The column or node attribute that holds each site's cost in units of
            `facility_cost`, or those costs.
        existing: Facilities that are open already and cost nothing, given as `sites` is. They are
            not among the solution's centers.
        demands: A graph's demands: node ids, or a file or table of them. The default is every node.
        clients: Where a cost matrix has its clients: "columns", which is the default, or "rows".
        rows: Take only this many demands from the start.
        standardize: Whether to give each coordinate mean 0 and standard deviation 1.
        drop_invalid: Whether to drop rows with a missing or bad value, in place of refusing them.
        predictions: The columns that hold predictions, which are then not taken for coordinates.
        sort_by: The column or columns that give the order of arrival, which are then not taken for
            coordinates.
        delimiter: The delimiter of a text file: one character, "tab" or "space". By default it is
            detected, as are the next four.
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of a text file, such as "cp1251".
        header: Whether a row names the columns.
        sheet: The name of a workbook's sheet, or of a GIS file's layer.
        **misspelt: Any other keyword is refused, with the nearest valid one.

    Returns:
        The centers to open, their cost, and a lower bound on the cost of any solution.

    Raises:
        InputError: If the data or an argument is wrong.
        WorkError: If the solver that was asked for is not available, or fails.

    Example:
        >>> import predofl
        >>> points = [[0, 0], [0, 1], [0, 2], [50, 0]]
        >>> solution = predofl.solve(points, facility_cost=10)
        >>> solution.centers, round(solution.lower_bound, 6), round(solution.upper_bound, 6)
        ([1, 3], 22.0, 22.0)
    """
    settings = {
        "kind": kind,
        "columns": columns,
        "metric": metric,
        "weight": weight,
        "sites": sites,
        "site_cost": site_cost,
        "existing": existing,
        "demands": demands,
        "clients": clients,
        "rows": rows,
        "standardize": standardize,
        "drop_invalid": drop_invalid,
        "predictions": predictions,
        "sort_by": sort_by,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "header": header,
        "sheet": sheet,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return solve_input(read_input(data, facility_cost, solver, given | misspelt))


@dataclass(frozen=True)
class SolveInput:
    """The checked arguments of `solve`, with the data read."""

    data: LoadedData
    name: str
    """What messages call the data."""
    facility_cost: float | str
    """A number, or HALF_DIAMETER."""
    solver: str


def read_input(
    source: Any, facility_cost: float | str | None, solver: str, settings: dict[str, Any]
) -> SolveInput:
    data_settings = load_data_settings(settings)
    checked_solver(solver)
    if facility_cost is not None:
        try:
            facility_cost = cost_or_half_diameter(facility_cost)
        except ValueError as error:
            raise InputError(f"the facility cost: {error}") from None

    name = Path(source).name if isinstance(source, str | Path) else "the data"
    data = read_data(source, data_settings)
    if len(data.rows) > MAX_DEMANDS:
        raise InputError(
            f"{name} has {len(data.rows):,} points, and the limit is {MAX_DEMANDS:,}; "
            "take fewer with rows"
        )
    if facility_cost is None:
        facility_cost = 1.0 if data.has_site_costs else HALF_DIAMETER
    return SolveInput(data=data, name=name, facility_cost=facility_cost, solver=solver)


def solve_input(given: SolveInput, cost_option: str = "facility_cost") -> Solution:
    """`cost_option` is how the user sets the facility cost, for a message that asks for one."""
    data = given.data
    if isinstance(given.facility_cost, str):
        facility_cost = half_diameter(data.instance, given.name, cost_option)
    else:
        facility_cost = given.facility_cost

    instance = replace(data.instance, facility_cost=facility_cost)
    try:
        found = solve_instance(instance, given.solver, progress=_gap_reporter())
    except GurobiUnavailable as refusal:
        raise WorkError(refusal_advice(refusal)) from None
    except ArithmeticError as error:
        raise WorkError(f"{given.name} could not be solved: {error}") from None
    if found.fallback:
        notice(fallback_notice(found.fallback))
    if found.caveat:
        notice(f"warning: {given.name}: {found.caveat}")

    centers, locations = _centers_in_users_terms(data, found.best_centers)
    return Solution(
        n=len(data.rows),
        dimensions=len(data.columns),
        facility_cost=facility_cost,
        lower_bound=found.lower_bound,
        upper_bound=found.upper_bound,
        centers=centers,
        locations=locations,
        solver=found.solver,
        _data=data,
        _site_indices=found.best_centers,
    )


def _gap_reporter() -> Callable[[float], None]:
    """Return a function that prints a bracket's gap now and then, since its length is unknown."""
    last_line_at = time.monotonic()

    def report(gap: float) -> None:
        nonlocal last_line_at
        if time.monotonic() - last_line_at >= SECONDS_BETWEEN_LINES:
            last_line_at = time.monotonic()
            notice(f"solving: the bounds are {gap:.2%} apart")

    return report


def _centers_in_users_terms(data: LoadedData, opened: Ints) -> tuple[list[int], NDArray[Any]]:
    """Return the `centers` and the `locations` of a `Solution`."""
    if data.instance.sites is None or data.site_rows is None:
        return data.rows[opened].tolist(), data.instance.demands[opened]

    locations = data.instance.sites.locations[opened]
    if data.node_ids is not None:
        nodes = locations[:, 0].astype(np.int64).tolist()
        return nodes, np.array([data.node_ids[node] for node in nodes])

    site_rows = data.site_rows[opened]
    if data.columns:
        return site_rows.tolist(), locations
    return site_rows.tolist(), site_rows
