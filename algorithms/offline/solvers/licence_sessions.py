"""The licence sessions of one process, kept from solve to solve."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

SECONDS_TO_CONNECT = 30.0

MAX_IDLE_SECONDS = 60.0
"""After this long without a solve the session is given back, since others may be waiting for it."""

RETRY_DELAY_FACTOR = 20
"""A refusal stands for this many times as long as it took to get."""


@dataclass
class SessionPool:
    """Idle sessions for reuse, and the last refusal. A session is anything with `dispose()`.

    Threads share a pool without a lock, so they pop from `idle` without first checking its length.
    """

    idle: list[Any] = field(default_factory=list)
    idle_timer: threading.Timer | None = None
    refusal: str = ""
    refused_until: float = 0.0

    def take(self, connect: Callable[[], Any]) -> Any:
        """Return an idle session, or else a new one. A refusal is a ConnectionError."""
        with suppress(IndexError):
            return self.idle.pop()
        started = time.monotonic()
        if started >= self.refused_until:
            try:
                return _connect_with_timeout(connect)
            except ConnectionError as error:
                self.refusal = str(error)
                self.refused_until = started + RETRY_DELAY_FACTOR * (time.monotonic() - started)
        raise ConnectionError(self.refusal)

    def put_back(self, session: Any) -> None:
        """Keep a session for the next solve, and restart the timer that closes the idle ones."""
        if self.idle_timer:
            self.idle_timer.cancel()
        self.idle.append(session)
        timer = threading.Timer(MAX_IDLE_SECONDS, self.close_idle)
        timer.daemon = True
        self.idle_timer = timer
        timer.start()

    def close_idle(self) -> None:
        with suppress(IndexError):
            while True:
                self.idle.pop().dispose()


def _connect_with_timeout(connect: Callable[[], Any]) -> Any:
    """Connect in a thread that can be left behind: Gurobi waits for minutes on a silent server."""
    attempt: Future[Any] = Future()

    def run_attempt() -> None:
        try:
            attempt.set_result(connect())
        except Exception as error:
            attempt.set_exception(error)

    threading.Thread(target=run_attempt, daemon=True).start()
    if wait([attempt], timeout=SECONDS_TO_CONNECT).done:
        return attempt.result()
    attempt.add_done_callback(_close_late_session)
    raise ConnectionError(f"its licence server did not answer within {SECONDS_TO_CONNECT:g} s")


def _close_late_session(attempt: Future[Any]) -> None:
    if attempt.exception() is None:
        attempt.result().dispose()
