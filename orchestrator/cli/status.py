"""The command `predofl status`, which says how far a sweep has come."""

from orchestrator.cli.common_options import FolderArgument


def status(folder: FolderArgument = "results") -> None:
    """Say how far a sweep has come, and what failed."""
    from orchestrator.api.results import Results
    from orchestrator.engine.scheduling.failures import lines_by_cause
    from orchestrator.store.folder import Folder
    from orchestrator.store.prune_cache import cache_size

    results = Results(folder)
    manifest = results.manifest
    if manifest["complete"]:
        print("This sweep is complete.")
    for caveat in results.caveats:
        print(caveat)
    for name in ("optima", "cells"):
        print(f"{name}: {manifest[name]['done']:,} of {manifest[name]['total']:,}")
    print(f"cache: {cache_size(Folder(folder))}")
    if manifest["running"]:
        print("It is still running, or was killed; then the same command carries on.")
    if manifest["failures"]:
        print("Failed:", *lines_by_cause(manifest["failures"]), sep="\n")
