"""The licence sessions of one process, kept from solve to solve."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

SECONDS_TO_CONNECT = 30.0
SECONDS_IDLE = 60.0
"""After this long without a solve the session is given back, since others may be waiting for it."""

PATIENCE = 20
"""A refusal stands for this many times as long as it took to get."""


@dataclass
class Sessions:
    """A session is anything with `dispose()`. A refusal is a ConnectionError."""

    idle: list[Any] = field(default_factory=list)
    timer: threading.Timer | None = None
    refusal: str = ""
    refused_until: float = 0.0

    def take(self, connect: Callable[[], Any]) -> Any:
        with suppress(IndexError):
            return self.idle.pop()
        if (started := time.monotonic()) >= self.refused_until:
            try:
                return _in_time(connect)
            except ConnectionError as error:
                self.refusal = str(error)
                self.refused_until = started + PATIENCE * (time.monotonic() - started)
        raise ConnectionError(self.refusal)

    def keep(self, session: Any) -> None:
        if self.timer:
            self.timer.cancel()
        self.idle.append(session)
        self.timer = timer = threading.Timer(SECONDS_IDLE, self.release)
        timer.daemon = True
        timer.start()

    def release(self) -> None:
        with suppress(IndexError):
            while True:
                self.idle.pop().dispose()


def _in_time(connect: Callable[[], Any]) -> Any:
    """In a thread that can be left behind: Gurobi waits for minutes on a server that is silent."""
    answer: Future[Any] = Future()

    def ask() -> None:
        try:
            answer.set_result(connect())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    if wait([answer], SECONDS_TO_CONNECT).done:
        return answer.result()
    answer.add_done_callback(lambda late: late.exception() or late.result().dispose())
    raise ConnectionError(f"its licence server did not answer within {SECONDS_TO_CONNECT:g} s")
