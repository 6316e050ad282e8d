"""Show the gap of a long bracket as it closes on a worker."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import ray

from orchestrator.console import LONG_BRACKET, SECONDS_BETWEEN_LINES, notice


class _Board:
    def __init__(self) -> None:
        self._gaps: dict[str, float] = {}

    def post(self, name: str, gap: float) -> None:
        self._gaps[name] = gap

    def take(self) -> dict[str, float]:
        gaps, self._gaps = self._gaps, {}
        return gaps


def _post(board: Any, name: str, gap: float) -> None:
    board.post.remote(name, gap)


class BracketProgress:
    """Nothing waits for the board, and a sweep goes on without it if it dies."""

    def __init__(self) -> None:
        self._board: Any = None
        self._asked: Any = None
        self._asked_at = time.monotonic()

    def reporter(self, demands: int, facility_cost: float) -> Callable[[float], None] | None:
        """For a worker to call with each new gap."""
        if demands < LONG_BRACKET:
            return None
        self._board = self._board or ray.remote(num_cpus=0)(_Board).remote()
        return partial(_post, self._board, f"{demands:,} demands at f = {facility_cost:.4g}")

    def show(self) -> None:
        if self._asked is not None and ray.wait([self._asked], timeout=0)[0]:
            with suppress(ray.exceptions.RayError):
                for name, gap in ray.get(self._asked).items():
                    notice(f"solving {name}: the bounds are {gap:.2%} apart")
            self._asked = None
        is_due = time.monotonic() - self._asked_at > SECONDS_BETWEEN_LINES
        if self._board and self._asked is None and is_due:
            self._asked, self._asked_at = self._board.take.remote(), time.monotonic()
