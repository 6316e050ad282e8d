"""A task that has been sent to Ray, and has not come back."""

import math
from dataclasses import dataclass

from orchestrator.engine.pending import AnyTask, Chunk

SECONDS_OVERDUE = 15.0
"""The driver gives a task up this long after the task's own timer should have ended it."""

SECONDS_BEFORE_RESENDING = 20.0


@dataclass
class Flight:
    task: AnyTask
    sent_at: float
    is_alone: bool
    """Whether no other task of the sweep was allowed beside it."""

    node_id: str | None = None
    pid: int = 0
    """Its worker reports these two when it starts the task."""

    overdue_at: float = math.inf
    resend_at: float = math.inf

    @property
    def may_be_stuck(self) -> bool:
        return self.resend_at < math.inf

    def start(self, node_id: str, pid: int, now: float) -> None:
        self.node_id, self.pid, self.resend_at = node_id, pid, math.inf
        if isinstance(self.task, Chunk):  # Other jobs have no time limit.
            self.overdue_at = now + self.task.job.most_seconds() + SECONDS_OVERDUE

    def doubt(self, now: float) -> None:
        """A node's health has changed. If the task has not started, it may wait for that node."""
        if self.node_id is None and not self.may_be_stuck:
            self.resend_at = now + SECONDS_BEFORE_RESENDING
