"""NumPy arrays and nested lists."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError


def from_array(source: Any, rows: int | None, label: str) -> Table:
    try:
        array = np.asanyarray(source)
    except ValueError:
        raise InputError(f"{label}: the rows differ in length; give each the same") from None
    if (
        array.ndim not in (1, 2)
        or array.dtype.kind == "c"
        or (array.dtype.names and array.ndim > 1)
    ):
        raise InputError(
            f"{label}: found {array.dtype} values of shape {array.shape}; "
            "give real numbers, in a row for each point and a column for each coordinate"
        )
    if names := array.dtype.names:
        check_size(label, len(array), len(names), rows)
        return typed_table(label, [series(array[name][:rows]) for name in names], list(names))
    array = array[:, None] if array.ndim == 1 else array
    check_size(label, len(array), array.shape[1], rows)
    return typed_table(label, [series(array[:rows, i]) for i in range(array.shape[1])], None)


def series(values: NDArray[Any]) -> pl.Series:
    if values.size == len(values) and values.dtype.kind in "iu" and not np.ma.is_masked(values):
        return pl.Series(np.asarray(values, values.dtype.newbyteorder("=")).ravel())
    if values.size == len(values) and values.dtype.kind in "biuf":
        return pl.Series(np.asarray(np.ma.filled(values.astype(np.float64), np.nan)).ravel())
    if values.dtype == object and {type(v) for v in values} - {type(None)} == {bytes}:
        return pl.Series(values.tolist(), dtype=pl.Binary)
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)


def typed_table(label: str, cells: list[pl.Series], names: list[str] | None) -> Table:
    cells = [column.ext.storage() if column.dtype.is_extension() else column for column in cells]
    lines = np.arange(len(cells[0]) if cells else 0, dtype=np.int64)
    names = names and [name.strip() for name in names]
    return Table(label, cells, names, lines, "row {} (from 0)", all_coordinates=names is None)
