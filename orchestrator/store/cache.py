"""Everything ever computed in a folder, as immutable Parquet parts named by their content."""

import io
import re
import time

import polars as pl
import pyarrow as pa

from orchestrator.console import notice
from orchestrator.content_keys import key_of
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.folder import Folder
from orchestrator.work import cells_job as cells
from orchestrator.work import optimum_job as optimum
from orchestrator.work import recording_job as recording

SCHEMAS = {"optima": optimum.SCHEMA, "cells": cells.SCHEMA, **recording.SCHEMAS}
KEYS = {"optima": ["key"], "cells": CELL_KEY} | {name: ["key", "row"] for name in recording.SCHEMAS}

SECONDS_BETWEEN_WRITES = 1.0
MOST_PARTS = 256
SMALL_PART_ROWS = 50_000


class Cache:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._parts: dict[str, dict[str, pl.DataFrame]] = {kind: {} for kind in SCHEMAS}
        self._unwritten: dict[str, list[pa.Table]] = {kind: [] for kind in SCHEMAS}
        self._damaged: set[str] = set()
        self._written_at = time.monotonic()

    def load(self) -> None:
        """Catch up with the folder, to which other drivers may be writing."""
        for kind in SCHEMAS:
            while not self._load(kind):
                pass

    def rows(self, kind: str) -> pl.DataFrame:
        """One row for each key. If two drivers computed it, every reader takes the same one."""
        parts = [part for _, part in sorted(self._parts[kind].items())]
        empty = pl.DataFrame(pa.Table.from_batches([], SCHEMAS[kind]))
        frame = pl.concat([empty, *parts], how="diagonal_relaxed")
        return frame.unique(KEYS[kind], keep="first", maintain_order=True)

    def optima(self) -> dict[str, dict[str, object]]:
        return {row["key"]: row for row in self.rows("optima").iter_rows(named=True)}

    def state(self) -> list[list[str]]:
        return [sorted(parts) for parts in self._parts.values()]

    def add(self, kind: str, rows: pa.Table) -> None:
        self._unwritten[kind].append(rows)

    def flush(self, only_if_due: bool = False) -> None:
        if only_if_due and time.monotonic() - self._written_at < SECONDS_BETWEEN_WRITES:
            return
        for kind, tables in self._unwritten.items():
            if tables:
                self._write(kind, pl.DataFrame(pa.concat_tables(tables)))
                tables.clear()
                self._compact(kind)
        self._written_at = time.monotonic()

    def keep_only(self, kind: str, used: pl.DataFrame) -> None:
        """Drop the rows that match none of `used`. What is kept is written before any goes."""
        rows, old = self.rows(kind), set(self._parts[kind])
        kept = rows.join(used, on=used.columns, how="semi", maintain_order="left")
        if len(kept) < sum(map(len, self._parts[kind].values())):
            for name in old - ({self._write(kind, kept)} if len(kept) else set()):
                self._folder.delete(f"cache/{kind}/{name}")
                del self._parts[kind][name]

    def tidy(self) -> None:
        for path in self._damaged:
            self._folder.delete(path)
        for inside in ("", "cache", "figures", *(f"cache/{kind}" for kind in SCHEMAS)):
            self._folder.tidy(inside)

    def _load(self, kind: str) -> bool:
        """False if a part was merged into another while the folder was being read."""
        parts = {}
        for name in self._folder.names(f"cache/{kind}"):
            path = f"cache/{kind}/{name}"
            if name in self._parts[kind]:
                parts[name] = self._parts[kind][name]
            elif re.fullmatch(r"[0-9a-f]{24}\.parquet", name) and path not in self._damaged:
                if (content := self._folder.read(path)) is None:
                    if name not in self._folder.names(f"cache/{kind}"):
                        return False
                elif name == _name(content):
                    parts[name] = pl.read_parquet(content)
                else:
                    notice(
                        f"{self._folder.address_of(path)} is damaged; "
                        "a sweep computes its rows again"
                    )
                    self._damaged.add(path)
        self._parts[kind] = parts
        return True

    def _write(self, kind: str, frame: pl.DataFrame) -> str:
        content = to_parquet(frame)
        path = f"cache/{kind}/{(name := _name(content))}"
        self._folder.write(path, content)
        self._damaged.discard(path)
        self._parts[kind][name] = frame
        return name

    def _compact(self, kind: str) -> None:
        """Merge small parts, so that a sweep of days leaves hundreds of files, not millions."""
        parts = self._parts[kind]
        small = sorted(name for name, part in parts.items() if len(part) < SMALL_PART_ROWS)
        if len(small) > MOST_PARTS:
            merged = self._write(kind, pl.concat([parts[n] for n in small], how="diagonal_relaxed"))
            for name in set(small) - {merged}:
                self._folder.delete(f"cache/{kind}/{name}")
                del parts[name]


def to_parquet(frame: pl.DataFrame) -> bytes:
    frame.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


def _name(content: bytes) -> str:
    return f"{key_of(content)}.parquet"
