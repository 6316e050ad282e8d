"""The nodes that have CPUs: which of them can be given work, and what the user is told of them."""

from ipaddress import ip_address
from typing import Any

import ray

from orchestrator.console import notice
from orchestrator.engine.health.node import LOOKS_BEFORE_SILENT, Health, Node


class Nodes:
    def __init__(self, wait: float) -> None:
        self._wait = wait
        self._drivers_id = ray.get_runtime_context().get_node_id()
        self._by_id: dict[str, Node] = {}
        self._changes = 0

    def get(self, node_id: str) -> Node | None:
        """None if Ray has declared the node dead, or if it has joined since the last look."""
        return self._by_id.get(node_id)

    def having(self, *healths: Health) -> list[Node]:
        return [node for node in self._by_id.values() if node.health in healths]

    def present(self) -> list[Node]:
        return [node for node in self._by_id.values() if node.health is not Health.LOST]

    def placement(self) -> dict[str, Any]:
        """Ray's options that keep a task away from bad nodes. Without a good node, any may try."""
        if not self._changes:
            return {}
        # Tasks with equal options share their requests for workers, and an earlier request may
        # hang on a bad node for minutes. A name that is no node's makes the options new.
        names = [f"change-{self._changes}"]
        if self.having(Health.GOOD):
            names += [node.id for node in self._by_id.values() if node.health is not Health.GOOD]
        return {
            "label_selector": {"ray.io/node-id": f"!in({','.join(names)})"},
            # By default Ray first asks a node that holds the task's data, even a bad one.
            "scheduling_strategy": "SPREAD",
        }

    def look(self, *, busy: set[str], are_tasks_waiting: bool, now: float) -> bool:
        """Catch up with the cluster, and return whether any node's health has changed.

        `busy` holds the ids of the nodes that run a task of this sweep.
        """
        alive = {entry["NodeID"]: entry for entry in ray.nodes() if entry["Alive"]}
        for node_id, entry in alive.items():
            if node_id not in self._by_id and entry["Resources"].get("CPU", 0) >= 1:
                self._by_id[node_id] = Node(entry, node_id == self._drivers_id, self._wait, now)

        has_changed = False
        workers = {node.id for node in self.having(Health.GOOD) if node.has_worked}
        for node in list(self._by_id.values()):
            if node.id in alive:
                health = node.examine(
                    is_unused=are_tasks_waiting and node.id not in busy,
                    have_others_worked=any(other != node.id for other in workers),
                    now=now,
                )
            else:
                health = Health.LOST
                del self._by_id[node.id]
            if health is not node.health:
                node.health, has_changed = health, True
                self._changes += 1
                self._announce(node)
        return has_changed

    def _announce(self, node: Node) -> None:
        match node.health:
            case Health.GOOD:
                notice(f"Node {node.name} answers now, and gets tasks again.")
            case Health.SILENT:
                notice(
                    f"Node {node.name} has not answered for {LOOKS_BEFORE_SILENT} s. The sweep "
                    "carries on, and gives it no more tasks for now."
                )
            case Health.LOST:
                notice(f"Lost node {node.name}. Its tasks run again, and the sweep carries on.")
            case Health.NO_WORKERS if self.having(Health.GOOD):
                notice(
                    f"Ray's workers have not started on node {node.name}. The sweep carries on "
                    "without it for now."
                )
            case Health.NO_ROUTE if self.having(Health.GOOD):
                notice(f"Node {no_route(node)}. The sweep carries on without that node.")


def no_route(node: Node) -> str:
    """Say that a node cannot reach the driver, and the likely cause."""
    address = ray.util.get_node_ip_address()
    fault = f"{node.name} cannot reach the driver at {address}"
    if ip_address(address).is_loopback:
        return (
            f"{fault}, which is a loopback address. Start Ray on the driver's node with "
            "--node-ip-address set to an address that the other nodes can reach"
        )
    return f"{fault}. Check that no firewall or missing route keeps it from that machine's ports"
