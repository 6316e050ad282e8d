"""Assign demands by opening the facilities again in turn, which any set of facilities can do."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import OpenSet


@dataclass(frozen=True)
class Replay:
    """An index that prepares nothing."""

    demands: Floats
    open_set: Callable[[int], OpenSet]

    def assign(self, times: Ints, locations: Floats) -> Floats:
        return self.serving(times, locations)[1]

    def serving(self, times: Ints, locations: Floats) -> tuple[Ints, Floats]:
        """Each demand's facility, by its place among the openings, and the distance to it."""
        which, distances = np.empty(len(self.demands), np.int64), np.empty(len(self.demands))
        _replay(self.demands, times, locations, self.open_set(len(times)), which, distances)
        return which, distances


@kernel
def _replay(
    demands: Floats, times: Ints, locations: Floats, facilities: OpenSet, which: Ints, out: Floats
) -> None:
    opened = 0
    for t in range(len(demands)):
        while opened < len(times) and times[opened] <= t:
            facilities.open(locations[opened], t)
            opened += 1
        which[t], out[t] = facilities.nearest(demands[t])
