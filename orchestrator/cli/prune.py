"""The command `predofl prune`, which shrinks the cache of an output folder."""

from orchestrator.cli.common_options import FolderArgument


def prune(folder: FolderArgument = "results") -> None:
    """Drop from the cache what the current tables do not use."""
    from orchestrator.store import prune_cache
    from orchestrator.store.folder import Folder

    size_before, size_after = prune_cache.prune(Folder(folder))
    print(f"The cache went from {size_before} to {size_after}.")
