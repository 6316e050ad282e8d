"""Square tables between places, which are neither points nor edges."""

import numpy as np

from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.parsed.network import spelled
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError


def refuse_square(table: Table, values: Values, otherwise: str, least_bare: int) -> None:
    """Its rows are labelled as its columns are, or it has `least_bare` rows and is symmetric.

    `otherwise` says how to have it read as it is.
    """
    size, own = table.height, table.own_columns
    columns = own[-size:]
    if size < 3 or len(own) - size not in (0, 1):
        return
    if any(values.kind(column) not in ("numbers", "empty") for column in columns):
        return
    labels = table.labels if len(own) == size else table.cells[own[0]]
    names = [table.given_name(column) for column in columns]
    is_labelled = labels is not None and spelled(labels).to_list() == names
    square = np.nan_to_num(values.matrix(columns))
    if table.names is None and size > 3 and np.isnan(values[columns[0]][0]):  # An empty corner.
        is_labelled, square = np.array_equal(square[0], square[:, 0]), square[1:, 1:]
        size -= 1
    halves = np.tril(square, -1), np.triu(square, 1).T
    is_mirrored = np.array_equal(*halves) or not (halves[0].any() and halves[1].any())
    if not is_labelled and (size < least_bare or square.diagonal().any() or not is_mirrored):
        return
    if np.count_nonzero(halves) == size * (size - 1):
        looks = 'a square table of distances; set kind = "costs"'
    else:
        looks = "an adjacency matrix or a triangular table; save it as a list of edges"
    raise InputError(f"{table.label} looks like {looks}, or else {otherwise}")
