"""Costs in long form: a row for each pair of a site and a client."""

from itertools import combinations

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.costs.instance import read_costs, triangular
from orchestrator.data.columns.column_names import (
    find_column,
    find_columns,
    is_named,
    listed,
    named_ends,
    purpose,
)
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import amount, present, valid_rows
from orchestrator.data.columns.weights_and_costs import is_column
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import spelled
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_VALUES
from orchestrator.errors import InputError

MOST_COLUMNS = 12
"""A wider table is in long form only if `columns` says so."""


def pair_columns(table: Table, values: Values, layout: DataSettings) -> list[int] | None:
    """The columns of the site, the client and the cost. None if the table is a matrix."""
    chosen = find_columns(table, layout.columns, "columns")
    if layout.clients == "rows" and chosen and set(chosen[:2]) == set(named_ends(table)):
        raise InputError(
            f"{table.label} is in long form, which takes no clients; drop that setting, and give "
            "columns in the order site, client, cost"
        )
    if layout.clients or (chosen and len(chosen) != 3):
        return None
    if chosen:
        is_text = any(values.kind(column) not in ("numbers", "empty") for column in chosen[:2])
        has_row_names = values.kind(0) != "numbers" and table.cells[0].is_unique().all()
        is_likely = not has_row_names and len(table.cells) <= 5
        is_pairs = is_text or _are_ends(table, values, chosen[0], chosen[1], is_likely)
        return chosen if is_pairs else None
    every = range(len(table.cells))
    most_columns = 3 if table.all_coordinates else MOST_COLUMNS
    pairs = combinations(every, 2) if len(every) <= most_columns else ()
    ends = next((pair for pair in pairs if _are_ends(table, values, *pair, is_likely=False)), None)
    if ends is None:
        return None
    costs = [c for c in every if c not in ends and values.kind(c) == "numbers"]
    costs = [c for c in costs if table.given_name(c) and not purpose(table.name(c))] or costs
    if not costs:
        return None
    for site, client in (ends, ends[::-1]):
        is_plain = is_named(table.name(site), "site") and is_named(table.name(client), "client")
        if is_plain and len(costs) == 1:
            return [site, client, costs[0]]
    names = [table.given_name(column) or str(column) for column in ends]
    choice = ""
    if len(costs) == 1:
        names.append(table.given_name(costs[0]) or str(costs[0]))
    else:
        names.append("COST")
        choice = f", where COST is one of {listed(table, costs)}"
    raise InputError(
        f"{table.label} looks like costs in long form, with a row for each pair; set columns to "
        f"the site, the client and the cost, such as {','.join(names)} if {names[0]} holds the "
        f'sites{choice}. If it is a matrix, set clients = "columns"'
    )


def _are_ends(table: Table, values: Values, one: int, other: int, is_likely: bool) -> bool:
    """Whether two columns hold the ids of pairs: by their names, or by how the ids recur."""
    kinds = {values.kind(one), values.kind(other)}
    if "empty" in kinds or any(table.cells[c].dtype.is_nested() for c in (one, other)):
        return False
    pairs = pl.DataFrame({"one": table.cells[one], "other": table.cells[other]})
    counts, height = [cells.n_unique() for cells in pairs], table.height
    if set(named_ends(table)) == {one, other} and (min(counts) < height or len(table.cells) == 3):
        return True
    if values.has_fractions(one) or values.has_fractions(other):
        return False
    if min(counts) < 2 or max(counts) == height or pairs.n_unique() < 0.9 * height:
        return False
    is_grid = height in (counts[0] * counts[1], counts[0] * counts[1] - min(counts))
    is_in_runs = any(len(cells.rle()) == cells.n_unique() <= height / 2 for cells in pairs)
    if is_likely or kinds != {"numbers"}:
        return is_grid or is_in_runs or 2 * max(counts) <= height
    # A few rows of small whole costs may look like ids by chance.
    return (is_grid and is_in_runs and height >= 6) or ((is_grid or is_in_runs) and height >= 12)


def from_pairs(table: Table, values: Values, columns: list[int], layout: DataSettings) -> Matrix:
    """Sites and clients are in the order in which they first appear."""
    site, client, cost = columns
    ids = {column: spelled(values.ids(column)) for column in (site, client)}
    valid_rows(table, [present(column, cells) for column, cells in ids.items()], drop=None)
    (sites, site_of), (clients, client_of) = map(_first_seen, ids.values())
    if len(sites) * len(clients) > MAX_VALUES:
        raise InputError(
            f"{table.label} has {len(sites):,} sites and {len(clients):,} clients, and the limit "
            f"is {MAX_VALUES:,} pairs; take fewer"
        )
    places = pl.concat([sites, clients]).n_unique()
    ends = pl.DataFrame({"site": ids[site], "client": ids[client]})
    ends = ends.filter(pl.col("site") != pl.col("client")).unique()
    returns = ends.join(ends, left_on=["site", "client"], right_on=["client", "site"])
    if places > 2 and 2 * len(ends) == places * (places - 1) and returns.is_empty():
        raise triangular(table.label)
    pair_of, pair_count = site_of * len(clients) + client_of, len(sites) * len(clients)
    costs = _one_for_each(table, cost, read_costs(table, values, [cost])[:, 0], pair_of, pair_count)

    def amounts(setting: str, owner_of: Ints) -> Floats | None:
        if not is_column(given := getattr(layout, setting)):
            return None
        column = find_column(table, given, setting)
        valid_rows(table, [amount(column, values[column], setting.replace("_", " "))], drop=None)
        return _one_for_each(table, column, values[column], owner_of, owner_of.max() + 1)

    return Matrix(
        label=table.label,
        costs=costs.reshape(len(sites), len(clients)),
        opening_costs=amounts("site_cost", site_of),
        weights=amounts("weight", client_of),
        site_labels=sites,
        client_labels=clients,
        remarks=(f"site, client and cost from {listed(table, columns)}", *table.remarks),
    )


def _first_seen(ids: pl.Series) -> tuple[pl.Series, Ints]:
    """The distinct ids, and the position of each row's among them."""
    distinct = ids.unique(maintain_order=True)
    return distinct, ids.replace_strict(distinct, range(len(distinct))).to_numpy()


def _one_for_each(table: Table, column: int, numbers: Floats, owner_of: Ints, count: int) -> Floats:
    """The number of each pair, site or client, on which all its rows must agree."""
    found = np.full(count, np.nan)
    found[owner_of] = numbers
    differs = np.nan_to_num(found[owner_of], nan=-1) != np.nan_to_num(numbers, nan=-1)
    if differs.any():
        row = int(differs.argmax())
        raise InputError(
            f"{table.where(row, column)}: {numbers[row]:g} differs from {found[owner_of[row]]:g}, "
            "which another row gives for the same ids; keep one of them"
        )
    return found
