"""Decide how many tasks may be under way at once."""

import math

TASKS_PER_CPU = 2
"""A task waits behind each that runs, which hides the driver's delay and lets autoscalers grow."""

PAUSE_SECONDS_AFTER_KILL = 1.0
"""No task starts for this long after a kill, since a killed worker's memory comes back slowly."""

SECONDS_BEFORE_DOUBLING = 30.0


class ConcurrencyLimit:
    """A limit that halves when Ray kills a task for memory, and doubles after a time with no kill.

    Tasks that were sent before the limit last changed say nothing of the new limit, and so they do
    not change it again.
    """

    def __init__(self, users_limit: int | None) -> None:
        """`users_limit` is --cpus on a shared Ray, where it may exceed the CPUs that exist yet."""
        self._users_limit = users_limit
        self._limit_for_memory: int | None = None
        self._changed_at = -math.inf
        self._killed_at = -math.inf

    def max_tasks(self, cpus: int, now: float) -> int:
        if now < self._killed_at + PAUSE_SECONDS_AFTER_KILL:
            return 0
        usual_limit = self._users_limit or TASKS_PER_CPU * cpus
        if self._limit_for_memory is None:
            return usual_limit
        return min(usual_limit, self._limit_for_memory)

    def record_kill(self, running_tasks: int, sent_at: float, now: float) -> None:
        """Note that one of `running_tasks`, sent at `sent_at`, was killed for lack of memory."""
        self._killed_at = now
        if sent_at < self._changed_at:
            return
        too_many = running_tasks
        if self._limit_for_memory is not None:
            too_many = min(too_many, self._limit_for_memory)
        self._limit_for_memory = max(1, too_many // 2)
        self._changed_at = now

    def record_finish(self, sent_at: float, now: float) -> None:
        """Note that a task which was sent at `sent_at` has finished."""
        if self._limit_for_memory is None or sent_at < self._changed_at:
            return
        calm_seconds = now - max(self._changed_at, self._killed_at)
        if calm_seconds > SECONDS_BEFORE_DOUBLING:
            self._limit_for_memory *= 2
            self._changed_at = now
