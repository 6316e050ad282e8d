"""Read an output folder, finished or not, as it was at one moment."""

from collections.abc import Container
from copy import deepcopy

import polars as pl

from orchestrator.errors import InputError
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import FILE, Manifest, read_manifest

TABLES = "runs", "optima", "summary", "maps", "phases"
ATTEMPTS = 3


class FolderChanged(InputError):
    """Another sweep has written to a folder that was being read."""


class ResultsReader:
    """It takes every table's bytes at once, so a later sweep cannot change what it shows."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self._tables: dict[str, pl.DataFrame] = {}
        with folder.lock():
            self._stored, self._files = _snapshot(folder)
            self.manifest = deepcopy(self._stored)
            if self.manifest["running"]:
                self._catch_up()

    @property
    def partial(self) -> str | None:
        """What to tell whoever looks at results that are not all there."""
        if self.manifest["complete"]:
            return None
        done, total = self.manifest["cells"]["done"], self.manifest["cells"]["total"]
        return f"This sweep is partial: {done:,} of {total:,} cells are done."

    @property
    def left_out(self) -> list[str]:
        """A sentence for each data set of the spec that the tables lack."""
        names = self.manifest.get("left_out", [])
        return [f"{name} was left out: its data was not at hand." for name in names]

    def data_warnings(self, datasets: Container[str] | None = None) -> list[str]:
        """A sentence for each of these data sets, or of all, that is not the verified one."""
        said = (
            f"{entry['name']}: {entry['caveat']}."
            for entry in self.manifest.get("datasets", [])
            if entry.get("caveat") and (datasets is None or entry["name"] in datasets)
        )
        return list(dict.fromkeys(said))

    def has(self, name: str) -> bool:
        return name in self._tables or name in self._files

    def table(self, name: str) -> pl.DataFrame:
        if name not in self._tables:
            where = self.folder.address_of(f"{name}.parquet")
            if name not in self._files:
                raise InputError(f"{where} is missing; run the sweep to write it")
            try:
                self._tables[name] = pl.read_parquet(self._files[name])
            except pl.exceptions.PolarsError:
                raise InputError(f"{where} is damaged; run the sweep to write it again") from None
        return self._tables[name]

    def require_unchanged(self) -> None:
        """For whoever is about to put something made from these tables into their folder."""
        if read_manifest(self.folder) != self._stored:
            raise FolderChanged(
                f"{self.folder.address} has changed since these results were read from it, so "
                "their figures do not belong there; open it again to draw what it holds now"
            )

    def _catch_up(self) -> None:
        """A sweep that is running, or was killed, has more in its cache than in its tables."""
        from orchestrator.store.build_tables import build_tables
        from orchestrator.store.cache import Cache
        from orchestrator.store.write_results import counts, stored_grid

        if grid := stored_grid(self.folder):
            cache = Cache(self.folder)
            cache.load()
            self._tables = build_tables(grid, cache)
            self.manifest |= counts(grid, self._tables)


def _snapshot(folder: Folder) -> tuple[Manifest, dict[str, bytes]]:
    """S3 has no lock. But a sweep writes its manifest before its tables, and again after them."""
    for _ in range(ATTEMPTS):
        if (manifest := read_manifest(folder)) is None:
            raise InputError(f"{folder.address} holds no sweep: it has no {FILE}")
        files = {name: folder.read(f"{name}.parquet") for name in TABLES}
        if read_manifest(folder) == manifest:
            return manifest, {name: raw for name, raw in files.items() if raw is not None}
    raise FolderChanged(f"{folder.address} kept changing while it was read; try again")
