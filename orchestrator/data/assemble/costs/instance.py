"""The instance of a cost matrix."""

from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.cost_matrix.space import CostMatrix
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.columns.parse_numbers import Values, matches
from orchestrator.data.columns.row_checks import amount, valid_rows
from orchestrator.data.columns.weights_and_costs import is_column, listed_amounts
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.table import Table, counted
from orchestrator.errors import InputError

BLANK, INFINITE = r"(?i)|nan|n/?a|#n/a|<na>|null|none", r"(?i)\+?inf(inity)?|∞"


def assemble_costs(matrix: Matrix, reading: AssemblyContext) -> LoadedData:
    layout, label = reading.layout, matrix.label
    sites, clients = matrix.costs.shape
    if not sites or not clients:
        raise InputError(f"{label} has no costs; it needs at least one site and one client")
    weights, opening_costs, remarks = matrix.weights, matrix.opening_costs, list(matrix.remarks)
    if weights is None and is_column(layout.weight):
        raise InputError(f"{label} has no column of weights; give weight a number for each client")
    if weights is None and layout.weight is not None:
        weights = listed_amounts(layout.weight, clients, "weight", matrix.client_labels)
    if opening_costs is None and layout.site_cost is not None:
        opening_costs = listed_amounts(layout.site_cost, sites, "site_cost", matrix.site_labels)
    if opening_costs is None:
        opening_costs = np.ones(sites)
        remarks.append("no site_cost, so every site costs the same")

    costs = _completed(matrix, remarks)[:, : layout.rows]
    weights = None if weights is None else weights[: layout.rows]
    if (has_no_route := np.isinf(costs)).any():
        _check_routes(matrix, has_no_route, weights, reading.is_live)
        remarks.append(f"no route for {counted(int(has_no_route.sum()), 'pair')}")
    space = CostMatrix(np.array(costs, order="C"))
    size = f"{counted(sites, 'site')} and {counted(len(space.clients), 'client')}"
    reading.announce(label, f"a cost matrix of {size}", *remarks)
    reading.note_shortfall(label, clients)
    instance = Instance(
        space, space.clients, weights=weights, sites=Sites(space.sites, np.array(opening_costs))
    )
    data = LoadedData(
        instance, np.arange(len(space.clients)), (), np.arange(sites), has_site_costs=True
    )
    if matrix.site_labels is None:
        return data
    return replace(data, site_labels=tuple(matrix.site_labels.fill_null("")))


def read_costs(table: Table, values: Values, columns: list[int]) -> Floats:
    """The costs in some columns, with NaN for a blank and infinity where the cell says so."""
    costs, checks = values.matrix(columns), []
    for at, column in enumerate(columns):
        is_gap = np.isnan(costs[:, at]) | np.isposinf(costs[:, at])
        if is_gap.any() and table.cells[column].dtype == pl.String:
            text = table.cells[column].fill_null("").str.strip_chars()
            costs[matches(text, INFINITE).to_numpy(), at] = np.inf
            is_gap &= (matches(text, BLANK) | matches(text, INFINITE)).to_numpy()
        is_gap[list(table.ragged)] = False
        checks.append(amount(column, np.where(is_gap, 0, costs[:, at]), "cost"))
    valid_rows(table, checks, drop=None)
    return costs


def triangular(label: str) -> InputError:
    return InputError(
        f"{label} is triangular: it has one half of a symmetric table; fill in the other half, "
        "or write inf where there is no route"
    )


def _completed(matrix: Matrix, remarks: list[str]) -> Floats:
    """Blanks become pairs with no route, unless they are a table's diagonal or its other half."""
    costs, sites, clients = np.array(matrix.costs), matrix.site_labels, matrix.client_labels
    square, is_labelled_alike = costs, False
    if sites is not None and clients is not None and clients.is_unique().all():
        column_of = {name: column for column, name in enumerate(clients)}
        rows = [row for row, name in enumerate(sites) if name in column_of]
        columns = [column_of[sites[row]] for row in rows]
        # Depot 1 need not be customer 1, unless the rest shows that both are the same places.
        are_words = not sites[rows].str.contains("^[0-9]+$").any()
        fits = len(rows) == len(sites) == len(clients) or np.isnan(costs).sum() == len(rows)
        is_same_place = are_words or (len(rows) > 2 and fits)
        if rows and is_same_place and np.isnan(costs[rows, columns]).all():
            costs[rows, columns] = 0
            remarks.append("a place's cost to itself is missing, and is taken as 0")
        if len(rows) == len(sites) == len(clients):
            square, is_labelled_alike = costs[:, columns], True
    if len(square) == square.shape[1] > 2:
        upper = np.triu_indices(len(square), 1)
        is_empty = [np.isnan(half) for half in (square[upper], square.T[upper])]
        if is_labelled_alike:
            is_empty = [np.nan_to_num(half) == 0 for half in (square[upper], square.T[upper])]
        if (is_empty[0] != is_empty[1]).all() or is_empty[0].all() != is_empty[1].all():
            raise triangular(matrix.label)
        if np.isnan(square.diagonal()).all():
            raise InputError(f"{matrix.label} has a blank diagonal; write 0 there, or inf")
    return np.where(np.isnan(costs), np.inf, costs)


def _check_routes(
    matrix: Matrix, has_no_route: np.ndarray, weights: Floats | None, is_live: bool
) -> None:
    if is_live:
        raise InputError(f"{matrix.label} has pairs with no route; Online needs a cost for each")
    problems = {"has no route to any site; give it a cost": has_no_route.all(axis=0)}
    if weights is not None:
        problem = "has the weight 0, and no route to some site; give it a weight"
        problems[problem] = has_no_route.any(axis=0) & (weights == 0)
    for problem, clients in problems.items():
        if clients.any():
            first, labels = int(clients.argmax()), matrix.client_labels
            client = f"{first} (from 0)" if labels is None else labels[first]
            raise InputError(f"{matrix.label}: the client {client} {problem}, or remove it")
