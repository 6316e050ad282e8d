"""Read the cells of a cost table, and decide what its blank cells mean."""

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import amount_check, valid_rows
from orchestrator.data.columns.text_cells import matches
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError

# An empty cell, or one such as NaN, N/A or null
BLANK = r"(?i)|nan|n/?a|#n/a|<na>|null|none"

# inf, +Infinity or ∞
INFINITE = r"(?i)\+?inf(inity)?|∞"


def read_costs(table: Table, values: ParsedColumns, columns: list[int]) -> Floats:
    """The checked costs in some columns, with NaN for a blank and infinity where a cell says so."""
    costs = values.matrix(columns)
    checks = []
    for index, column in enumerate(columns):
        # A blank or infinite cell is exempt from the check, unless its row has the wrong length.
        is_exempt = np.isnan(costs[:, index]) | np.isposinf(costs[:, index])
        if is_exempt.any() and table.cells[column].dtype == pl.String:
            text = table.cells[column].fill_null("").str.strip_chars()
            is_infinite = matches(text, INFINITE).to_numpy()
            costs[is_infinite, index] = np.inf
            is_exempt &= matches(text, BLANK).to_numpy() | is_infinite
        is_exempt[list(table.ragged)] = False
        checks.append(amount_check(column, np.where(is_exempt, 0, costs[:, index]), noun="cost"))
    valid_rows(table, checks, drop=None)
    return costs


def fill_blanks(matrix: Matrix) -> tuple[Floats, list[str]]:
    """A copy of the costs without NaN, and any remark on it.

    A blank becomes infinity, for a pair with no route. But a place's blank cost to itself becomes
    0, and a square table with a blank half or a blank diagonal is refused.
    """
    costs = np.array(matrix.costs)
    remarks = []
    rows, columns = _cells_with_same_label(matrix)
    has_same_labels = len(rows) == costs.shape[0] == costs.shape[1]
    if rows and np.isnan(costs[rows, columns]).all() and _are_same_places(matrix, rows):
        costs[rows, columns] = 0
        remarks.append("a place's cost to itself is missing, and is taken as 0")
    if costs.shape[0] == costs.shape[1] > 2:
        square = costs[:, columns] if has_same_labels else costs
        _refuse_incomplete_square(matrix.label, square, zero_is_blank=has_same_labels)
    return np.where(np.isnan(costs), np.inf, costs), remarks


def triangular_error(label: str) -> InputError:
    return InputError(
        f"{label} is triangular: it has one half of a symmetric table; fill in the other half, "
        "or write inf where there is no route"
    )


def _cells_with_same_label(matrix: Matrix) -> tuple[list[int], list[int]]:
    """The rows and the columns of the cells whose site has the same label as their client."""
    sites = matrix.site_labels
    clients = matrix.client_labels
    if sites is None or clients is None or not clients.is_unique().all():
        return [], []
    column_of_label = {label: column for column, label in enumerate(clients)}
    rows = [row for row, label in enumerate(sites) if label in column_of_label]
    return rows, [column_of_label[sites[row]] for row in rows]


def _are_same_places(matrix: Matrix, rows: list[int]) -> bool:
    """Whether the sites in those rows are the same places as the clients with their labels.

    Words show that. But depot 1 need not be customer 1, so numbers show it only if every label is
    shared, or if the table has no blanks besides those of the shared labels.
    """
    assert matrix.site_labels is not None
    has_numbers = matrix.site_labels[rows].str.contains("^[0-9]+$").any()
    if not has_numbers:
        return True
    site_count, client_count = matrix.costs.shape
    shares_all_labels = len(rows) == site_count == client_count
    has_no_other_blanks = np.isnan(matrix.costs).sum() == len(rows)
    return len(rows) > 2 and (shares_all_labels or has_no_other_blanks)


def _refuse_incomplete_square(label: str, square: Floats, *, zero_is_blank: bool) -> None:
    """Refuse a table that gives each pair in only one direction, or has a blank diagonal."""
    is_blank = np.nan_to_num(square) == 0 if zero_is_blank else np.isnan(square)
    above_diagonal = np.triu_indices(len(square), 1)
    is_blank_above = is_blank[above_diagonal]
    is_blank_below = is_blank.T[above_diagonal]
    has_each_pair_once = (is_blank_above != is_blank_below).all()
    has_one_blank_half = is_blank_above.all() != is_blank_below.all()
    if has_each_pair_once or has_one_blank_half:
        raise triangular_error(label)
    if np.isnan(square.diagonal()).all():
        raise InputError(f"{label} has a blank diagonal; write 0 there, or inf")
