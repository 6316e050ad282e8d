"""Read an output folder, finished or not, as it was at one moment."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from copy import deepcopy

import polars as pl

from orchestrator.errors import InputError
from orchestrator.store.batches_file import BatchesFile, BatchesSource, NoBatches
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import Manifest, read_manifest, require_manifest

TABLES = ("runs", "optima", "summary", "maps", "phases")
MAX_READ_ATTEMPTS = 3


class FolderChanged(InputError):
    """Another sweep has written to a folder that was being read."""


class ResultsReader:
    """The manifest and tables of an output folder.

    It reads the bytes of all `TABLES` at once, so a later sweep cannot change what it shows. The
    table `batches` can be too large for that, and is read with `scan_batches`.
    """

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self._tables: dict[str, pl.DataFrame] = {}
        with folder.lock():
            self._stored_manifest, self._parquet_bytes, batches = _read_snapshot(folder)
            self._batches: BatchesSource | None = batches
            self.manifest = deepcopy(self._stored_manifest)
            if self.manifest["running"]:
                self._build_tables_from_cache()

    @property
    def partial(self) -> str | None:
        """A sentence that says how much of the sweep is done, or None if it is complete."""
        if self.manifest["complete"]:
            return None
        cells = self.manifest["cells"]
        return f"This sweep is partial: {cells['done']:,} of {cells['total']:,} cells are done."

    @property
    def left_out(self) -> list[str]:
        """A sentence for each data set of the spec that the tables lack."""
        names = self.manifest.get("left_out", [])
        return [f"{name} was left out: its data was not at hand." for name in names]

    def data_warnings(self, datasets: Container[str] | None = None) -> list[str]:
        """Return a sentence for each data set whose data is not the verified one.

        If `datasets` is given, only the data sets of those names count.
        """
        return [f"{name}: {caveat}." for name, caveat in self.data_caveats(datasets)]

    def data_caveats(self, datasets: Container[str] | None = None) -> list[tuple[str, str]]:
        """Return the name and the caveat of each data set that `data_warnings` speaks of."""
        caveats = [
            (entry["name"], entry["caveat"])
            for entry in self.manifest.get("datasets", [])
            if entry.get("caveat") and (datasets is None or entry["name"] in datasets)
        ]
        return list(dict.fromkeys(caveats))

    def has(self, name: str) -> bool:
        return name in self._tables or name in self._parquet_bytes

    def table(self, name: str) -> pl.DataFrame:
        if name not in self._tables:
            address = self.folder.address_of(f"{name}.parquet")
            if name not in self._parquet_bytes:
                raise InputError(f"{address} is missing; run the sweep to write it")
            try:
                self._tables[name] = pl.read_parquet(self._parquet_bytes[name])
            except pl.exceptions.PolarsError:
                raise InputError(f"{address} is damaged; run the sweep to write it again") from None
        return self._tables[name]

    @property
    def has_batches(self) -> bool:
        """Whether the sweep has the table `batches`, which those of earlier releases lack."""
        return self._batches is not None

    @contextmanager
    def scan_batches(self) -> Iterator[pl.LazyFrame]:
        """Give the table `batches` as a lazy frame, to be collected within the `with` block.

        It raises `NoBatches` if the table of this very sweep cannot be had.
        """
        if self._batches is None:
            raise NoBatches(
                f"{self.folder.address} has no table batches, since an earlier release of predofl "
                "made it; run the sweep again to compute the table"
            )
        with self._batches.as_parquet_file() as file:
            yield pl.scan_parquet(file)

    def require_unchanged(self) -> None:
        """Raise if the folder has changed. Call this before writing figures of these tables."""
        if read_manifest(self.folder) != self._stored_manifest:
            raise FolderChanged(
                f"{self.folder.address} has changed since these results were read from it, so "
                "their figures do not belong there; open it again to draw what it holds now"
            )

    def _build_tables_from_cache(self) -> None:
        """A sweep that is running, or was killed, has more in its cache than in its tables."""
        from orchestrator.store.build_tables import build_tables
        from orchestrator.store.cache import Cache
        from orchestrator.store.write_results import progress_counts, stored_grid

        if grid := stored_grid(self.folder):
            cache = Cache(self.folder)
            cache.load()
            self._tables, self._batches = build_tables(grid, cache)
            self.manifest |= progress_counts(grid, self._tables)


def _read_snapshot(folder: Folder) -> tuple[Manifest, dict[str, bytes], BatchesFile | None]:
    """Read the manifest, and the bytes of the tables that belong to it.

    S3 has no lock. But a sweep writes its manifest before its tables and again after them, so the
    tables have not changed if the manifest has not.
    """
    for _ in range(MAX_READ_ATTEMPTS):
        manifest = require_manifest(folder)
        files = {name: folder.read(f"{name}.parquet") for name in TABLES}
        batches = BatchesFile.of(folder, manifest)
        if read_manifest(folder) == manifest:
            return manifest, {name: raw for name, raw in files.items() if raw is not None}, batches
    raise FolderChanged(f"{folder.address} kept changing while it was read; try again")
