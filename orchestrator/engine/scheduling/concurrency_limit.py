"""How many tasks may be under way at once."""

import math

TASKS_PER_CPU = 2
"""One waits behind each that runs, which hides the driver's delay and makes an autoscaler grow."""

SECONDS_OF_PAUSE = 1.0
SECONDS_BEFORE_GROWTH = 30.0


class ConcurrencyLimit:
    """It halves when a node runs out of memory, and doubles again after a calm spell."""

    def __init__(self, most: int | None) -> None:
        """`most` is the user's limit on a shared Ray, where it may exceed the CPUs so far."""
        self._most = most
        self._ceiling = math.inf
        self._changed_at = self._killed_at = -math.inf

    def size(self, cpus: int, now: float) -> int:
        if now < self._killed_at + SECONDS_OF_PAUSE:  # A killed worker's memory comes back slowly.
            return 0
        return int(min(self._most or TASKS_PER_CPU * cpus, self._ceiling))

    def out_of_memory(self, running: int, started: float, now: float) -> None:
        """A task was killed. Those from before the last change tell nothing of the new size."""
        self._killed_at = now
        if started >= self._changed_at:
            self._ceiling, self._changed_at = max(1, min(self._ceiling, running) // 2), now

    def finished(self, started: float, now: float) -> None:
        calm = now - max(self._changed_at, self._killed_at)
        if (
            self._ceiling < math.inf
            and started >= self._changed_at
            and calm > SECONDS_BEFORE_GROWTH
        ):
            self._ceiling, self._changed_at = 2 * self._ceiling, now
