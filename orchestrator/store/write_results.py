"""Write a sweep's tables and manifest so that they always agree."""

import json
from datetime import UTC, datetime

import polars as pl

from algorithms.code_version import version
from orchestrator.content_keys import key_of
from orchestrator.store.build_tables import NAMES, build_tables
from orchestrator.store.cache import Cache, to_parquet
from orchestrator.store.folder import Folder
from orchestrator.store.grid import Grid
from orchestrator.store.manifest import Manifest, read_manifest, write_manifest

GRID = "cache/grid.json"


def stored_grid(folder: Folder) -> Grid | None:
    try:
        return Grid.from_json(folder.read(GRID) or b"")
    except (ValueError, KeyError, TypeError):
        return None


def counts(grid: Grid, tables: dict[str, pl.DataFrame]) -> Manifest:
    cells = {"done": len(tables["runs"]), "total": grid.cell_count}
    optima = {"done": len(tables["optima"]), "total": len(grid.optima)}
    complete = all(count["done"] == count["total"] for count in (cells, optima))
    return {"complete": complete, "cells": cells, "optima": optima}


def publish(folder: Folder, grid: Grid, cache: Cache, about: Manifest, running: bool) -> None:
    """While `running`, readers go to the cache, which is ahead of the tables."""
    raw_grid = grid.to_json()
    code = version("orchestrator.store.build_tables")
    inputs = key_of(raw_grid, cache.state(), code, json.dumps(about), running)
    with folder.lock():
        earlier = read_manifest(folder) or {}
        if earlier.get("inputs") == inputs and earlier["files"] == _digests(folder, earlier):
            return
        tables = build_tables(grid, cache)
        files = {GRID: raw_grid} | {f"{name}.parquet": to_parquet(tables[name]) for name in NAMES}
        manifest = {"written": datetime.now(UTC).isoformat(timespec="seconds"), "running": True}
        manifest |= counts(grid, tables) | about
        write_manifest(folder, manifest)
        for name, content in files.items():
            folder.write(name, content)
        digests = {name: key_of(content) for name, content in files.items()}
        write_manifest(folder, manifest | {"running": running, "inputs": inputs, "files": digests})


def _digests(folder: Folder, manifest: Manifest) -> dict[str, str]:
    return {name: key_of(folder.read(name)) for name in manifest["files"]}
