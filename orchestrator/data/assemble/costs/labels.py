"""Find the labels of a cost matrix, and tell numeric labels from costs."""

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.column_names import is_named, non_coordinate_role
from orchestrator.data.columns.number_patterns import is_missing, is_number
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.weights_and_costs import is_column, is_default_index
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


def find_label_column(
    table: Table, values: ParsedColumns, settings: DataSettings, chosen_columns: list[int]
) -> tuple[Table, int | None]:
    """Return the table and the column that labels its rows, if one does.

    `chosen_columns` are those that `columns` names as costs. The table gets a warning if its first
    column is taken as costs but may hold ids.
    """
    candidates = [column for column in table.non_index_columns if column not in chosen_columns]
    if table.is_bare_matrix or not candidates:
        return table, None
    word_column = next(
        (column for column in candidates if holds_words(table, values, column)), None
    )
    if table.row_labels is not None and not is_default_index(table.row_labels):
        # A data frame's index has the labels, unless it only holds row numbers.
        has_row_numbers = table.row_labels.dtype.is_integer() and not table.row_labels.name
        return table, word_column if has_row_numbers else None
    if word_column is not None:
        return table, word_column

    # No column holds words, so the first may hold numeric labels.
    first_name = table.given_name(0)
    amount_columns = [given for given in (settings.site_cost, settings.weight) if is_column(given)]
    if candidates[0] != 0 or first_name in amount_columns:
        return table, None
    if _header_starts_with_corner(table):
        # An unnamed first column before a column of ids is the index that pandas saved.
        if not first_name and len(candidates) > 2 and _is_named_id(table.name(candidates[1])):
            return table, candidates[1]
        return table, 0
    if not chosen_columns and values.kind(0) == "numbers":
        table = _check_first_column(table, values, settings, last_column=candidates[-1])
    return table, None


def holds_words(table: Table, values: ParsedColumns, column: int) -> bool:
    """Whether a column holds text and no costs.

    The first column does if most of its cells are words. Another column does only if it has no
    number at all: with some, it still counts as costs, and its words are refused.
    """
    if values.kind(column) in ("numbers", "empty"):
        return False
    cells = table.cells[column]
    if cells.dtype != pl.String:
        return True
    filled = [cell for cell in cells.drop_nulls().str.strip_chars() if not is_missing(cell)]
    number_count = sum(is_number(cell) for cell in filled)
    if column == 0:
        return 2 * number_count < len(filled)
    return len(filled) > 0 and number_count == 0


def check_first_row(table: Table, values: ParsedColumns, columns: list[int]) -> Table:
    """Refuse, or warn of, a first row of costs that may be a header which numbers the columns."""
    costs = values.matrix(columns)
    first_row = costs[0]
    last_row = costs[-1]
    width = len(columns)
    could_be_ids = _could_be_ids(first_row, costs=last_row)
    # A header counts from 0 or 1, perhaps after a cell in the corner.
    ends_near_width = width > 2 and width - first_row[-1] in (0, 1, 2)
    counts_columns = ends_near_width and (np.diff(first_row[-3:]) == 1).all()
    # Six costs rise by chance once in 720 times. Distances along a line rise from 0.
    are_rising_ids = could_be_ids and width >= 6 and first_row[0] > 0 and _is_rising(first_row)
    if counts_columns or (are_rising_ids and not _is_rising(last_row)):
        raise InputError(
            f"{table.where(0)} may number the clients or hold costs; set header to true or false"
        )
    if could_be_ids:
        line = table.line_format.format(table.line_numbers[0])
        return table.with_remarks(f"warning: {line} is taken as costs; if it holds ids, set header")
    return table


def _check_first_column(
    table: Table, values: ParsedColumns, settings: DataSettings, last_column: int
) -> Table:
    """Refuse, or warn of, a first column of costs that may number the rows."""
    if table.names is None and settings.header is None and values.is_row_counter(0):
        raise InputError(
            f"{table.label}: column 0 may number the sites or hold costs; "
            "call it id in a header, or name the clients in columns"
        )
    if _could_be_ids(values[0], costs=values[last_column]):
        return table.with_remarks(
            f"warning: {table.name(0)} is taken as costs; if it holds ids, call it id in a header"
        )
    return table


def _header_starts_with_corner(table: Table) -> bool:
    """Whether the first name heads the labels: it says so, or it is a word before numbers."""
    if not table.names:
        return False
    first_name = table.given_name(0)
    other_names = table.names[1:]
    others_are_numbers = 2 * sum(is_number(name) for name in other_names) > len(other_names)
    if others_are_numbers and not is_number(first_name):
        return True
    return is_named(first_name, "corner") or _is_named_id(first_name)


def _is_named_id(name: str) -> bool:
    return non_coordinate_role(name) == "an id"


def _could_be_ids(numbers: Floats, costs: Floats) -> bool:
    """Whether the numbers are whole and distinct, and either rise or stand beside fractions."""
    is_whole = np.isfinite(numbers) & (numbers == numbers.round())
    if len(numbers) < 3 or not is_whole.all() or len(set(numbers)) < len(numbers):
        return False
    cost_fractions, _ = np.modf(costs)
    return _is_rising(numbers) or bool((cost_fractions > 0).any())


def _is_rising(numbers: Floats) -> bool:
    return bool((np.diff(numbers) > 0).all())
