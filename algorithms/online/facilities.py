"""The open facilities of one run, in any space, and what rules ask about them.

F stands for the set of open facilities, and d(F, x) for the distance from x to the nearest one.
"""

from collections.abc import Callable
from typing import NamedTuple

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import OpenSet

UNREACHABLE = 1e300
"""Every finite distance is under this, so a location beyond it can reach no facility."""


class Openings(NamedTuple):
    """When and where facilities opened, by rising time. The locations are embedded and distinct."""

    times: Ints
    locations: Floats


class FacilityStore:
    """Holds the `open_set` that kernels work on, and enlarges it, since kernels cannot allocate."""

    def __init__(self, make_open_set: Callable[[int], OpenSet], capacity: int) -> None:
        self._make_open_set = make_open_set
        self.open_set = make_open_set(capacity)

    def __len__(self) -> int:
        return int(self.open_set.size[0])

    def new_empty(self) -> "FacilityStore":
        """Return an empty store in the same space."""
        return FacilityStore(self._make_open_set, capacity=1)

    def reserve(self, count: int) -> None:
        """Make sure that `count` more facilities fit. This may replace `open_set`."""
        if len(self) + count > len(self.open_set.times):
            opened = self.openings()
            self.open_set = self._make_open_set(2 * len(self) + count)
            open_all(self.open_set, opened.times, opened.locations)

    def open_all(self, times: Ints, locations: Floats) -> None:
        self.reserve(len(times))
        open_all(self.open_set, times, locations)

    def openings(self, since: int = 0) -> Openings:
        """Return a copy of the openings, without the first `since` of them."""
        rows = slice(since, len(self))
        return Openings(self.open_set.times[rows].copy(), self.open_set.locations[rows].copy())


@kernel
def count_open(facilities: OpenSet) -> int:
    return facilities.size[0]


@kernel
def distance_to(facilities: OpenSet, point: Floats) -> float:
    """Return d(F, point), which is infinite if no facility can be reached."""
    _, distance = facilities.nearest(point)
    return distance


@kernel
def coin_says_open(
    coin: float, weight: float, facilities: OpenSet, site: Floats, cost: float
) -> bool:
    """Whether coin < weight d(F, site) / cost, or no facility can be reached from the site."""
    threshold = UNREACHABLE
    if weight != 0:
        threshold = min(coin * cost / weight, UNREACHABLE)
    return facilities.is_beyond(site, threshold)


@kernel
def open_all(facilities: OpenSet, times: Ints, points: Floats) -> None:
    for row, time in enumerate(times):
        facilities.open(points[row], time)
