"""What the driver knows of one node's health."""

from enum import Enum, auto
from typing import Any

import ray

from orchestrator.engine.health import node_commands as errands
from orchestrator.engine.health.ping import Pinger

LOOKS_BEFORE_PING = 2
LOOKS_BEFORE_SILENT = 10
LOOKS_BEFORE_LOST = 60
"""The driver looks once a second."""

SECONDS_BEFORE_PROBE = 10.0
SECONDS_TO_START_WORKER = 30.0
FETCHES_BEFORE_BLAME = 2


class Health(Enum):
    GOOD = auto()
    SILENT = auto()
    """It has not answered for some seconds. Its tasks may still come back."""

    LOST = auto()
    NO_WORKERS = auto()
    NO_ROUTE = auto()
    """Its workers start, but cannot reach the driver."""


class Node:
    def __init__(self, entry: dict[str, Any], is_drivers: bool, wait: float, now: float) -> None:
        """`entry` is the node's entry in `ray.nodes()`, and `wait` is the user's --wait."""
        self.id: str = entry["NodeID"]
        self.address: str = entry["NodeManagerAddress"]
        self.name = f"{entry['NodeManagerHostname']} ({self.address})"
        self.cpus = int(entry["Resources"].get("CPU", 0))
        self.memory = int(entry["Resources"].get("memory", 0))
        self.health = Health.GOOD
        self.has_worked = False
        self._is_drivers, self._wait = is_drivers, wait
        self._pinger = Pinger(
            self.address,
            entry["NodeManagerPort"],
            looks_between=LOOKS_BEFORE_PING,
            is_reachable=is_drivers,
        )

        self._probe: Any = None
        self._probed_at = now
        self._next_probe_at = now + min(SECONDS_BEFORE_PROBE, wait / 2)
        self._failed_fetches = 0

    @property
    def takes_pings(self) -> bool:
        return self._pinger.is_reachable

    def hear(self, now: float) -> None:
        """Note that a task has reported from this node, which shows that all is well with it."""
        self.has_worked = True
        self._pinger.silent_looks = self._failed_fetches = 0
        self._probe, self._next_probe_at = None, now + self._wait / 2

    def examine(self, *, is_unused: bool, have_others_worked: bool, now: float) -> Health:
        """Judge its health. It is unused if it runs none of our tasks although some are waiting."""
        if not self._is_drivers:
            self._pinger.look()
        silent_looks = self._pinger.silent_looks
        if silent_looks >= LOOKS_BEFORE_SILENT:
            self._probe = None
            return Health.LOST if silent_looks >= LOOKS_BEFORE_LOST else Health.SILENT
        self._check_probe(is_unused, now)
        if self._failed_fetches >= FETCHES_BEFORE_BLAME:
            return Health.NO_ROUTE
        is_slow = self._probe is not None and now - self._probed_at > SECONDS_TO_START_WORKER
        if (is_slow and have_others_worked) or self.is_out_of_time(now):
            return Health.NO_WORKERS
        return Health.GOOD

    def is_out_of_time(self, now: float) -> bool:
        """Whether it has had all of --wait to start a worker, and has started none."""
        allowed = self._wait - min(SECONDS_BEFORE_PROBE, self._wait / 2)
        return self._probe is not None and now - self._probed_at > allowed

    def _check_probe(self, is_unused: bool, now: float) -> None:
        if self._probe is not None and ray.wait([self._probe], timeout=0)[0]:
            try:
                has_fetched = ray.get(self._probe)
            except ray.exceptions.RayError:
                has_fetched = True  # A worker started. Real tasks will report what is wrong.
            self._failed_fetches = 0 if has_fetched else self._failed_fetches + 1
            self._probe, self._next_probe_at = None, now + self._wait / 2
        is_due = self._failed_fetches > 0 or (is_unused and now >= self._next_probe_at)
        if is_due and self._probe is None:
            self._probe, self._probed_at = errands.probe(self.id), now
