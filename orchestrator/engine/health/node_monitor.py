"""Track the health of all nodes that have CPUs, and tell the user when it changes."""

from ipaddress import ip_address
from typing import Any

import ray

from orchestrator.console import notice
from orchestrator.engine.health.node import CHECKS_BEFORE_SILENT, Health, Node


class NodeMonitor:
    def __init__(self, wait_seconds: float) -> None:
        self._wait_seconds = wait_seconds
        self._driver_node_id = ray.get_runtime_context().get_node_id()
        self._nodes: dict[str, Node] = {}
        self._health_changes = 0

    def get(self, node_id: str) -> Node | None:
        """Return a node, or None if Ray has declared it dead or it joined after the last check."""
        return self._nodes.get(node_id)

    def with_health(self, health: Health) -> list[Node]:
        return [node for node in self._nodes.values() if node.health is health]

    def not_lost(self) -> list[Node]:
        return [node for node in self._nodes.values() if node.health is not Health.LOST]

    def placement_options(self) -> dict[str, Any]:
        """Return Ray's options that keep a task off bad nodes. If none is good, any may try."""
        if not self._health_changes:
            return {}
        # Tasks with equal options share their requests for workers, and an earlier request may
        # hang on a bad node for minutes. An id that is no node's makes the options new.
        excluded_ids = [f"change-{self._health_changes}"]
        if self.with_health(Health.GOOD):
            bad_nodes = [node for node in self._nodes.values() if node.health is not Health.GOOD]
            excluded_ids += [node.id for node in bad_nodes]
        return {
            "label_selector": {"ray.io/node-id": f"!in({','.join(excluded_ids)})"},
            # By default Ray first asks a node that holds the task's data, even a bad one.
            "scheduling_strategy": "SPREAD",
        }

    def check_health(self, *, busy_ids: set[str], are_tasks_waiting: bool, now: float) -> bool:
        """Check every node, and return whether the health of any has changed.

        `busy_ids` holds the ids of the nodes that run a task of this sweep.
        """
        alive_entries = {entry["NodeID"]: entry for entry in ray.nodes() if entry["Alive"]}
        self._add_new_nodes(alive_entries, now)
        working_ids = {node.id for node in self.with_health(Health.GOOD) if node.has_run_a_task}

        has_changed = False
        for node in list(self._nodes.values()):
            if node.id in alive_entries:
                health = node.check_health(
                    is_unused=are_tasks_waiting and node.id not in busy_ids,
                    have_others_run_tasks=any(other_id != node.id for other_id in working_ids),
                    now=now,
                )
            else:
                health = Health.LOST
                del self._nodes[node.id]
            if health is not node.health:
                node.health = health
                has_changed = True
                self._health_changes += 1
                self._announce_health(node)
        return has_changed

    def _add_new_nodes(self, entries: dict[str, dict[str, Any]], now: float) -> None:
        for node_id, entry in entries.items():
            if node_id not in self._nodes and entry["Resources"].get("CPU", 0) >= 1:
                self._nodes[node_id] = Node(
                    entry,
                    hosts_driver=node_id == self._driver_node_id,
                    wait_seconds=self._wait_seconds,
                    now=now,
                )

    def _announce_health(self, node: Node) -> None:
        match node.health:
            case Health.GOOD:
                notice(f"Node {node.name} answers now, and gets tasks again.")
            case Health.SILENT:
                notice(
                    f"Node {node.name} has not answered for {CHECKS_BEFORE_SILENT} s. The sweep "
                    "carries on, and gives it no more tasks for now."
                )
            case Health.LOST:
                notice(f"Lost node {node.name}. Its tasks run again, and the sweep carries on.")
            case Health.NO_WORKERS if self.with_health(Health.GOOD):
                notice(
                    f"Ray's workers have not started on node {node.name}. The sweep carries on "
                    "without it for now."
                )
            case Health.NO_ROUTE if self.with_health(Health.GOOD):
                notice(f"Node {no_route_message(node)}. The sweep carries on without that node.")


def no_route_message(node: Node) -> str:
    """Say that a node cannot reach the driver, and give the likely cause."""
    driver_address = ray.util.get_node_ip_address()
    fault = f"{node.name} cannot reach the driver at {driver_address}"
    if ip_address(driver_address).is_loopback:
        return (
            f"{fault}, which is a loopback address. Start Ray on the driver's node with "
            "--node-ip-address set to an address that the other nodes can reach"
        )
    return f"{fault}. Check that no firewall or missing route keeps it from that machine's ports"
