"""Write a sweep's grid, tables and manifest so that they always agree."""

import json
from contextlib import ExitStack
from datetime import UTC, datetime

import polars as pl

from algorithms.code_version import version
from orchestrator.content_keys import key_of
from orchestrator.store.batches_file import BATCHES_FILE
from orchestrator.store.build_tables import build_tables
from orchestrator.store.cache import Cache, to_parquet
from orchestrator.store.folder import Folder, blocks_of, key_of_blocks
from orchestrator.store.grid import Grid
from orchestrator.store.manifest import Manifest, read_manifest, write_manifest

GRID_FILE = "cache/grid.json"


def stored_grid(folder: Folder) -> Grid | None:
    """Read the grid of the folder's last sweep. Return None if it is missing or damaged."""
    try:
        return Grid.from_json(folder.read(GRID_FILE) or b"")
    except (ValueError, KeyError, TypeError):
        return None


def progress_counts(grid: Grid, tables: dict[str, pl.DataFrame]) -> Manifest:
    """Return the manifest's entries that say how much of the grid the tables hold."""
    cells = {"done": len(tables["runs"]), "total": grid.cell_count}
    optima = {"done": len(tables["optima"]), "total": len(grid.optima)}
    complete = cells["done"] == cells["total"] and optima["done"] == optima["total"]
    return {"complete": complete, "cells": cells, "optima": optima}


def publish(folder: Folder, grid: Grid, cache: Cache, description: Manifest, running: bool) -> None:
    """Write the grid, the tables and the manifest, unless the folder has them already.

    `description` has the manifest's entries on the sweep. While the manifest says `running`,
    readers build the tables from the cache, which is ahead of the tables' files.
    """
    grid_json = grid.to_json()
    code_version = version("orchestrator.store.build_tables")

    def inputs_key() -> str:
        return key_of(grid_json, cache.part_names(), code_version, json.dumps(description), running)

    with folder.lock(), ExitStack() as stack:
        if _is_up_to_date(folder, inputs_key()):
            return
        tables, batches = build_tables(grid, cache)
        files = {GRID_FILE: grid_json}
        for name, table in tables.items():
            files[f"{name}.parquet"] = to_parquet(table)
        batches_file = stack.enter_context(batches.as_parquet_file()) if batches else None

        # The manifest says "running" for as long as the files may disagree with each other.
        manifest = {"written": datetime.now(UTC).isoformat(timespec="seconds"), "running": True}
        manifest |= progress_counts(grid, tables) | description
        write_manifest(folder, manifest)
        for name, content in files.items():
            folder.write(name, content)
        file_keys = {name: key_of(content) for name, content in files.items()}
        if batches_file:
            file_keys[BATCHES_FILE] = key_of_blocks(blocks_of(batches_file))
            batches_file.seek(0)
            folder.write(BATCHES_FILE, batches_file)
        else:
            folder.delete(BATCHES_FILE)
        # Building the tables may have loaded the cache again, so the key is taken anew.
        manifest |= {"running": running, "inputs": inputs_key(), "files": file_keys}
        write_manifest(folder, manifest)


def _is_up_to_date(folder: Folder, inputs_key: str) -> bool:
    """Tell whether the folder's files were made from the same inputs, and are intact."""
    manifest = read_manifest(folder)
    if manifest is None or manifest.get("inputs") != inputs_key:
        return False
    file_keys = manifest["files"]
    return all(key_of_blocks(folder.read_blocks(name)) == key for name, key in file_keys.items())
