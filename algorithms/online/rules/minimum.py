"""MIN, Algorithm 2 of the paper: follow the cheaper of two algorithms, by cost doubling.

Costs are counted in units of the cheapest facility. In absolute units, as printed, it would follow
its first side blindly while costs are under 1, and Theorem 5 would fail for small f.
"""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Openings
from algorithms.online.interface import Requests, Side


class Min:
    """Follow the cheaper of two algorithms, switching when its cost has doubled (Algorithm 2)."""

    name = "min"
    default_sides = "predofl", "paired"  # With these it is the algorithm of Theorem 1.
    uses_predictions = False
    is_random = False

    def __init__(self) -> None:
        self._cost_limit: float | None = None
        self._current_side = 0
        self._copied_counts = [0, 0]
        """How many of each side's facilities have been opened here too."""

    def combine(self, requests: Requests, first: Side, second: Side) -> tuple[Ints, Floats]:
        if self._cost_limit is None:
            self._cost_limit = requests.context.site_lookup.least_cost

        followed = np.empty(len(requests.coins), np.int64)
        self._cost_limit, self._current_side = _choose_sides(
            costs=(first.costs_so_far(), second.costs_so_far()),
            limit=self._cost_limit,
            side=self._current_side,
            followed=followed,
        )

        all_times = requests.start + np.arange(len(followed))
        of_first = self._copy_openings(0, first.openings, all_times[followed == 0])
        of_second = self._copy_openings(1, second.openings, all_times[followed == 1])
        times = np.concatenate([of_first.times, of_second.times])
        locations = np.concatenate([of_first.locations, of_second.locations])
        order = np.argsort(times, kind="stable")
        return times[order], locations[order]

    def _copy_openings(self, side: int, openings: Openings, followed_times: Ints) -> Openings:
        """Open each new facility of a side at the next time that the side is followed (line 14)."""
        first_new = self._copied_counts[side]
        next_followed = np.searchsorted(followed_times, openings.times[first_new:])
        times = followed_times[next_followed[next_followed < len(followed_times)]]
        self._copied_counts[side] += len(times)
        return Openings(times, openings.locations[first_new : first_new + len(times)])


@kernel
def _choose_sides(
    costs: tuple[Floats, Floats], limit: float, side: int, followed: Ints
) -> tuple[float, int]:
    """Write the side to follow at each request into `followed` (lines 8 to 13).

    Returns the cost limit and the side after the last request.
    """
    for t in range(len(followed)):
        if costs[side][t] > limit:
            limit *= 2
            other_side = 1 - side
            if costs[side][t] > costs[other_side][t]:
                side = other_side
        followed[t] = side
    return limit, side
