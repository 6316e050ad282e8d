"""Parquet."""

import io

import polars as pl

from orchestrator.data.columns.names import has_column
from orchestrator.data.formats.arrays import from_polars
from orchestrator.data.formats.geoparquet import with_geometry
from orchestrator.data.formats.source import Source
from orchestrator.data.limits import check_size
from orchestrator.data.table import Table
from orchestrator.errors import InputError


def recognizes(source: Source) -> bool:
    return source.start.startswith(b"PAR1")


def read(source: Source) -> Table:
    stream, label, rows = source.stream, source.label, source.layout.rows
    try:
        # polars moves an open file's position behind Python's back, so it is given the path.
        content = stream.name if isinstance(stream, io.BufferedReader) else stream.read()
        geo = pl.read_parquet_metadata(content).get("geo")
        scan = pl.scan_parquet(content, glob=False, hive_partitioning=False)
        height = scan.select(pl.len()).collect().item()
        check_size(label, height, len(scan.collect_schema()), rows)
        table = from_polars(scan.head(min(rows or height, height)).collect(), rows, label)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{label} is damaged or cut short ({reason}); save it again") from None
    return (
        with_geometry(table, geo)
        if geo and source.layout.kind != "graph" and not _names_numbers(table, source)
        else table
    )


def _names_numbers(table: Table, source: Source) -> bool:
    """Whether `columns` takes the coordinates from other columns, so the geometry is of no use."""
    wanted = source.layout.columns or []
    return len(wanted) > 1 and all(has_column(table, column) for column in wanted)
