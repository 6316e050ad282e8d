"""The cache's size, and dropping from it what the current tables do not use."""

import polars as pl

from orchestrator.errors import InputError
from orchestrator.store.cache import SCHEMAS, Cache
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import FILE, read_manifest
from orchestrator.store.write_results import GRID, stored_grid


def cache_size(folder: Folder) -> str:
    count = sum(folder.size(f"cache/{kind}") for kind in SCHEMAS)
    return f"{count / 1e6:,.1f} MB" if count >= 1e6 else f"{count / 1e3:,.1f} kB"


def prune(folder: Folder) -> tuple[str, str]:
    """The cache's size before and after."""
    with folder.lock():
        if (manifest := read_manifest(folder)) is None:
            raise InputError(f"{folder.address} holds no sweep: it has no {FILE}")
        if manifest["running"]:
            raise InputError(
                f"the sweep in {folder.address} is still running, or was killed; finish it first"
            )
        if (grid := stored_grid(folder)) is None:
            raise InputError(
                f"{folder.address_of(GRID)} is missing or damaged, so nothing says what the "
                "tables use; run the sweep to write it"
            )
        before, cache = cache_size(folder), Cache(folder)
        cache.load()
        optima = cache.optima()
        keys = [entry.key for entry in grid.optima]
        keys += [grid.recording_key(recording, optima) for recording in grid.recordings]
        others = pl.DataFrame({"key": keys}, {"key": pl.String})
        for kind in SCHEMAS:
            cache.keep_only(
                kind, grid.cells(optima).select(CELL_KEY) if kind == "cells" else others
            )
        cache.tidy()
        return before, cache_size(folder)
