"""Assign demands to facilities by opening the facilities again in order. It works in any space."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import OpenSet


@dataclass(frozen=True)
class Replay:
    """A `DemandIndex` that prepares nothing, and asks an `OpenSet` for each demand's nearest."""

    demands: Floats
    open_set: Callable[[int], OpenSet]

    def assign(self, times: Ints, locations: Floats) -> Floats:
        _, distances = self.serving(times, locations)
        return distances

    def serving(self, times: Ints, locations: Floats) -> tuple[Ints, Floats]:
        """Each demand's facility, by its index among the openings, and the distance to it."""
        assigned = np.empty(len(self.demands), np.int64)
        distances = np.empty(len(self.demands))
        _replay(
            demands=self.demands,
            times=times,
            locations=locations,
            facilities=self.open_set(len(times)),
            out_assigned=assigned,
            out_distances=distances,
        )
        return assigned, distances


@kernel
def _replay(
    demands: Floats,
    times: Ints,
    locations: Floats,
    facilities: OpenSet,
    out_assigned: Ints,
    out_distances: Floats,
) -> None:
    opened = 0
    for time in range(len(demands)):
        while opened < len(times) and times[opened] <= time:
            facilities.open(locations[opened], time)
            opened += 1
        out_assigned[time], out_distances[time] = facilities.nearest(demands[time])
