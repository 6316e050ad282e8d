"""Refuse a distance table or an adjacency matrix that is about to be read as points or edges."""

import numpy as np

from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError


def refuse_square_table(
    table: Table, values: ParsedColumns, *, min_unlabelled_size: int, remedy: str
) -> None:
    """Refuse a square table of numbers whose rows and columns stand for the same things.

    That is so if the rows have the same labels as the columns. It is also so if the table has at
    least `min_unlabelled_size` rows, a diagonal of zeros, and is symmetric or triangular.
    `remedy` tells the user how to have the table read as it is.
    """
    size = table.height
    has_label_column = len(table.non_index_columns) == size + 1
    if size < 3 or not (len(table.non_index_columns) == size or has_label_column):
        return
    columns = table.non_index_columns[-size:]
    if any(values.kind(column) not in ("numbers", "empty") for column in columns):
        return

    row_labels = table.cells[table.non_index_columns[0]] if has_label_column else table.row_labels
    column_labels = [table.given_name(column) for column in columns]
    has_same_labels = (
        row_labels is not None and normalize_ids(row_labels).to_list() == column_labels
    )
    square = np.nan_to_num(values.matrix(columns))
    has_empty_corner = np.isnan(values[columns[0]][0])
    if table.names is None and size > 3 and has_empty_corner:
        # The first row and the first column hold numeric labels.
        has_same_labels = np.array_equal(square[0], square[:, 0])
        square = square[1:, 1:]
        size -= 1

    lower = np.tril(square, -1)
    mirrored_upper = np.triu(square, 1).T
    is_symmetric = np.array_equal(lower, mirrored_upper)
    is_triangular = not lower.any() or not mirrored_upper.any()
    is_like_distances = not square.diagonal().any() and (is_symmetric or is_triangular)
    if not (has_same_labels or (size >= min_unlabelled_size and is_like_distances)):
        return

    is_full = np.count_nonzero(lower) + np.count_nonzero(mirrored_upper) == size * (size - 1)
    if is_full:
        diagnosis = 'a square table of distances; set kind = "costs"'
    else:
        diagnosis = "an adjacency matrix or a triangular table; save it as a list of edges"
    raise InputError(f"{table.label} looks like {diagnosis}, or else {remedy}")
