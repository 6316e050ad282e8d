"""The open facilities of one run, in any space, and what rules ask about them.

F stands for the set of open facilities, and d(F, x) for the distance from x to the nearest one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.sites import ExistingFacilities
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import OpenSet

UNREACHABLE = 1e300
"""Every finite distance is under this, so a location beyond it can reach no facility."""


class Openings(NamedTuple):
    """When and where facilities opened, by rising time. The locations are embedded and distinct."""

    times: Ints
    locations: Floats
    existing_count: int = 0
    """So many of the first rows are existing facilities, which have the time 0 and are free."""

    @property
    def new_count(self) -> int:
        """How many facilities the algorithm opened itself."""
        return len(self.times) - self.existing_count


class FacilityStore:
    """Holds the `open_set` that kernels work on, and enlarges it, since kernels cannot allocate."""

    def __init__(
        self,
        make_open_set: Callable[[int], OpenSet],
        capacity: int,
        existing: ExistingFacilities | None = None,
    ) -> None:
        """The store starts with the existing facilities, and has room for `capacity` more."""
        self._make_open_set = make_open_set
        self._existing = existing
        if existing is None:
            self.open_set = make_open_set(capacity)
        else:
            times = np.zeros(len(existing.embedded), np.int64)
            self.open_set = make_open_set(len(times) + capacity)
            open_all(self.open_set, times, existing.embedded)
        self.existing_count = len(self)

    def __len__(self) -> int:
        return int(self.open_set.size[0])

    def as_at_start(self) -> "FacilityStore":
        """Return another store in the same space, with only the existing facilities."""
        return FacilityStore(self._make_open_set, capacity=1, existing=self._existing)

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
        return Openings(
            times=self.open_set.times[rows].copy(),
            locations=self.open_set.locations[rows].copy(),
            existing_count=max(self.existing_count - since, 0),
        )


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
