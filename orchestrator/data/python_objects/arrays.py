"""Making a table of a NumPy array or of nested lists."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError


def from_array(source: Any, rows: int | None, label: str) -> Table:
    """A table of the first `rows` rows, or of all, of a vector, matrix or structured array."""
    try:
        array = np.asanyarray(source)
    except ValueError:
        raise InputError(f"{label}: the rows differ in length; give each the same") from None
    field_names = array.dtype.names
    allowed_dimensions = (1,) if field_names else (1, 2)
    is_complex = array.dtype.kind == "c"
    if array.ndim not in allowed_dimensions or is_complex:
        raise InputError(
            f"{label}: found {array.dtype} values of shape {array.shape}; "
            "give real numbers, in a row for each point and a column for each coordinate"
        )
    if field_names:
        check_size(label, len(array), len(field_names), rows)
        cells = [series(array[name][:rows]) for name in field_names]
        return table_from_columns(label, cells, list(field_names))
    if array.ndim == 1:
        array = array[:, None]
    height, width = array.shape
    check_size(label, height, width, rows)
    return table_from_columns(label, [series(array[:rows, i]) for i in range(width)], names=None)


def series(values: NDArray[Any]) -> pl.Series:
    """One column as integers, floats or bytes if it holds those, and otherwise as text."""
    has_one_value_per_row = values.size == len(values)
    if has_one_value_per_row and values.dtype.kind in "biuf":
        if values.dtype.kind in "iu" and not np.ma.is_masked(values):
            native_integers = np.asarray(values, values.dtype.newbyteorder("="))
            return pl.Series(native_integers.ravel())
        floats = np.ma.filled(values.astype(np.float64), np.nan)
        return pl.Series(np.asarray(floats).ravel())
    if values.dtype == object:
        types = {type(value) for value in values if value is not None}
        if types == {bytes}:
            return pl.Series(values.tolist(), dtype=pl.Binary)
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)


def table_from_columns(label: str, cells: list[pl.Series], names: list[str] | None) -> Table:
    """A table of columns that come from no lines of text, so that its rows count from 0."""
    cells = [column.ext.storage() if column.dtype.is_extension() else column for column in cells]
    height = len(cells[0]) if cells else 0
    return Table(
        label=label,
        cells=cells,
        names=None if names is None else [name.strip() for name in names],
        line_numbers=np.arange(height, dtype=np.int64),
        line_format="row {} (from 0)",
        is_bare_matrix=names is None,
    )
