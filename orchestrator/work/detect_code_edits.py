"""Check that the code which computes results is the same on disk and in every process."""

from algorithms.code_version import edited, version
from orchestrator.errors import InputError

RESULT_MODULES = (
    "algorithms.catalog",
    "orchestrator.work.cells_job",
    "orchestrator.work.optimum_job",
    "orchestrator.work.trace_job",
)
"""Results depend on these modules, and on all that they import."""


def result_code_version() -> str:
    return version(*RESULT_MODULES)


def require_unedited() -> None:
    """Refuse a sweep after an edit: workers would run the new code, and the driver the old."""
    if files := edited(*RESULT_MODULES):
        raise InputError(
            f"{files[0]} was edited after predofl was imported; restart Python to use the new code"
        )


def require_unedited_on_worker() -> None:
    if files := edited(*RESULT_MODULES):
        raise RuntimeError(f"{files[0]} was edited while it was in use; start the sweep again")
