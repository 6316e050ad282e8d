"""Time a function call in this process, by the wall clock."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Timed(Generic[T]):
    seconds: float
    result: T


def timed(function: Callable[..., T], *arguments: object) -> Timed[T]:
    started = time.perf_counter()
    result = function(*arguments)
    return Timed(time.perf_counter() - started, result)


def best_of_three(function: Callable[..., T], *arguments: object) -> Timed[T]:
    """Return the best time of three calls. A call that takes a second or more is made only once."""
    first = timed(function, *arguments)
    if first.seconds >= 1:
        return first
    repeats = [timed(function, *arguments).seconds for _ in range(2)]
    return Timed(min(first.seconds, *repeats), first.result)
