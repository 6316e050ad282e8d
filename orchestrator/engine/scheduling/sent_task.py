"""A task that has been sent to Ray, and has not come back."""

import math
from dataclasses import dataclass

from orchestrator.engine.health.node import LOOKS_BEFORE_LOST, Health, Node
from orchestrator.engine.health.ping import Pinger
from orchestrator.engine.scheduling.tasks import AnyTask, Chunk
from orchestrator.engine.worker import Started

SECONDS_OVERDUE = 15.0
"""The driver gives a task up this long after the task's own timer should have ended it."""

SECONDS_BEFORE_RESENDING = 20.0
LOOKS_BEFORE_PING = 20


@dataclass
class SentTask:
    task: AnyTask
    sent_at: float
    is_alone: bool
    """Whether no other task of the sweep was allowed beside it."""

    node_id: str | None = None
    pid: int = 0
    port: int | None = None
    """Its worker reports these three when it starts the task."""

    pinger: Pinger | None = None
    overdue_at: float = math.inf
    resend_at: float = math.inf

    @property
    def may_be_stuck(self) -> bool:
        return self.resend_at < math.inf

    def start(self, report: Started, now: float) -> None:
        self.node_id, self.pid, self.port = report
        self.resend_at = math.inf
        if isinstance(self.task, Chunk):  # Other jobs have no time limit.
            self.overdue_at = now + self.task.job.most_seconds() + SECONDS_OVERDUE

    def is_frozen(self, node: Node) -> bool:
        """Whether its worker has been silent for a minute on a good node. Call it at each look.

        Ray answers from threads of its own, so a worker that is only busy is never silent.
        """
        if self.port is None or node.health is not Health.GOOD or not node.takes_pings:
            self.pinger = None
            return False
        if self.pinger is None:
            self.pinger = Pinger(
                node.address, self.port, looks_between=LOOKS_BEFORE_PING, is_reachable=True
            )
        self.pinger.look()
        return self.pinger.silent_looks >= LOOKS_BEFORE_LOST

    def doubt(self, now: float) -> None:
        """A node's health has changed. If the task has not started, it may wait for that node."""
        if self.node_id is None and not self.may_be_stuck:
            self.resend_at = now + SECONDS_BEFORE_RESENDING
