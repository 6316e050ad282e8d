"""Stop a cell that runs too long. Ray's tasks have no time-out of their own."""

import faulthandler
import math
import signal
import time
from collections.abc import Callable
from typing import Self, TypeVar

T = TypeVar("T")

GRACE_SECONDS = 3.0
"""How long after the time limit a worker is ended, if its cell could not be interrupted."""

MIN_TIMER_SECONDS = 1e-6
"""A timer that is set to 0 is switched off, so a cell with no time left gets this much."""

STDERR_DESCRIPTOR = 2


class TimeLimitPassed(BaseException):
    """A cell ran out of time. It is no `Exception`, so that a plugin's handlers let it through."""


class Alarm:
    """A context in which functions can be called under a time limit.

    A signal interrupts Python code at the limit. Native code does not notice signals, so a second
    timer, the exit timer, ends the whole process a little later.
    """

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self._exit_timer_set_at = -math.inf

    def __enter__(self) -> Self:
        self._previous_handler = signal.signal(signal.SIGALRM, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        faulthandler.cancel_dump_traceback_later()
        signal.signal(signal.SIGALRM, self._previous_handler)

    def call(self, spent: float, function: Callable[..., T], *arguments: object) -> T:
        """Call `function` for a cell that has used `spent` seconds of its time already."""
        # Setting the exit timer starts a thread, so it is not done for every call.
        if time.monotonic() - self._exit_timer_set_at > GRACE_SECONDS / 2:
            self._set_exit_timer()
        signal.setitimer(signal.ITIMER_REAL, max(self._limit - spent, MIN_TIMER_SECONDS))
        try:
            return function(*arguments)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def _set_exit_timer(self) -> None:
        self._exit_timer_set_at = time.monotonic()
        seconds = self._limit + GRACE_SECONDS
        faulthandler.dump_traceback_later(seconds, exit=True, file=STDERR_DESCRIPTOR)

    def _interrupt(self, *_: object) -> None:
        raise TimeLimitPassed(time_limit_message(self._limit))


def time_limit_message(limit: float) -> str:
    return f"it ran past the time limit of {limit:g} s (--time-limit)"
