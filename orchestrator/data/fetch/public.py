"""The public data sets, from the data folder or else from their publisher."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import valid_rows
from orchestrator.data.columns.times.sort_order import read_order
from orchestrator.data.fetch.catalog import PUBLIC, PublicSet
from orchestrator.data.formats.catalog import Content, read_file
from orchestrator.data.formats.compression import GZIP, ZIP, open_file
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.read import assemble
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError, suggest

__all__ = ["DEFAULT_ROWS", "PUBLIC", "Unavailable", "load_public"]

DEFAULT_ROWS = 20_000


class Unavailable(InputError):
    """A public data set is not in the data folder and could not be downloaded."""


def load_public(
    name: str,
    layout: DataSettings,
    data_dir: Path,
    offline: bool,
    *,
    resolve: Callable[[str], Path] = Path,
) -> LoadedData:
    if name not in PUBLIC:
        raise InputError(f"{name} is not a public data set; {suggest(name, PUBLIC)}")
    source = PUBLIC[name]
    reading = AssemblyContext(_with_defaults(source, layout), resolve, quiet=True)
    rows = reading.layout.rows or source.rows
    path = _find(source, data_dir, rows) or _download(source, data_dir, rows, offline)
    wanted = DataSettings(rows=rows if source.time_column is None else None)
    content = read_file(path, wanted, str(path), source.files)
    _check_shape(source, content)
    caveat, earliest = _caveat(source, path, content), None
    if isinstance(content, Table):
        content = replace(content, names=list(source.names)) if source.names else content
        if source.time_column is not None:
            content, earliest = _earliest(content, source.time_column, rows)
    data = replace(assemble(content, reading), official=caveat is None, caveat=caveat)
    if earliest is None:
        return data
    site_rows = earliest[data.rows] if data.site_rows is data.rows else data.site_rows
    return replace(data, rows=earliest[data.rows], site_rows=site_rows)


def _with_defaults(source: PublicSet, layout: DataSettings) -> DataSettings:
    defaults = {
        key: value for key, value in source.defaults.items() if key in DataSettings.model_fields
    }
    if source.kind == "points":
        defaults = {"rows": DEFAULT_ROWS, "columns": list(source.coordinates)} | defaults
    given = {key for key in layout.model_fields_set if getattr(layout, key) is not None}
    layout = layout.model_copy(update={key: defaults[key] for key in defaults.keys() - given})
    if layout.metric == "haversine" and layout.standardize:
        raise InputError(f"{source.title} cannot take both haversine and standardize; drop one")
    return layout.model_copy(update={"decimal": "."}) if layout.sites is None else layout


def _check_shape(source: PublicSet, content: Content) -> None:
    expected = f"{source.width}"
    if source.edges is not None:
        expected = f"{source.rows:,} nodes and {source.edges:,} edges"
    if isinstance(content, Table):
        found, fits = f"{len(content.cells)} columns", len(content.cells) == source.width
    elif isinstance(content, Network):
        found = f"{len(content.ids):,} nodes and {len(content.tails):,} edges"
        fits = found == expected
    else:
        found, fits = "a cost matrix", False
    if not fits:
        raise InputError(
            f"{content.label} has {found} where {source.title} has {expected}; "
            f"remove it, or replace it with {source.addresses[0]}"
        )


def _earliest(table: Table, column: int, count: int) -> tuple[Table, Ints]:
    """Those rows, in the file's order and with their times parsed, and their numbers."""
    order = read_order(table, Values(table, "."), [column])
    valid_rows(table, [order.check], drop=None)
    cells = [*table.cells]
    if order.times is not None:
        cells[column] = pl.Series(order.times)
    rows = np.sort(order.positions[:count])
    return replace(table, cells=cells).taking(rows), rows


def _find(source: PublicSet, folder: Path, rows: int) -> Path | None:
    try:
        present = {path.name.lower(): path for path in folder.iterdir() if path.is_file()}
    except OSError:
        return None
    for name in source.files:
        if name.lower() in present:
            return present[name.lower()]
    if source.partial_file and (path := present.get(source.partial_file.lower())):
        with open_file(path, str(path)) as stream:
            wanted = min(rows, source.rows)
            if any(number == wanted for number, _ in enumerate(stream)):
                return path
    return None


def _download(source: PublicSet, folder: Path, rows: int, offline: bool) -> Path:
    reason = "downloads are off"
    if not offline:
        from orchestrator.data.fetch.download import DownloadError, download

        target = folder / (source.partial_file or source.files[0])
        try:
            download(source, target, min(rows, source.rows))
        except DownloadError as error:
            reason = str(error)
        else:
            return target
    raise Unavailable(
        f"{source.title} ({rows:,} rows) is not in {folder}, and {reason}. To supply it, get "
        f"{source.addresses[0]} and put it in that folder, or name the folder that has it with "
        f"--data-dir. Any of these will do: {', '.join(source.files)}"
    )


def _caveat(source: PublicSet, path: Path, content: Content) -> str | None:
    if isinstance(content, Table):
        if source.first_id is not None:
            ids = Values(content, ".")[0]
            if not np.array_equal(ids, source.first_id + np.arange(content.height)):
                return "a sample, not the first rows of the official file"
        if source.partial_file and content.height < source.rows:
            return "first rows checked by shape and row ids, not by the official checksum"
    packed = {".gz": GZIP, ".zip": ZIP}.get(Path(source.files[0]).suffix)
    with open_file(path, str(path), source.files, packed) as stream:
        digest = hashlib.sha256()
        while stream.tell() <= source.most_bytes and (block := stream.read(1 << 20)):
            digest.update(block)
    return None if digest.hexdigest() == source.sha256 else "not verified as the official file"
