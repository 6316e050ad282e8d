"""MIN, Algorithm 2 of the paper: follow the cheaper of two algorithms, by cost doubling.

Costs are counted in units of the cheapest facility. In absolute units, as printed, it would follow
its first side blindly while costs are under 1, and Theorem 5 would fail for small f.
"""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.online.combination import Side
from algorithms.online.interface import Requests


class Min:
    """Follow the cheaper of two algorithms, switching when its cost has doubled (Algorithm 2)."""

    name = "min"
    default_sides = "predofl", "paired"  # Theorem 1's algorithm.
    uses_predictions = False
    is_random = False

    def __init__(self) -> None:
        self._limit, self._side, self._adopted = 0.0, 0, [0, 0]

    def combine(self, requests: Requests, first: Side, second: Side) -> tuple[Ints, Floats]:
        limit = self._limit or requests.context.site_lookup.least_cost
        costs = first.costs_so_far(), second.costs_so_far()
        followed = np.empty(len(requests.coins), np.int64)
        self._limit, self._side = _follow(costs, limit, self._side, followed)

        # Line 14: each side's facilities open as soon as that side is followed.
        times, locations = [], []
        for i, side in enumerate((first, second)):
            turns, new = requests.start + np.flatnonzero(followed == i), self._adopted[i]
            turn = np.searchsorted(turns, side.openings.times[new:])
            times.append(turns[turn[turn < len(turns)]])
            self._adopted[i] += len(times[i])
            locations.append(side.openings.locations[new : self._adopted[i]])
        order = np.argsort(np.concatenate(times), kind="stable")
        return np.concatenate(times)[order], np.concatenate(locations)[order]


@kernel
def _follow(
    costs: tuple[Floats, Floats], limit: float, i: int, followed: Ints
) -> tuple[float, int]:
    """Lines 8 to 13: which side to follow."""
    for t in range(len(followed)):
        if costs[i][t] > limit:
            limit *= 2
            if costs[i][t] > costs[1 - i][t]:
                i = 1 - i
        followed[t] = i
    return limit, i
