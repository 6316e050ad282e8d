"""End a sweep that no node can work on. Ray would wait for ever."""

from orchestrator.console import notice
from orchestrator.engine.health.node import Health, Node
from orchestrator.engine.health.node_monitor import no_route
from orchestrator.errors import WorkError

SECONDS_BEFORE_NOTICE = 2.0


class Watchdog:
    def __init__(self, wait: float) -> None:
        self._wait, self._told = wait, ""
        self._lacking_since: float | None = None

    def check(self, nodes: list[Node], memory: int, now: float) -> None:
        """`memory` is the least that any task under way has declared."""
        fit = [node for node in nodes if node.memory >= memory]
        if not fit:
            self._await_node(memory, now)
            return
        self._lacking_since, self._told = None, ""
        cut_off = [node for node in fit if node.health is Health.NO_ROUTE]
        if not all(node in cut_off or node.is_out_of_time(now) for node in fit):
            return
        if cut_off:
            raise WorkError(f"no node can work on the sweep. Node {no_route(cut_off[0])}")
        raise WorkError(
            f"Ray's workers did not start within {self._wait:g} s. Check that `python -c "
            '"import ray"` works on every node and that the nodes share one token, or allow '
            "longer with --wait"
        )

    def _await_node(self, memory: int, now: float) -> None:
        if self._lacking_since is None:
            self._lacking_since = now
        waited = now - self._lacking_since
        need = f"a CPU and {memory / 2**30:.1f} GiB of memory" if memory else "a CPU"
        if waited > self._wait:
            raise WorkError(
                f"no node of the cluster has {need}; add one, or allow longer with --wait"
            )
        if waited >= SECONDS_BEFORE_NOTICE and self._told != need:
            self._told = need
            notice(f"No node of the cluster has {need}. Waiting {self._wait:g} s for one to join.")
