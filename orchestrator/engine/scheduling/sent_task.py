"""A task that has been sent to Ray, and has not come back."""

from dataclasses import dataclass

from orchestrator.engine.health.node import CHECKS_BEFORE_LOST, Health, Node
from orchestrator.engine.health.ping import Pinger
from orchestrator.engine.scheduling.tasks import AnyTask, CellsTask
from orchestrator.engine.worker import Started

SECONDS_OVERDUE = 15.0
"""The driver gives a task up this long after the task's own timer should have ended it."""

SECONDS_BEFORE_RESENDING = 20.0
CHECKS_BEFORE_WORKER_PING = 20


@dataclass
class SentTask:
    task: AnyTask
    sent_at: float
    is_alone: bool
    """Whether no other task of the sweep was allowed beside it."""

    worker: Started | None = None
    """The worker that runs the task. It is None while the task waits to start."""

    _pinger: Pinger | None = None
    _overdue_at: float | None = None
    _resend_at: float | None = None

    def record_start(self, report: Started, now: float) -> None:
        self.worker = report
        self._resend_at = None
        if isinstance(self.task, CellsTask):  # Other jobs have no time limit.
            self._overdue_at = now + self.task.job.max_seconds() + SECONDS_OVERDUE

    def resend_unless_started_soon(self, now: float) -> None:
        """Set a deadline for the task to start, since it may be waiting for a bad node."""
        if self.worker is None and self._resend_at is None:
            self._resend_at = now + SECONDS_BEFORE_RESENDING

    def is_due_for_resending(self, now: float) -> bool:
        return self._resend_at is not None and now > self._resend_at

    def is_overdue(self, now: float) -> bool:
        return self._overdue_at is not None and now > self._overdue_at

    def may_be_stuck(self, silent_node_ids: set[str]) -> bool:
        """Return whether the task runs on a silent node, or may be waiting for a bad one."""
        if self.worker is None:
            return self._resend_at is not None
        return self.worker.node_id in silent_node_ids

    def check_if_frozen(self, node: Node) -> bool:
        """Return whether the task's worker has been silent for a minute, on a node that is good.

        Call it once in each health check. Ray answers pings from threads of its own, so a worker
        that is only busy is never silent.
        """
        port = self.worker.port if self.worker else None
        if port is None or node.health is not Health.GOOD or not node.is_reachable:
            self._pinger = None
            return False
        if self._pinger is None:
            self._pinger = Pinger(
                node.address, port, checks_before_ping=CHECKS_BEFORE_WORKER_PING, is_reachable=True
            )
        self._pinger.check()
        return self._pinger.silent_checks >= CHECKS_BEFORE_LOST
