"""The code that results depend on, which must be the same on disk and in every process."""

from algorithms.code_version import edited
from orchestrator.errors import InputError

COMPUTING = (
    "algorithms.catalog",
    "orchestrator.work.cells_job",
    "orchestrator.work.optimum_job",
    "orchestrator.work.recording_job",
)


def require_unedited() -> None:
    """Workers would run the new code, and this process knows only the old."""
    if files := edited(*COMPUTING):
        raise InputError(
            f"{files[0]} was edited after predofl was imported; restart Python to use the new code"
        )
