"""From a spec to its figures. The public names are those of `predofl`, each loaded when used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from orchestrator.package_name_clash import share_the_name

if TYPE_CHECKING:
    from orchestrator.api.online import Online
    from orchestrator.api.results import Results
    from orchestrator.api.solve import solve
    from orchestrator.api.sweep import sweep
    from orchestrator.errors import InputError, WorkError

__all__ = ["InputError", "Online", "Results", "WorkError", "solve", "sweep"]

_MODULES = {
    "InputError": "errors",
    "WorkError": "errors",
    "Results": "api.results",
    "Online": "api.online",
    "solve": "api.solve",
    "sweep": "api.sweep",
}

share_the_name()


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
