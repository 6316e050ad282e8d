"""The cache of an output folder, which holds everything ever computed in it.

Each kind of row (optima, cells, maps, phases) has a subfolder of `cache/`. Rows are stored there in
parts: Parquet files that never change, and are named by their content.
"""

import io
import re
import time
from collections.abc import Iterable

import polars as pl
import pyarrow as pa

from orchestrator.console import notice
from orchestrator.content_keys import key_of
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.folder import Folder
from orchestrator.work import cells_job, optimum_job, recording_job

SCHEMAS = {"optima": optimum_job.SCHEMA, "cells": cells_job.SCHEMA, **recording_job.SCHEMAS}
KEY_COLUMNS = {
    "optima": ["key"],
    "cells": CELL_KEY,
    **{kind: ["key", "row"] for kind in recording_job.SCHEMAS},
}
PART_NAME = re.compile(r"[0-9a-f]{24}\.parquet")

SECONDS_BETWEEN_WRITES = 1.0
MAX_SMALL_PARTS = 256
SMALL_PART_ROWS = 50_000


class Cache:
    """A copy in memory of a folder's cache, and the rows that are waiting to be written to it."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._parts: dict[str, dict[str, pl.DataFrame]] = {kind: {} for kind in SCHEMAS}
        self._unwritten: dict[str, list[pa.Table]] = {kind: [] for kind in SCHEMAS}
        self._damaged_paths: set[str] = set()
        self._last_write_time = time.monotonic()

    def load(self, kinds: Iterable[str] = SCHEMAS) -> None:
        """Catch up with the folder, to which other drivers may be writing."""
        for kind in kinds:
            while not self._try_to_load(kind):
                pass

    def rows(self, kind: str) -> pl.DataFrame:
        """Return one row for each key. If two drivers computed it, all readers take the same."""
        parts = [self._parts[kind][name] for name in sorted(self._parts[kind])]
        empty = pl.DataFrame(pa.Table.from_batches([], SCHEMAS[kind]))
        frame = pl.concat([empty, *parts], how="diagonal_relaxed")
        return frame.unique(KEY_COLUMNS[kind], keep="first", maintain_order=True)

    def optima(self) -> dict[str, dict[str, object]]:
        """Return the row of each optimum, by key."""
        return {row["key"]: row for row in self.rows("optima").iter_rows(named=True)}

    def part_names(self) -> list[list[str]]:
        """List the parts of each kind. Their names identify all that the cache holds."""
        return [sorted(parts) for parts in self._parts.values()]

    def add(self, kind: str, rows: pa.Table) -> None:
        """Queue rows for the next `flush`."""
        self._unwritten[kind].append(rows)

    def flush(self, only_if_due: bool = False) -> None:
        """Write the queued rows. With `only_if_due`, do nothing if the last flush was just now."""
        if only_if_due and time.monotonic() - self._last_write_time < SECONDS_BETWEEN_WRITES:
            return
        for kind, tables in self._unwritten.items():
            if tables:
                self._write_part(kind, pl.DataFrame(pa.concat_tables(tables)))
                tables.clear()
                self._merge_small_parts(kind)
        self._last_write_time = time.monotonic()

    def keep_only(self, kind: str, used_keys: pl.DataFrame) -> None:
        """Drop the rows that match no row of `used_keys`."""
        parts = self._parts[kind]
        kept = self.rows(kind).join(
            used_keys, on=used_keys.columns, how="semi", maintain_order="left"
        )
        if len(kept) < sum(len(part) for part in parts.values()):
            self._replace_parts(kind, list(parts), kept)

    def tidy(self) -> None:
        """Delete damaged parts, and the unfinished writes of killed sweeps."""
        for path in self._damaged_paths:
            self._folder.delete(path)
        for subfolder in ("", "cache", "figures", *(f"cache/{kind}" for kind in SCHEMAS)):
            self._folder.delete_abandoned_writes(subfolder)

    def _try_to_load(self, kind: str) -> bool:
        """Read the new parts. Return False if another driver merged one away in the meantime."""
        subfolder = f"cache/{kind}"
        parts = {}
        for name in self._folder.names(subfolder):
            if name in self._parts[kind]:
                parts[name] = self._parts[kind][name]
                continue
            path = f"{subfolder}/{name}"
            if not PART_NAME.fullmatch(name) or path in self._damaged_paths:
                continue
            content = self._folder.read(path)
            if content is None:
                if name not in self._folder.names(subfolder):
                    return False
            elif name == _part_name(content):
                parts[name] = pl.read_parquet(content)
            else:
                address = self._folder.address_of(path)
                notice(f"{address} is damaged; a sweep computes its rows again")
                self._damaged_paths.add(path)
        self._parts[kind] = parts
        return True

    def _write_part(self, kind: str, rows: pl.DataFrame) -> str:
        content = to_parquet(rows)
        name = _part_name(content)
        path = f"cache/{kind}/{name}"
        self._folder.write(path, content)
        self._damaged_paths.discard(path)
        self._parts[kind][name] = rows
        return name

    def _merge_small_parts(self, kind: str) -> None:
        """Merge small parts, so that a sweep of days leaves hundreds of files, not millions."""
        parts = self._parts[kind]
        small_names = sorted(name for name, part in parts.items() if len(part) < SMALL_PART_ROWS)
        if len(small_names) > MAX_SMALL_PARTS:
            merged = pl.concat([parts[name] for name in small_names], how="diagonal_relaxed")
            self._replace_parts(kind, small_names, merged)

    def _replace_parts(self, kind: str, old_names: list[str], rows: pl.DataFrame) -> None:
        """Replace some parts with one that holds `rows`. It is written before any is deleted."""
        new_name = self._write_part(kind, rows) if len(rows) else None
        for name in old_names:
            if name != new_name:
                self._folder.delete(f"cache/{kind}/{name}")
                del self._parts[kind][name]


def to_parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def _part_name(content: bytes) -> str:
    return f"{key_of(content)}.parquet"
