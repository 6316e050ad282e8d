"""Data frames: of polars, Arrow, pandas and GeoPandas."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.columns.axis_names import is_only_axis, named_pair
from orchestrator.data.parsed.table import INDEX, Geometry, Table
from orchestrator.data.python_objects.arrays import series, typed_table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import check_size


def from_polars(frame: pl.DataFrame, rows: int | None, label: str) -> Table:
    check_size(label, frame.height, frame.width, rows)
    return typed_table(label, frame[:rows].get_columns(), frame.columns)


def from_arrow(frame: Any, rows: int | None, label: str) -> Table:
    check_size(label, frame.num_rows, frame.num_columns, rows)
    frame = frame.slice(0, rows)
    cells = [_arrow_series(frame.select([column])) for column in range(frame.num_columns)]
    table = typed_table(label, cells, frame.column_names)
    with suppress(LookupError, TypeError, ValueError):  # Only pandas writes such metadata.
        for level in json.loads(frame.schema.metadata[b"pandas"])["index_columns"]:
            if isinstance(level, str) and not is_only_axis(level):
                column = frame.column_names.index(level)
                table = replace(table, set_aside=table.set_aside | {column: INDEX})
            elif isinstance(level, dict) and level["name"]:  # It records a range, and no column.
                counts = level["start"] + level["step"] * np.arange(table.height)
                table = _with_index(table, str(level["name"]), pl.Series(counts))
    index = list(table.set_aside)
    if len(index) != 1:
        return table
    name = table.name(index[0])
    labels = table.cells[index[0]].alias("" if name.startswith("__index_level") else name)
    return replace(table, labels=labels)


def from_pandas(frame: Any, layout: DataSettings, label: str) -> Table:
    """Each named level of the index becomes a last column, which is set aside."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    check_size(label, len(frame), frame.shape[1], layout.rows)
    frame = frame.iloc[: layout.rows]
    cells = [_pandas_series(column) for _, column in frame.items()]
    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    table = typed_table(label, cells, None if unnamed else [str(name) for name in frame.columns])
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in frame.columns:
            level_cells = _pandas_series(frame.index.get_level_values(level).to_series())
            table = _with_index(table, str(name), level_cells)
    return replace(table, labels=index_labels(frame), geometry=_geometry(frame, table, layout))


def _with_index(table: Table, name: str, cells: pl.Series) -> Table:
    set_aside = table.set_aside | {len(table.cells): INDEX}
    return replace(table, set_aside=set_aside).adding(name, cells)


def index_labels(frame: Any) -> pl.Series:
    """The index of a pandas frame or series, under its own name."""
    labels = _pandas_series(frame.index.to_flat_index().to_series())
    return labels.alias(str(frame.index.name or ""))


def _geometry(frame: Any, table: Table, layout: DataSettings) -> Geometry | None:
    """A GeoDataFrame's own. Columns named as axes serve in its place if it has no points
    or no system, or if the settings were written for them.
    """
    if not (name := getattr(type(frame), "active_geometry_name", None) and frame.geometry.name):
        return None
    crs = frame.crs.to_wkt() if frame.crs else None
    if named_pair(table.names or []) and layout.kind != "graph":
        is_points = frame.geom_type.eq("Point").all()
        if layout.metric or layout.standardize or not (crs and is_points):
            return None
    return Geometry(list(frame.columns).index(name), crs)


def _arrow_series(column: Any) -> pl.Series:
    """`column` is a table of one column. polars cannot hold a time zone such as +05:30."""
    import pyarrow.compute

    kind = column.schema.types[0]
    if str(getattr(kind, "tz", "")).startswith(("+", "-")):  # A fixed offset keeps the order.
        return pl.Series(pyarrow.compute.local_timestamp(column[0]))
    if "tz=+" in str(kind) or "tz=-" in str(kind):
        return series(np.fromiter(column[0].to_pylist(), object))
    return pl.DataFrame(column).to_series()


def _pandas_series(column: Any) -> pl.Series:
    import pyarrow

    if column.dtype.kind in "iuf":
        is_whole = column.dtype.kind != "f" and not column.hasnans
        return pl.Series(column.to_numpy(None if is_whole else np.float64))
    if column.dtype.kind in "bmM":
        return _arrow_series(pyarrow.table({"": pyarrow.array(column)}))
    if getattr(column.dtype, "ordered", False) and column.cat.categories.dtype.kind == "O":
        order = pl.Enum(list(dict.fromkeys(map(str, column.cat.categories))))
        return _pandas_series(column.astype(object)).cast(order)
    if column.dtype.name == "geometry":
        import shapely

        return pl.Series(shapely.to_wkb(np.array(column.array)).tolist(), dtype=pl.Binary)
    return series(column.astype(object).where(column.notna(), None).to_numpy())
