"""Leave out the processes, messages and handlers that `ray.init` has no option to leave out.

Each patch replaces a private part of Ray, and is skipped where that part is missing.
"""

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Any
from unittest.mock import Mock, patch

UNNEEDED_START_METHODS = ["start_api_server", "start_monitor", "start_log_monitor"]

IDLE_AGENT_COMMAND = 'sh -c "read line" agent'
"""This stands in for an agent. It only waits for its node to end, which closes its input."""

AGENT_FLAGS = {"--dashboard_agent_command", "--runtime_env_agent_command"}
AGENT_PORTS = ["METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN", "RUNTIME_ENV_AGENT"]
"""A node waits until its agents have announced each of these ports."""

NO_PORT = -1
"""Ray takes this port number to mean that there is no port."""


@contextmanager
def without_unneeded_processes() -> Iterator[None]:
    """Make a local Ray start more quickly, without its API server, monitors and agents."""
    with ExitStack() as stack:
        for name in UNNEEDED_START_METHODS:
            stack.enter_context(patched(f"ray._private.node.Node.{name}", lambda _: Mock()))
        stack.enter_context(patched("ray._private.services.start_ray_process", _without_agents))
        # This spares a slow import, whose result only the agents need.
        dashboard_check = "ray._private.utils.get_dashboard_dependency_error"
        stack.enter_context(patched(dashboard_check, lambda _: ImportError))
        yield


def without_rays_error_messages() -> AbstractContextManager[None]:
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
def patched(name: str, make_replacement: Callable[[Any], object]) -> Iterator[None]:
    """Replace the object with this dotted name, if it exists, by `make_replacement(original)`."""
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError):
            original = pkgutil.resolve_name(name)
            stack.enter_context(patch(name, make_replacement(original)))
        yield


def _without_agents(start_process: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap Ray's function that starts a process, so that a node's agents do nothing.

    The agents serve the dashboard and runtime environments, and a local sweep has neither.
    """

    def start(command: list[str], *arguments: Any, **options: Any) -> Any:
        flags = dict(word.split("=", 1) for word in command if "=" in word)
        if AGENT_FLAGS.issubset(flags):
            with suppress(ImportError, AttributeError, KeyError, TypeError):
                _announce_no_agent_ports(flags)
                idle_agents = [f"{flag}={IDLE_AGENT_COMMAND}" for flag in sorted(AGENT_FLAGS)]
                command = [*command, *idle_agents]
        return start_process(command, *arguments, **options)

    return start


def _announce_no_agent_ports(flags: dict[str, str]) -> None:
    """Tell the node that starts with these flags not to wait for its agents' ports."""
    raylet = pkgutil.resolve_name("ray._raylet")
    port_names = [getattr(raylet, f"{port}_PORT_NAME") for port in AGENT_PORTS]
    for port_name in port_names:
        raylet.persist_port(flags["--session_dir"], flags["--node_id"], port_name, NO_PORT)
