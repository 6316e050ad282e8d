"""Judge the health of one node.

The driver checks every node once a second, and has three kinds of evidence. A report from a task
shows that all is well. A ping shows that the node answers. A probe, which is a tiny task, shows
that the node can start a worker, and that the worker can reach the driver.
"""

from enum import Enum, auto
from typing import Any

import ray

from orchestrator.engine.health.node_commands import send_probe
from orchestrator.engine.health.ping import Pinger

# These count the health checks since a node last answered.
CHECKS_BEFORE_NODE_PING = 2
CHECKS_BEFORE_SILENT = 10
CHECKS_BEFORE_LOST = 60

MAX_SECONDS_BEFORE_FIRST_PROBE = 10.0
SECONDS_TO_START_WORKER = 30.0
FAILED_PROBES_BEFORE_NO_ROUTE = 2


class Health(Enum):
    GOOD = auto()
    SILENT = auto()
    """The node has not answered for some seconds. Its tasks may still come back."""

    LOST = auto()
    """The node has not answered for a minute, or Ray has declared it dead."""

    NO_WORKERS = auto()
    """Ray's workers do not start on the node."""

    NO_ROUTE = auto()
    """The node's workers start, but cannot reach the driver."""


class Node:
    def __init__(
        self, entry: dict[str, Any], *, hosts_driver: bool, wait_seconds: float, now: float
    ) -> None:
        """`entry` is the node's entry in `ray.nodes()`, and `wait_seconds` is the user's --wait."""
        self.id: str = entry["NodeID"]
        self.address: str = entry["NodeManagerAddress"]
        self.name = f"{entry['NodeManagerHostname']} ({self.address})"
        self.cpus = int(entry["Resources"].get("CPU", 0))
        self.memory = int(entry["Resources"].get("memory", 0))
        self.health = Health.GOOD
        self.has_run_a_task = False
        self._hosts_driver = hosts_driver
        self._pinger = Pinger(
            self.address,
            entry["NodeManagerPort"],
            checks_before_ping=CHECKS_BEFORE_NODE_PING,
            is_reachable=hosts_driver,
        )

        # The time before the first probe and the time allowed for a probe add up to --wait.
        seconds_before_first_probe = min(MAX_SECONDS_BEFORE_FIRST_PROBE, wait_seconds / 2)
        self._max_probe_seconds = wait_seconds - seconds_before_first_probe
        self._seconds_between_probes = wait_seconds / 2
        self._pending_probe: Any | None = None
        self._probe_sent_at = now
        self._next_probe_at = now + seconds_before_first_probe
        self._failed_probes = 0

    @property
    def is_reachable(self) -> bool:
        """Whether the driver's pings are known to get through to this node."""
        return self._pinger.is_reachable

    def record_task_report(self, now: float) -> None:
        """Note that a task has reported from this node, which shows that all is well with it."""
        self.has_run_a_task = True
        self._pinger.silent_checks = 0
        self._failed_probes = 0
        self._end_probe(now)

    def check_health(self, *, is_unused: bool, have_others_run_tasks: bool, now: float) -> Health:
        """Ping and probe the node where that is due, and return its health.

        A node is unused if it runs none of the sweep's tasks although some are waiting to start.
        """
        if not self._hosts_driver:
            self._pinger.check()
        silent_checks = self._pinger.silent_checks
        if silent_checks >= CHECKS_BEFORE_SILENT:
            self._pending_probe = None
            return Health.LOST if silent_checks >= CHECKS_BEFORE_LOST else Health.SILENT

        self._collect_probe(now)
        self._send_probe_if_due(is_unused, now)
        if self._failed_probes >= FAILED_PROBES_BEFORE_NO_ROUTE:
            return Health.NO_ROUTE
        is_slow_to_start = self._has_probe_older_than(SECONDS_TO_START_WORKER, now)
        if (is_slow_to_start and have_others_run_tasks) or self.is_out_of_time(now):
            return Health.NO_WORKERS
        return Health.GOOD

    def is_out_of_time(self, now: float) -> bool:
        """Return whether the node has had all of --wait to start a worker, and has started none."""
        return self._has_probe_older_than(self._max_probe_seconds, now)

    def _has_probe_older_than(self, seconds: float, now: float) -> bool:
        return self._pending_probe is not None and now - self._probe_sent_at > seconds

    def _collect_probe(self, now: float) -> None:
        """Take the result of the pending probe, if there is one and it has finished."""
        if self._pending_probe is None:
            return
        finished, _ = ray.wait([self._pending_probe], timeout=0)
        if not finished:
            return
        try:
            has_passed = ray.get(self._pending_probe)
        except ray.exceptions.RayError:
            has_passed = True  # A worker started. Real tasks will report what is wrong.
        if has_passed:
            self._failed_probes = 0
        else:
            self._failed_probes += 1
        self._end_probe(now)

    def _end_probe(self, now: float) -> None:
        self._pending_probe = None
        self._next_probe_at = now + self._seconds_between_probes

    def _send_probe_if_due(self, is_unused: bool, now: float) -> None:
        is_due = self._failed_probes > 0 or (is_unused and now >= self._next_probe_at)
        if is_due and self._pending_probe is None:
            self._pending_probe = send_probe(self.id)
            self._probe_sent_at = now
