"""The cache of an output folder, which holds everything ever computed in it.

Each kind of row (optima, cells, maps, phases) has a subfolder of `cache/`. Rows are stored there in
parts: Parquet files that never change, and are named by their content. The cells' costs on
each batch can outweigh all the rest, so they stay in those files until they are asked for.
"""

import io
import re
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import polars as pl
import pyarrow as pa

from orchestrator.console import notice
from orchestrator.content_keys import key_of
from orchestrator.store.columns import BATCH_COSTS, CELL_KEY
from orchestrator.store.folder import Folder
from orchestrator.work import cells_job, optimum_job, trace_job

SCHEMAS = {"optima": optimum_job.SCHEMA, "cells": cells_job.SCHEMA, **trace_job.SCHEMAS}
KEY_COLUMNS = {
    "optima": ["key"],
    "cells": CELL_KEY,
    **{kind: ["key", "row"] for kind in trace_job.SCHEMAS},
}
PART_NAME = re.compile(r"[0-9a-f]{24}\.parquet")

SECONDS_BETWEEN_WRITES = 1.0
MAX_SMALL_PARTS = 256
SMALL_PART_BYTES = 6_000_000
MERGED_PART_BYTES = 24_000_000

CACHE_ROW = "cache row"
"""The column that numbers the rows of one kind, through all its parts in order of their names."""


class PartLost(Exception):
    """A part was merged away or damaged after it had been loaded. Load the cache again."""


class _Part(NamedTuple):
    rows: pl.DataFrame
    """Its rows, without the column `BATCH_COSTS`."""

    byte_count: int
    """The memory that its rows take with that column."""


class Cache:
    """A copy in memory of a folder's cache, and the rows that are waiting to be written to it."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._parts: dict[str, dict[str, _Part]] = {kind: {} for kind in SCHEMAS}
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
        return self.numbered_rows(kind).drop(CACHE_ROW)

    def numbered_rows(self, kind: str) -> pl.DataFrame:
        """Return `rows`, with the column `CACHE_ROW`."""
        parts = [self._parts[kind][name].rows for name in sorted(self._parts[kind])]
        empty = pl.DataFrame(pa.Table.from_batches([], SCHEMAS[kind]))
        frame = pl.concat([empty.drop(BATCH_COSTS, strict=False), *parts], how="diagonal_relaxed")
        frame = frame.with_row_index(CACHE_ROW)
        return frame.unique(KEY_COLUMNS[kind], keep="first", maintain_order=True)

    def batch_costs(self, cache_rows: pl.Series) -> Iterator[pl.DataFrame]:
        """Yield `CACHE_ROW` and `BATCH_COSTS` of these cells, reading one part at a time.

        The costs are null for the cells of a release that did not store them.
        """
        no_costs = pl.DataFrame(schema={BATCH_COSTS: pl.List(pl.Float64)})
        for name, (first_row, wanted) in self._locate("cells", cache_rows).items():
            if wanted.is_empty():
                continue
            rows = self._read_part("cells", name)
            if rows is None:
                raise PartLost
            rows = rows.with_row_index(CACHE_ROW, first_row)[wanted]
            yield pl.concat([no_costs, rows], how="diagonal").select(CACHE_ROW, BATCH_COSTS)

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
        kept = self.numbered_rows(kind).join(used_keys, on=used_keys.columns, how="semi")
        if len(kept) < sum(len(part.rows) for part in self._parts[kind].values()):
            places = self._locate(kind, kept[CACHE_ROW])
            self._merge_parts(kind, {name: rows for name, (_, rows) in places.items()})

    def tidy(self) -> None:
        """Delete damaged parts, and the unfinished writes of killed sweeps."""
        for path in self._damaged_paths:
            self._folder.delete(path)
        for subfolder in ("", "cache", "figures", *(f"cache/{kind}" for kind in SCHEMAS)):
            self._folder.delete_abandoned_writes(subfolder)

    def _locate(self, kind: str, cache_rows: pl.Series) -> dict[str, tuple[int, pl.Series]]:
        """Return each part's first `CACHE_ROW`, and the places in the part of these rows."""
        cache_rows = cache_rows.unique().sort()
        places = {}
        first_row = 0
        for name, part in sorted(self._parts[kind].items()):
            next_first_row = first_row + len(part.rows)
            start = cache_rows.search_sorted(first_row, side="left")
            stop = cache_rows.search_sorted(next_first_row, side="left")
            places[name] = (first_row, cache_rows[start:stop] - first_row)
            first_row = next_first_row
        return places

    def _try_to_load(self, kind: str) -> bool:
        """Read the new parts. Return False if another driver merged one away in the meantime."""
        subfolder = f"cache/{kind}"
        parts = {}
        for name in self._folder.names(subfolder):
            if name in self._parts[kind]:
                parts[name] = self._parts[kind][name]
                continue
            if not PART_NAME.fullmatch(name) or f"{subfolder}/{name}" in self._damaged_paths:
                continue
            rows = self._read_part(kind, name)
            if rows is not None:
                parts[name] = _part_in_memory(rows)
            elif name not in self._folder.names(subfolder):
                return False
        self._parts[kind] = parts
        return True

    def _read_part(self, kind: str, name: str) -> pl.DataFrame | None:
        """Read all of a part's columns. If it is gone or damaged, forget it and return None."""
        path = f"cache/{kind}/{name}"
        content = self._folder.read(path)
        if content is not None:
            if name == _part_name(content):
                return pl.read_parquet(content)
            notice(f"{self._folder.address_of(path)} is damaged; a sweep computes its rows again")
            self._damaged_paths.add(path)
        self._parts[kind].pop(name, None)
        return None

    def _write_part(self, kind: str, rows: pl.DataFrame) -> str:
        content = to_parquet(rows)
        name = _part_name(content)
        path = f"cache/{kind}/{name}"
        self._folder.write(path, content)
        self._damaged_paths.discard(path)
        # A worker's columns can share one buffer, so keeping any of `rows` would keep the costs.
        self._parts[kind][name] = _part_in_memory(pl.read_parquet(content))
        return name

    def _merge_small_parts(self, kind: str) -> None:
        """Merge small parts, so that a sweep of days leaves hundreds of files, not millions."""
        parts = self._parts[kind]
        small_names = sorted(name for name in parts if parts[name].byte_count < SMALL_PART_BYTES)
        if len(small_names) > MAX_SMALL_PARTS:
            self._merge_parts(kind, dict.fromkeys(small_names, slice(None)))

    def _merge_parts(self, kind: str, kept_rows: Mapping[str, pl.Series | slice]) -> None:
        """Replace the parts that `kept_rows` names with a few that hold those of their rows.

        All the new parts are written before any old one is deleted.
        """
        old_names = set()
        new_names = set()
        waiting: list[pl.DataFrame] = []
        for name, kept in kept_rows.items():
            rows = self._read_part(kind, name)
            if rows is None:
                continue
            old_names.add(name)
            rows = rows[kept]
            if not rows.is_empty():
                waiting.append(rows)
            if sum(frame.estimated_size() for frame in waiting) >= MERGED_PART_BYTES:
                new_names.add(self._write_part(kind, pl.concat(waiting, how="diagonal_relaxed")))
                waiting = []
        if waiting:
            new_names.add(self._write_part(kind, pl.concat(waiting, how="diagonal_relaxed")))
        for name in old_names - new_names:
            self._folder.delete(f"cache/{kind}/{name}")
            del self._parts[kind][name]


def _part_in_memory(rows: pl.DataFrame) -> _Part:
    return _Part(rows.drop(BATCH_COSTS, strict=False), int(rows.estimated_size()))


def to_parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def _part_name(content: bytes) -> str:
    return f"{key_of(content)}.parquet"
