"""The horizon: what an algorithm is told of the number of requests that will come."""

from typing import Literal

Horizon = Literal["exact", "previous", "unknown"]


def told_total(horizon: Horizon, length: int, previous_length: int | None) -> int | None:
    """Return the number of requests that an algorithm is told of, or None if it is told none.

    `previous_length` is that of the batch before the instance, or None if there is no such batch.
    """
    if horizon == "exact":
        return length
    if horizon == "previous":
        return previous_length
    return None
