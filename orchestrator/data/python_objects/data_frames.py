"""Making a table of a data frame of polars, Arrow, pandas or GeoPandas."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.columns.axis_names import is_only_axis, named_axis_pair
from orchestrator.data.parsed.table import INDEX_REASON, Geometry, Table
from orchestrator.data.python_objects.arrays import series, table_from_columns
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import check_size


def from_polars(frame: pl.DataFrame, rows: int | None, label: str) -> Table:
    """A table of the first `rows` rows, or of all."""
    check_size(label, frame.height, frame.width, rows)
    return table_from_columns(label, frame[:rows].get_columns(), frame.columns)


def from_arrow(frame: Any, rows: int | None, label: str) -> Table:
    """A table of the first `rows` rows, or of all. An index that pandas stored is set aside."""
    check_size(label, frame.num_rows, frame.num_columns, rows)
    frame = frame.slice(0, rows)
    cells = [_arrow_series(frame.select([column])) for column in range(frame.num_columns)]
    table = _with_stored_index(table_from_columns(label, cells, frame.column_names), frame)
    if len(table.set_aside) != 1:
        return table
    (index_column,) = table.set_aside
    name = table.name(index_column)
    if name.startswith("__index_level"):  # pandas stores an unnamed index under such a name.
        name = ""
    return replace(table, row_labels=table.cells[index_column].alias(name))


def from_pandas(frame: Any, settings: DataSettings, label: str) -> Table:
    """A table of a frame or series. Each named level of its index becomes a column set aside."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    height, width = frame.shape
    check_size(label, height, width, settings.rows)
    frame = frame.iloc[: settings.rows]
    cells = [_pandas_series(column) for _, column in frame.items()]
    has_names = list(frame.columns) != list(range(width))
    names = [str(name) for name in frame.columns] if has_names else None
    table = table_from_columns(label, cells, names)
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in frame.columns:
            level_cells = _pandas_series(frame.index.get_level_values(level).to_series())
            table = _with_index_column(table, str(name), level_cells)
    return replace(
        table, row_labels=index_labels(frame), geometry=_geometry(frame, table, settings)
    )


def index_labels(frame: Any) -> pl.Series:
    """The index of a pandas frame or series, under its own name."""
    labels = _pandas_series(frame.index.to_flat_index().to_series())
    return labels.alias(str(frame.index.name or ""))


def _with_stored_index(table: Table, arrow_table: Any) -> Table:
    """Set aside the index that the metadata of an Arrow table describes, if pandas wrote it."""
    with suppress(LookupError, TypeError, ValueError):
        for level in json.loads(arrow_table.schema.metadata[b"pandas"])["index_columns"]:
            if isinstance(level, str) and not is_only_axis(level):
                column = arrow_table.column_names.index(level)
                table = replace(table, set_aside=table.set_aside | {column: INDEX_REASON})
            elif isinstance(level, dict) and level["name"]:  # A range is stored without a column.
                values = level["start"] + level["step"] * np.arange(table.height)
                table = _with_index_column(table, str(level["name"]), pl.Series(values))
    return table


def _with_index_column(table: Table, name: str, cells: pl.Series) -> Table:
    set_aside = table.set_aside | {len(table.cells): INDEX_REASON}
    return replace(table, set_aside=set_aside).with_column(name, cells)


def _geometry(frame: Any, table: Table, settings: DataSettings) -> Geometry | None:
    """The geometry column of a GeoDataFrame, or None for any other frame.

    It is also None if columns named as axes serve better: when the geometry is not all points or
    has no coordinate system, or when the settings were written for those columns.
    """
    is_geo_frame = hasattr(type(frame), "active_geometry_name")
    name = frame.geometry.name if is_geo_frame else None
    if not name:
        return None
    crs = frame.crs.to_wkt() if frame.crs else None
    if named_axis_pair(table.names or []) and settings.kind != "graph":
        is_all_points = frame.geom_type.eq("Point").all()
        if settings.metric or settings.standardize or not crs or not is_all_points:
            return None
    return Geometry(list(frame.columns).index(name), crs)


def _arrow_series(one_column: Any) -> pl.Series:
    """Convert an Arrow table of one column. polars cannot hold a time zone such as +05:30."""
    import pyarrow.compute

    arrow_type = one_column.schema.types[0]
    has_fixed_offset = str(getattr(arrow_type, "tz", "")).startswith(("+", "-"))
    if has_fixed_offset:  # Local times at a fixed offset keep their order.
        return pl.Series(pyarrow.compute.local_timestamp(one_column[0]))
    has_nested_offset = "tz=+" in str(arrow_type) or "tz=-" in str(arrow_type)
    if has_nested_offset:
        return series(np.fromiter(one_column[0].to_pylist(), object))
    return pl.DataFrame(one_column).to_series()


def _pandas_series(column: Any) -> pl.Series:
    import pyarrow

    kind = column.dtype.kind
    if kind in "iu" and not column.hasnans:
        return pl.Series(column.to_numpy())
    if kind in "iuf":
        return pl.Series(column.to_numpy(np.float64))
    if kind in "bmM":  # Booleans, durations and times.
        return _arrow_series(pyarrow.table({"": pyarrow.array(column)}))
    is_ordered_category = getattr(column.dtype, "ordered", False)
    if is_ordered_category and column.cat.categories.dtype.kind == "O":
        categories = list(dict.fromkeys(map(str, column.cat.categories)))
        return _pandas_series(column.astype(object)).cast(pl.Enum(categories))
    if column.dtype.name == "geometry":
        import shapely

        return pl.Series(shapely.to_wkb(np.array(column.array)).tolist(), dtype=pl.Binary)
    return series(column.astype(object).where(column.notna(), None).to_numpy())
