"""Recognizing a header that looks like data, because its names are numbers."""

import re

from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_missing, is_number, is_value
from orchestrator.data.text.row_pattern import RowPattern
from orchestrator.data.text.table_start import SampleRow
from orchestrator.errors import InputError

ZERO_OR_YEAR = re.compile(r"0|(19|20)\d\d")


def is_matrix_header(row: SampleRow, rows_below: list[SampleRow]) -> bool:
    """Whether a row of numbers has the ids of a cost matrix's columns, as its first cell shows."""
    corner, *column_ids = row.cells
    row_labels = [below.cells[0] for below in rows_below]
    if not row_labels or is_number(corner):
        return False
    if is_missing(corner):  # It may be a cost that is missing.
        if corner or not all(row_labels):
            return False
        return _are_rising_ids(column_ids) or not any(map(is_number, row_labels))
    if all(map(is_number, row_labels)):
        return True
    has_digit = re.search(r"\d", corner) is not None and corner != "Unnamed: 0"
    looks_like_row_label = corner in row_labels or has_digit
    return is_named(corner, "corner") and not looks_like_row_label


def is_consecutive_header(
    row: SampleRow, rows_below: list[SampleRow], pattern: RowPattern, label: str
) -> bool:
    """Whether a row names the columns 0, 1, 2, as pandas does, or by consecutive years.

    A row that may as well be a point is refused.
    """
    names = [cell for cell in pattern.value_cells(row.cells) if cell]
    if len(names) < 2 or not rows_below or not ZERO_OR_YEAR.fullmatch(names[0]):
        return False
    if names != [str(int(names[0]) + i) for i in range(len(names))]:
        return False
    if not row.cells[0] or not any(map(_has_whole_number, rows_below)):
        return True
    is_ordinary_point = len(names) == 2 and (names[0] == "0" or len(row.cells) == 2)
    if is_ordinary_point:
        return False
    raise InputError(
        f"{label}, line {row.line_number}: {', '.join(names[:3])} may be column names or a point; "
        "set header to true or false"
    )


def _are_rising_ids(cells: list[str]) -> bool:
    numbers = [float(cell) for cell in cells if cell.isdecimal()]
    if not numbers or any(map(is_missing, cells)):
        return False
    return numbers == sorted(set(numbers))


def _has_whole_number(row: SampleRow) -> bool:
    return any(is_value(cell) and cell.lstrip("-").isdecimal() for cell in row.cells)
