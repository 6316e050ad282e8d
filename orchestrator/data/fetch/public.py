"""Loading a public data set, from the data folder or else from its publisher."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import valid_rows
from orchestrator.data.columns.times.sort_order import read_order
from orchestrator.data.fetch.catalog import PUBLIC_DATASETS
from orchestrator.data.fetch.public_dataset import PublicDataset
from orchestrator.data.formats.catalog import Content, read_file
from orchestrator.data.formats.compression import GZIP_SIGNATURE, ZIP_SIGNATURE, open_file
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.read import assemble
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError, suggest

__all__ = ["DEFAULT_ROWS", "PUBLIC_DATASETS", "Unavailable", "load_public"]

DEFAULT_ROWS = 20_000
BYTES_PER_BLOCK = 1 << 20
SIGNATURE_BY_SUFFIX = {".gz": GZIP_SIGNATURE, ".zip": ZIP_SIGNATURE}


class Unavailable(InputError):
    """A public data set is not in the data folder and could not be downloaded."""


def load_public(
    name: str,
    settings: DataSettings,
    data_dir: Path,
    offline: bool,
    *,
    resolve: Callable[[str], Path] = Path,
) -> LoadedData:
    """Read the data set from `data_dir`, after downloading it there if it is missing.

    The result says whether the file is the official one. `resolve` finds the files that the
    settings `demands`, `sites` and `existing` name.
    """
    if name not in PUBLIC_DATASETS:
        raise InputError(f"{name} is not a public data set; {suggest(name, PUBLIC_DATASETS)}")
    dataset = PUBLIC_DATASETS[name]
    settings = _with_defaults(dataset, settings)
    rows = settings.rows or dataset.rows
    path = _find_file(dataset, data_dir, rows) or _download(dataset, data_dir, rows, offline)

    # The earliest rows can be anywhere in a file that is not in order of time.
    parse_settings = DataSettings(rows=None if dataset.time_columns else rows)
    content = read_file(path, parse_settings, str(path), dataset.file_names)
    _check_shape(dataset, content)
    caveat = _caveat(dataset, path, content)

    file_rows = None
    if isinstance(content, Table):
        if dataset.column_names:
            content = replace(content, names=list(dataset.column_names))
        if dataset.time_columns:
            content, file_rows = _take_earliest(content, list(dataset.time_columns), rows)
    data = assemble(content, AssemblyContext(settings, resolve, quiet=True))
    if file_rows is not None:
        data = _with_file_rows(data, file_rows)
    return replace(data, official=caveat is None, caveat=caveat)


def _with_defaults(dataset: PublicDataset, settings: DataSettings) -> DataSettings:
    defaults = dataset.defaults
    if not dataset.is_graph:
        defaults = {"rows": DEFAULT_ROWS, "columns": list(dataset.coordinate_columns)} | defaults
    set_by_user = {key for key in settings.model_fields_set if getattr(settings, key) is not None}
    updates = {
        key: value
        for key, value in defaults.items()
        if key in DataSettings.model_fields and key not in set_by_user
    }
    # A file of sites or of existing facilities may have a decimal mark of its own.
    if settings.sites is None and settings.existing is None:
        updates["decimal"] = "."
    settings = settings.model_copy(update=updates)
    if settings.metric == "haversine" and settings.standardize:
        raise InputError(f"{dataset.title} cannot take both haversine and standardize; drop one")
    return settings


def _find_file(dataset: PublicDataset, folder: Path, rows: int) -> Path | None:
    """The data set's file in the folder, in any letter case. A partial one must have the rows."""
    try:
        path_by_name = {path.name.lower(): path for path in folder.iterdir() if path.is_file()}
    except OSError:
        return None
    for name in dataset.file_names:
        if name.lower() in path_by_name:
            return path_by_name[name.lower()]
    if dataset.partial_file:
        path = path_by_name.get(dataset.partial_file.lower())
        if path and _has_rows_below_header(path, min(rows, dataset.rows)):
            return path
    return None


def _has_rows_below_header(path: Path, rows: int) -> bool:
    with open_file(path, str(path)) as stream:
        return any(index == rows for index, _ in enumerate(stream))


def _download(dataset: PublicDataset, folder: Path, rows: int, offline: bool) -> Path:
    if offline:
        raise _unavailable(dataset, folder, rows, reason="downloads are off")

    from orchestrator.data.fetch.download import DownloadError, download

    target = folder / (dataset.partial_file or dataset.file_names[0])
    try:
        download(dataset, target, min(rows, dataset.rows))
    except DownloadError as error:
        raise _unavailable(dataset, folder, rows, reason=str(error)) from None
    return target


def _unavailable(dataset: PublicDataset, folder: Path, rows: int, reason: str) -> Unavailable:
    return Unavailable(
        f"{dataset.title} ({rows:,} rows) is not in {folder}, and {reason}. To supply it, get "
        f"{dataset.addresses[0]} and put it in that folder, or name the folder that has it with "
        f"--data-dir. Any of these will do: {', '.join(dataset.file_names)}"
    )


def _check_shape(dataset: PublicDataset, content: Content) -> None:
    if dataset.is_graph:
        expected = f"{dataset.rows:,} nodes and {dataset.edges:,} edges"
    else:
        expected = f"{dataset.width}"
    if isinstance(content, Table):
        actual = f"{len(content.cells)} columns"
        fits = len(content.cells) == dataset.width
    elif isinstance(content, Network):
        actual = f"{len(content.ids):,} nodes and {len(content.tails):,} edges"
        fits = actual == expected
    else:
        actual = "a cost matrix"
        fits = False
    if not fits:
        raise InputError(
            f"{content.label} has {actual} where {dataset.title} has {expected}; "
            f"remove it, or replace it with {dataset.addresses[0]}"
        )


def _caveat(dataset: PublicDataset, path: Path, content: Content) -> str | None:
    """How the file falls short of the official one, or None if it is the official one."""
    if isinstance(content, Table):
        if dataset.first_id is not None:
            ids = ParsedColumns(content, ".")[0]
            if not np.array_equal(ids, dataset.first_id + np.arange(content.height)):
                return "a sample, not the first rows of the official file"
        if dataset.partial_file and content.height < dataset.rows:
            return "first rows checked by shape and row ids, not by the official checksum"
    if _checksum(dataset, path) != dataset.sha256:
        return "not verified as the official file"
    return dataset.caveat


def _checksum(dataset: PublicDataset, path: Path) -> str:
    """The SHA-256 of the file, unpacked only until it is compressed as the official one is."""
    official_signature = SIGNATURE_BY_SUFFIX.get(Path(dataset.file_names[0]).suffix)
    digest = hashlib.sha256()
    with open_file(path, str(path), dataset.file_names, stop_at=official_signature) as stream:
        while stream.tell() <= dataset.max_bytes:
            block = stream.read(BYTES_PER_BLOCK)
            if not block:
                break
            digest.update(block)
    return digest.hexdigest()


def _take_earliest(table: Table, time_columns: list[int], count: int) -> tuple[Table, Ints]:
    """The `count` earliest rows, in the file's order and with times parsed, and their indices."""
    order = read_order(table, ParsedColumns(table, "."), time_columns)
    valid_rows(table, [order.check], drop=None)
    cells = table.cells.copy()
    if order.times is not None:
        cells[time_columns[0]] = pl.Series(order.times)
    rows = np.sort(order.positions[:count])
    return replace(table, cells=cells).take_rows(rows), rows


def _with_file_rows(data: LoadedData, file_rows: Ints) -> LoadedData:
    """Make `rows` refer to the whole file, of which only `file_rows` were assembled."""
    rows = file_rows[data.rows]
    if data.site_rows is data.rows:  # The sites are the demands.
        return replace(data, rows=rows, site_rows=rows.copy())
    return replace(data, rows=rows)
