"""Assemble the instance of a cost matrix."""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.cost_matrix.space import CostMatrix
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.costs.cost_cells import fill_blanks
from orchestrator.data.assemble.costs.pick_sites import pick_existing, pick_predictions
from orchestrator.data.columns.weights_and_costs import is_column, read_listed_amounts
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.table import counted
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


def assemble_costs(matrix: Matrix, context: AssemblyContext) -> LoadedData:
    settings = context.settings
    site_count, client_count = matrix.costs.shape
    if not site_count or not client_count:
        raise InputError(f"{matrix.label} has no costs; it needs at least one site and one client")
    remarks = list(matrix.remarks)
    weights = _weights(matrix, settings)
    opening_costs = _opening_costs(matrix, settings)
    if opening_costs is None:
        opening_costs = np.ones(site_count)
        remarks.append("no site_cost, so every site costs the same")
    costs, blank_remarks = fill_blanks(matrix)
    remarks += blank_remarks

    # The setting `rows` counts demands, which are the columns here.
    costs = costs[:, : settings.rows]
    if weights is not None:
        weights = weights[: settings.rows]
    has_no_route = np.isinf(costs)
    if has_no_route.any():
        if context.is_live:
            raise InputError(
                f"{matrix.label} has pairs with no route; Online needs a cost for each"
            )
        _check_missing_routes(matrix, has_no_route, weights)
        remarks.append(f"no route for {counted(int(has_no_route.sum()), 'pair')}")

    space = CostMatrix(np.array(costs, order="C"))
    size = f"{counted(site_count, 'site')} and {counted(len(space.clients), 'client')}"
    context.announce(matrix.label, [f"a cost matrix of {size}", *remarks])
    context.note_too_few_rows(matrix.label, client_count)
    instance = Instance(
        space,
        space.clients,
        weights=weights,
        sites=Sites(space.sites, np.array(opening_costs)),
        own_predictions=pick_predictions(matrix, settings),
        existing=pick_existing(matrix, context),
    )
    return LoadedData(
        instance=instance,
        rows=np.arange(len(space.clients)),
        columns=(),
        site_rows=np.arange(site_count),
        has_site_costs=True,
        site_labels=None if matrix.site_labels is None else tuple(matrix.site_labels.fill_null("")),
    )


def _weights(matrix: Matrix, settings: DataSettings) -> Floats | None:
    """The weights that came with the matrix, or else those that the settings list."""
    if matrix.weights is not None or settings.weight is None:
        return matrix.weights
    if is_column(settings.weight):
        raise InputError(
            f"{matrix.label} has no column of weights; give weight a number for each client"
        )
    client_count = matrix.costs.shape[1]
    return read_listed_amounts(settings.weight, client_count, "weight", matrix.client_labels)


def _opening_costs(matrix: Matrix, settings: DataSettings) -> Floats | None:
    """The opening costs that came with the matrix, or else those that the settings list."""
    if matrix.opening_costs is not None or settings.site_cost is None:
        return matrix.opening_costs
    site_count = matrix.costs.shape[0]
    return read_listed_amounts(settings.site_cost, site_count, "site_cost", matrix.site_labels)


def _check_missing_routes(matrix: Matrix, has_no_route: np.ndarray, weights: Floats | None) -> None:
    """Refuse a client that no site can serve, or whose cost would be 0 times infinity."""
    unserved = np.flatnonzero(has_no_route.all(axis=0))
    if len(unserved):
        problem = "has no route to any site; give it a cost"
        raise _client_error(matrix, int(unserved[0]), problem)
    if weights is not None:
        weightless = np.flatnonzero(has_no_route.any(axis=0) & (weights == 0))
        if len(weightless):
            problem = "has the weight 0, and no route to some site; give it a weight"
            raise _client_error(matrix, int(weightless[0]), problem)


def _client_error(matrix: Matrix, index: int, problem: str) -> InputError:
    labels = matrix.client_labels
    client = f"{index} (from 0)" if labels is None else labels[index]
    return InputError(f"{matrix.label}: the client {client} {problem}, or remove it")
