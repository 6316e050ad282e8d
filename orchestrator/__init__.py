"""From a spec to its figures. The public names are those of `predofl`, each loaded when used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from orchestrator.package_name_clash import share_package_name

if TYPE_CHECKING:
    from algorithms.instances.instance import History
    from algorithms.instances.sites import Sites
    from algorithms.online.running.live_run import Decision
    from algorithms.online.running.plugin_adapter import Request
    from algorithms.online.running.plugin_facilities import Facilities
    from algorithms.predictors.plugin_instance import Instance
    from orchestrator.api.online import Online
    from orchestrator.api.results import Results
    from orchestrator.api.solution import Solution
    from orchestrator.api.solve import solve
    from orchestrator.api.study import Study
    from orchestrator.api.sweep import sweep
    from orchestrator.api.trace import Trace
    from orchestrator.api.worst import worst
    from orchestrator.errors import InputError, WorkError

__all__ = [
    "Decision",
    "Facilities",
    "History",
    "InputError",
    "Instance",
    "Online",
    "Request",
    "Results",
    "Sites",
    "Solution",
    "Study",
    "Trace",
    "WorkError",
    "solve",
    "sweep",
    "worst",
]

_DEFINED_IN = {
    "Decision": "algorithms.online.running.live_run",
    "Facilities": "algorithms.online.running.plugin_facilities",
    "History": "algorithms.instances.instance",
    "InputError": "orchestrator.errors",
    "Instance": "algorithms.predictors.plugin_instance",
    "Online": "orchestrator.api.online",
    "Request": "algorithms.online.running.plugin_adapter",
    "Results": "orchestrator.api.results",
    "Sites": "algorithms.instances.sites",
    "Solution": "orchestrator.api.solution",
    "Study": "orchestrator.api.study",
    "Trace": "orchestrator.api.trace",
    "WorkError": "orchestrator.errors",
    "solve": "orchestrator.api.solve",
    "sweep": "orchestrator.api.sweep",
    "worst": "orchestrator.api.worst",
}

share_package_name()


def __getattr__(name: str) -> Any:
    if name not in _DEFINED_IN:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_DEFINED_IN[name]), name)
