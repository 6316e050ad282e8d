"""Measure the cache, and drop from it what the current tables do not use."""

import polars as pl

from orchestrator.errors import InputError
from orchestrator.store.cache import SCHEMAS, Cache
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.folder import Folder
from orchestrator.store.grid import Grid
from orchestrator.store.manifest import require_manifest
from orchestrator.store.write_results import GRID_FILE, stored_grid


def cache_size(folder: Folder) -> str:
    """Return the cache's size as text, such as "1.2 MB"."""
    byte_count = sum(folder.size(f"cache/{kind}") for kind in SCHEMAS)
    if byte_count >= 1e6:
        return f"{byte_count / 1e6:,.1f} MB"
    return f"{byte_count / 1e3:,.1f} kB"


def prune(folder: Folder) -> tuple[str, str]:
    """Drop the rows that the folder's grid does not use. Return the size before and after."""
    with folder.lock():
        grid = _grid_of_finished_sweep(folder)
        size_before = cache_size(folder)
        cache = Cache(folder)
        cache.load()
        optima = cache.optima()
        cell_keys = grid.cells(optima).select(CELL_KEY)
        keys = [entry.key for entry in grid.optima]
        keys += [grid.trace_key(trace, optima) for trace in grid.traces]
        optimum_and_trace_keys = pl.DataFrame({"key": keys}, schema={"key": pl.String})
        for kind in SCHEMAS:
            cache.keep_only(kind, cell_keys if kind == "cells" else optimum_and_trace_keys)
        cache.tidy()
        return size_before, cache_size(folder)


def _grid_of_finished_sweep(folder: Folder) -> Grid:
    if require_manifest(folder)["running"]:
        raise InputError(
            f"the sweep in {folder.address} is still running, or was killed; finish it first"
        )
    grid = stored_grid(folder)
    if grid is None:
        raise InputError(
            f"{folder.address_of(GRID_FILE)} is missing or damaged, so nothing says what the "
            "tables use; run the sweep to write it"
        )
    return grid
