"""Parquet, and GeoParquet, which adds which column is the geometry and in what system."""

import json
from dataclasses import replace
from typing import Any

import polars as pl

from orchestrator.data.columns.places.coordinate_systems import WGS84
from orchestrator.data.columns.places.geometry import not_a_point
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.python_objects.data_frames import from_arrow, from_polars
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError


def recognizes(source: InputFile) -> bool:
    return source.start.startswith(b"PAR1")


def read(source: InputFile) -> Table:
    import pyarrow

    try:
        try:
            return _read_with_arrow(source)
        except pyarrow.ArrowNotImplementedError:  # Only polars reads its own 128-bit integers.
            source.stream.seek(0)
            frame = pl.read_parquet(source.stream.read(), n_rows=source.layout.rows)
            return from_polars(frame, source.layout.rows, source.label)
    except (pyarrow.ArrowException, pl.exceptions.PolarsError, OSError, UnicodeError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"{source.label} is damaged or cut short ({reason}); save it again"
        ) from None


def _read_with_arrow(source: InputFile) -> Table:
    import pyarrow.parquet

    file, rows = pyarrow.parquet.ParquetFile(source.stream), source.layout.rows
    check_size(source.label, file.metadata.num_rows, len(file.schema_arrow), rows)
    batches, count = [], 0
    for batch in file.iter_batches():
        batches.append(batch)
        count += batch.num_rows
        if rows and count >= rows:
            break
    table = from_arrow(pyarrow.Table.from_batches(batches, file.schema_arrow), rows, source.label)
    if metadata := (file.metadata.metadata or {}).get(b"geo"):
        return replace(table, geometry=_geometry(table, metadata, source))
    return table


def _geometry(table: Table, metadata: bytes, source: InputFile) -> Geometry | None:
    try:
        geo = json.loads(metadata)
        about = geo["columns"][geo["primary_column"]]
        column = (table.names or []).index(geo["primary_column"].strip())
        encoding, crs = about["encoding"].lower(), _crs(about.get("crs", WGS84))
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(
            f"{table.label} has damaged GeoParquet metadata; export it again"
        ) from None
    if encoding in ("wkb", "wkt", "point"):
        return Geometry(column, crs)
    if source.layout.kind == "graph" or source.layout.columns:
        return None
    raise not_a_point(table.label, encoding)


def _crs(crs: Any) -> str | None:
    """A system is PROJJSON, or text in early versions. None stands for an unknown one."""
    if crs is None or isinstance(crs, str):
        return crs
    return json.dumps(crs) if "type" in crs else f"{crs['id']['authority']}:{crs['id']['code']}"
