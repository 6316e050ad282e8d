"""End a sweep that no node can work on. Ray would wait for ever."""

from orchestrator.console import notice
from orchestrator.engine.health.node import Health, Node
from orchestrator.engine.health.node_monitor import no_route_message
from orchestrator.errors import WorkError

SECONDS_BEFORE_NOTICE = 2.0
BYTES_PER_GIB = 2**30


class Watchdog:
    def __init__(self, wait_seconds: float) -> None:
        self._wait_seconds = wait_seconds
        self._waiting_for_node_since: float | None = None
        self._announced_need: str | None = None

    def check(self, nodes: list[Node], needed_memory: int | None, now: float) -> None:
        """Raise a WorkError if no node can run any of the sent tasks, and waiting has not helped.

        `needed_memory` is the fewest bytes that a sent task reserves, or None if one reserves none.
        """
        if needed_memory is not None:
            nodes = [node for node in nodes if node.memory >= needed_memory]
        if not nodes:
            self._wait_for_node(needed_memory, now)
            return
        self._waiting_for_node_since = None
        self._announced_need = None
        self._require_a_working_node(nodes, now)

    def _wait_for_node(self, needed_memory: int | None, now: float) -> None:
        if self._waiting_for_node_since is None:
            self._waiting_for_node_since = now
        seconds_waited = now - self._waiting_for_node_since
        if needed_memory is None:
            need = "a CPU"
        else:
            need = f"a CPU and {needed_memory / BYTES_PER_GIB:.1f} GiB of memory"
        if seconds_waited > self._wait_seconds:
            raise WorkError(
                f"no node of the cluster has {need}; add one, or allow longer with --wait"
            )
        if seconds_waited >= SECONDS_BEFORE_NOTICE and self._announced_need != need:
            self._announced_need = need
            notice(
                f"No node of the cluster has {need}. "
                f"Waiting {self._wait_seconds:g} s for one to join."
            )

    def _require_a_working_node(self, nodes: list[Node], now: float) -> None:
        for node in nodes:
            if node.health is not Health.NO_ROUTE and not node.is_out_of_time(now):
                return
        for node in nodes:
            if node.health is Health.NO_ROUTE:
                raise WorkError(f"no node can work on the sweep. Node {no_route_message(node)}")
        raise WorkError(
            f"Ray's workers did not start within {self._wait_seconds:g} s. Check that `python -c "
            '"import ray"` works on every node and that the nodes share one token, or allow '
            "longer with --wait"
        )
