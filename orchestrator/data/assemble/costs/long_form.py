"""Recognize and read costs in long form, which has a row for each pair of a site and a client."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.costs.cost_cells import read_costs, triangular_error
from orchestrator.data.columns.column_names import is_named, named_ends, non_coordinate_role
from orchestrator.data.columns.find_columns import find_column, find_columns, list_names
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import not_null_check, setting_check, valid_rows
from orchestrator.data.columns.weights_and_costs import is_column
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_VALUES
from orchestrator.errors import InputError

MAX_DETECTED_WIDTH = 12
"""A table with more columns is in long form only if `columns` says so."""


class LongFormColumns(NamedTuple):
    site: int
    client: int
    cost: int


def find_long_form_columns(
    table: Table, values: ParsedColumns, settings: DataSettings
) -> LongFormColumns | None:
    """The columns of the site, the client and the cost, or None if the table is a matrix."""
    chosen = find_columns(table, settings.columns, "columns")
    if settings.clients == "rows" and chosen and set(chosen[:2]) == set(named_ends(table)):
        raise InputError(
            f"{table.label} is in long form, which takes no clients; drop that setting, and give "
            "columns in the order site, client, cost"
        )
    if settings.clients:
        return None
    if not chosen:
        return _detect_columns(table, values)
    if len(chosen) != 3:
        return None

    # The three columns may also be three clients of a matrix.
    columns = LongFormColumns(site=chosen[0], client=chosen[1], cost=chosen[2])
    ends = (columns.site, columns.client)
    if any(values.kind(column) not in ("numbers", "empty") for column in ends):
        return columns
    has_row_labels = values.kind(0) != "numbers" and table.cells[0].is_unique().all()
    is_likely = not has_row_labels and len(table.cells) <= 5
    return columns if _hold_pair_ids(table, values, ends, is_likely=is_likely) else None


def _detect_columns(table: Table, values: ParsedColumns) -> LongFormColumns | None:
    """Look for long form. If the names leave the roles of its columns open, ask for `columns`."""
    ends = _find_id_columns(table, values)
    if ends is None:
        return None
    numeric = [
        column
        for column in range(len(table.cells))
        if column not in ends and values.kind(column) == "numbers"
    ]
    if not numeric:
        return None
    likely_costs = [
        column
        for column in numeric
        if table.given_name(column) and not non_coordinate_role(table.name(column))
    ]
    cost_candidates = likely_costs or numeric
    if len(cost_candidates) == 1:
        for site, client in (ends, ends[::-1]):
            if is_named(table.name(site), "site") and is_named(table.name(client), "client"):
                return LongFormColumns(site, client, cost_candidates[0])
    raise _unclear_roles_error(table, ends, cost_candidates)


def _find_id_columns(table: Table, values: ParsedColumns) -> tuple[int, int] | None:
    width = len(table.cells)
    max_width = 3 if table.is_bare_matrix else MAX_DETECTED_WIDTH
    if width > max_width:
        return None
    for ends in combinations(range(width), 2):
        if _hold_pair_ids(table, values, ends, is_likely=False):
            return ends
    return None


def _hold_pair_ids(
    table: Table, values: ParsedColumns, ends: tuple[int, int], *, is_likely: bool
) -> bool:
    """Whether two columns hold the ids of pairs, judged by their names or by how the ids recur.

    If long form `is_likely` already, or the ids are not numbers, less evidence is needed.
    """
    first, second = ends
    kinds = {values.kind(first), values.kind(second)}
    if "empty" in kinds or any(table.cells[column].dtype.is_nested() for column in ends):
        return False
    pairs = pl.DataFrame({"first": table.cells[first], "second": table.cells[second]})
    fewer_ids, more_ids = sorted(cells.n_unique() for cells in pairs)
    height = table.height
    are_named_as_ends = set(named_ends(table)) == set(ends)
    if are_named_as_ends and (fewer_ids < height or len(table.cells) == 3):
        return True
    if values.has_fractions(first) or values.has_fractions(second):
        return False
    # Both columns must have several ids and repeat some, and few pairs may be repeated.
    if fewer_ids < 2 or more_ids == height or pairs.n_unique() < 0.9 * height:
        return False

    # A full grid has every pair, perhaps without those of a place and itself.
    is_full_grid = height in (fewer_ids * more_ids, fewer_ids * more_ids - fewer_ids)
    is_grouped = any(_is_grouped(cells) for cells in pairs)
    if is_likely or kinds != {"numbers"}:
        return is_full_grid or is_grouped or 2 * more_ids <= height
    # A few rows of small whole costs may look like ids by chance.
    if is_full_grid and is_grouped:
        return height >= 6
    return (is_full_grid or is_grouped) and height >= 12


def _is_grouped(ids: pl.Series) -> bool:
    """Whether equal ids stand together, as in a, a, b, b, with at least two rows on average."""
    run_count = len(ids.rle())
    return run_count == ids.n_unique() and 2 * run_count <= len(ids)


def _unclear_roles_error(
    table: Table, ends: tuple[int, int], cost_candidates: list[int]
) -> InputError:
    def reference(column: int) -> str:
        return table.given_name(column) or str(column)

    site = reference(ends[0])
    client = reference(ends[1])
    if len(cost_candidates) == 1:
        cost = reference(cost_candidates[0])
        explanation = ""
    else:
        cost = "COST"
        explanation = f", where COST is one of {list_names(table, cost_candidates)}"
    return InputError(
        f"{table.label} looks like costs in long form, with a row for each pair; set columns to "
        f"the site, the client and the cost, such as {site},{client},{cost} if {site} holds the "
        f'sites{explanation}. If it is a matrix, set clients = "columns"'
    )


def from_long_form(
    table: Table, values: ParsedColumns, columns: LongFormColumns, settings: DataSettings
) -> Matrix:
    """Build the matrix, with the sites and clients in the order in which they first appear."""
    site_ids = normalize_ids(values.ids(columns.site))
    client_ids = normalize_ids(values.ids(columns.client))
    checks = [not_null_check(columns.site, site_ids), not_null_check(columns.client, client_ids)]
    valid_rows(table, checks, drop=None)
    sites, site_of_row = _number_by_first_appearance(site_ids)
    clients, client_of_row = _number_by_first_appearance(client_ids)
    pair_count = len(sites) * len(clients)
    if pair_count > MAX_VALUES:
        raise InputError(
            f"{table.label} has {len(sites):,} sites and {len(clients):,} clients, and the limit "
            f"is {MAX_VALUES:,} pairs; take fewer"
        )
    if _is_triangular(site_ids, client_ids, id_count=pl.concat([sites, clients]).n_unique()):
        raise triangular_error(table.label)

    cost_of_row = read_costs(table, values, [columns.cost])[:, 0]
    pair_of_row = site_of_row * len(clients) + client_of_row
    costs = _one_number_per_group(
        table, columns.cost, cost_of_row, group_of_row=pair_of_row, group_count=pair_count
    )

    def read_amounts(setting: str, group_of_row: Ints, group_count: int) -> Floats | None:
        given = getattr(settings, setting)
        if not is_column(given):
            return None
        column = find_column(table, given, setting)
        valid_rows(table, [setting_check(column, values[column], setting)], drop=None)
        return _one_number_per_group(
            table, column, values[column], group_of_row=group_of_row, group_count=group_count
        )

    return Matrix(
        label=table.label,
        costs=costs.reshape(len(sites), len(clients)),
        opening_costs=read_amounts("site_cost", site_of_row, len(sites)),
        weights=read_amounts("weight", client_of_row, len(clients)),
        site_labels=sites,
        client_labels=clients,
        remarks=(f"site, client and cost from {list_names(table, columns)}", *table.remarks),
    )


def _number_by_first_appearance(ids: pl.Series) -> tuple[pl.Series, Ints]:
    """The distinct ids, and the index of each row's id among them."""
    distinct = ids.unique(maintain_order=True)
    return distinct, ids.replace_strict(distinct, range(len(distinct))).to_numpy()


def _is_triangular(site_ids: pl.Series, client_ids: pl.Series, id_count: int) -> bool:
    """Whether every two of the `id_count` distinct ids are a pair in exactly one direction."""
    pairs = pl.DataFrame({"site": site_ids, "client": client_ids})
    pairs = pairs.filter(pl.col("site") != pl.col("client")).unique()
    if id_count <= 2 or 2 * len(pairs) != id_count * (id_count - 1):
        return False
    in_both_directions = pairs.join(pairs, left_on=["site", "client"], right_on=["client", "site"])
    return in_both_directions.is_empty()


def _one_number_per_group(
    table: Table, column: int, numbers: Floats, *, group_of_row: Ints, group_count: int
) -> Floats:
    """The number of each group of rows, on which its rows must agree, or NaN if it has no rows.

    A group is the rows of one pair, of one site or of one client.
    """
    group_numbers = np.full(group_count, np.nan)
    group_numbers[group_of_row] = numbers
    expected = group_numbers[group_of_row]
    # No amount is negative, so -1 lets two blanks compare as equal.
    differs = np.nan_to_num(expected, nan=-1) != np.nan_to_num(numbers, nan=-1)
    if differs.any():
        row = int(differs.argmax())
        raise InputError(
            f"{table.where(row, column)}: {numbers[row]:g} differs from {expected[row]:g}, "
            "which another row gives for the same ids; keep one of them"
        )
    return group_numbers
