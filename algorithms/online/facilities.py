"""The open facilities of one run, in any space."""

from collections.abc import Callable
from typing import NamedTuple

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import OpenSet

FARTHEST = 1e300
"""Only a demand that can reach no facility is beyond it."""


class Openings(NamedTuple):
    """When and where facilities opened, in that order. Locations are embedded and distinct."""

    times: Ints
    locations: Floats


class Facilities:
    """It keeps room in `set`, which is what kernels use."""

    def __init__(self, open_set: Callable[[int], OpenSet], room: int) -> None:
        self._open_set, self.set = open_set, open_set(room)

    def __len__(self) -> int:
        return int(self.set.size[0])

    def another(self) -> "Facilities":
        """An empty set in the same space."""
        return Facilities(self._open_set, 1)

    def make_room(self, more: int) -> None:
        if len(self) + more > len(self.set.times):
            old, self.set = self.openings(), self._open_set(2 * len(self) + more)
            open_all(self.set, *old)

    def open_all(self, times: Ints, locations: Floats) -> None:
        self.make_room(len(times))
        open_all(self.set, times, locations)

    def openings(self, since: int = 0) -> Openings:
        which = slice(since, len(self))
        return Openings(self.set.times[which].copy(), self.set.locations[which].copy())


@kernel
def coin_says_open(
    coin: float, weight: float, facilities: OpenSet, site: Floats, cost: float
) -> bool:
    """Whether coin < weight d(F, site) / cost, or else no facility can be reached from the site."""
    return facilities.is_beyond(site, min(coin * cost / weight, FARTHEST) if weight else FARTHEST)


@kernel
def open_all(facilities: OpenSet, times: Ints, points: Floats) -> None:
    for row, time in enumerate(times):
        facilities.open(points[row], time)
