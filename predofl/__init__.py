"""A workbench for online facility location with predictions. Each name loads when first used."""

from typing import TYPE_CHECKING

import orchestrator

if TYPE_CHECKING:
    from orchestrator import InputError, Online, Results, WorkError, solve, sweep
else:
    __getattr__ = orchestrator.__getattr__

__all__ = ["InputError", "Online", "Results", "WorkError", "solve", "sweep"]


def __dir__() -> list[str]:
    return list(__all__)
