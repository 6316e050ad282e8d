"""Leave out the processes, messages and handlers that `ray.init` has no setting to leave out.

Each shortcut patches a private part of Ray, and is skipped where that part is missing.
"""

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Any
from unittest.mock import Mock, patch

UNNEEDED = ["start_api_server", "start_monitor", "start_log_monitor"]

IDLE = 'sh -c "read line" agent'
"""An agent that only waits for its node to end, which closes its input."""

AGENTS = {"--dashboard_agent_command", "--runtime_env_agent_command"}
PORTS = ["METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN", "RUNTIME_ENV_AGENT"]
"""A node waits for its agents to name each of these. -1 is Ray's word for none."""


@contextmanager
def lean() -> Iterator[None]:
    """Make a local Ray start more quickly."""
    with ExitStack() as stack:
        for name in UNNEEDED:
            stack.enter_context(patched(f"ray._private.node.Node.{name}", lambda _: Mock()))
        stack.enter_context(patched("ray._private.services.start_ray_process", _without_agents))
        # This spares a slow import, whose result only the agents need.
        missing = "ray._private.utils.get_dashboard_dependency_error"
        stack.enter_context(patched(missing, lambda _: ImportError))
        yield


def without_raw_messages() -> AbstractContextManager[None]:
    """Keep Ray's long accounts of dead workers and nodes off the output. The sweep has its own."""
    return patched("ray._private.worker.listen_error_messages", lambda _: Mock())


@contextmanager
def without_rays_signal_handlers() -> Iterator[None]:
    with (
        patched("ray._private.utils.set_sigterm_handler", lambda _: Mock()),
        patched("ray._private.ray_constants.RAY_DISABLE_FAILURE_SIGNAL_HANDLER", lambda _: True),
    ):
        yield


@contextmanager
def patched(name: str, change: Callable[[Any], object]) -> Iterator[None]:
    """Replace what has this dotted name by `change` of it, if it exists."""
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError):
            stack.enter_context(patch(name, change(pkgutil.resolve_name(name))))
        yield


def _without_agents(start_process: Callable[..., Any]) -> Callable[..., Any]:
    """The agents serve the dashboard and runtime environments, and a local sweep has neither."""

    def start(command: list[str], *more: Any, **options: Any) -> Any:
        flags = dict(word.split("=", 1) for word in command if "=" in word)
        if flags.keys() >= AGENTS:
            with suppress(ImportError, AttributeError, KeyError, TypeError):
                raylet = pkgutil.resolve_name("ray._raylet")
                for name in [getattr(raylet, f"{port}_PORT_NAME") for port in PORTS]:
                    raylet.persist_port(flags["--session_dir"], flags["--node_id"], name, -1)
                command = [*command, *(f"{agent}={IDLE}" for agent in sorted(AGENTS))]
        return start_process(command, *more, **options)

    return start
