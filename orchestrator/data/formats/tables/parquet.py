"""Parquet, and GeoParquet, which adds which column is the geometry and in what system."""

import json
from dataclasses import replace
from typing import Any

import polars as pl

from orchestrator.data.columns.places.coordinate_systems import WGS84
from orchestrator.data.columns.places.geometry import not_a_point_error
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.python_objects.data_frames import from_arrow, from_polars
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError


def recognizes(file: InputFile) -> bool:
    return file.first_bytes.startswith(b"PAR1")


def read(file: InputFile) -> Table:
    import pyarrow

    try:
        try:
            return _read_with_arrow(file)
        except pyarrow.ArrowNotImplementedError:  # Only polars reads its own 128-bit integers.
            return _read_with_polars(file)
    except (pyarrow.ArrowException, pl.exceptions.PolarsError, OSError, UnicodeError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"{file.label} is damaged or cut short ({reason}); save it again"
        ) from None


def _read_with_arrow(file: InputFile) -> Table:
    import pyarrow.parquet

    parquet = pyarrow.parquet.ParquetFile(file.stream)
    row_limit = file.settings.rows
    check_size(file.label, parquet.metadata.num_rows, len(parquet.schema_arrow), row_limit)
    batches = []
    rows_read = 0
    for batch in parquet.iter_batches():
        batches.append(batch)
        rows_read += batch.num_rows
        if row_limit and rows_read >= row_limit:
            break
    arrow_table = pyarrow.Table.from_batches(batches, parquet.schema_arrow)
    table = from_arrow(arrow_table, row_limit, file.label)
    key_values = parquet.metadata.metadata or {}
    if geo_metadata := key_values.get(b"geo"):
        return replace(table, geometry=_geometry(table, geo_metadata, file.settings))
    return table


def _read_with_polars(file: InputFile) -> Table:
    file.stream.seek(0)
    frame = pl.read_parquet(file.stream.read(), n_rows=file.settings.rows)
    return from_polars(frame, file.settings.rows, file.label)


def _geometry(table: Table, geo_metadata: bytes, settings: DataSettings) -> Geometry | None:
    """GeoParquet's primary geometry column, or None if it has no points and none are needed."""
    try:
        geo = json.loads(geo_metadata)
        name = geo["primary_column"]
        description = geo["columns"][name]
        column = (table.names or []).index(name.strip())
        encoding = description["encoding"].lower()
        crs = _crs(description.get("crs", WGS84))
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(
            f"{table.label} has damaged GeoParquet metadata; export it again"
        ) from None
    if encoding in ("wkb", "wkt", "point"):
        return Geometry(column, crs)
    if settings.kind == "graph" or settings.columns:
        return None
    raise not_a_point_error(table.label, encoding)


def _crs(crs: Any) -> str | None:
    """The coordinate system as text, or None if it is unknown.

    GeoParquet gives it as PROJJSON, or in early versions as text.
    """
    if crs is None or isinstance(crs, str):
        return crs
    if "type" in crs:
        return json.dumps(crs)
    return f"{crs['id']['authority']}:{crs['id']['code']}"
