"""The open facilities and other sets of locations in a cost matrix.

The matrix need not be a metric, so nothing can be ruled out: every query measures every member.
"""

from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.cost_matrix.distances import distance_between


class LocationList(NamedTuple):
    """A plain list of locations, which is both an `OpenSet` and a `LocationSet`."""

    costs: Floats
    size: Ints
    locations: Floats
    times: Ints
    found: Ints
    reaches: Floats
    distances: Floats

    @classmethod
    def empty(cls, costs: Floats, capacity: int) -> "LocationList":
        return cls(
            costs=costs,
            size=np.zeros(1, np.int64),
            locations=np.empty((capacity, 1)),
            times=np.empty(capacity, np.int64),
            found=np.empty(capacity, np.int64),
            reaches=np.zeros(capacity),
            distances=np.zeros(capacity),
        )

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        _, nearest_distance = self.nearest(point)
        return nearest_distance > distance

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        nearest_member = -1
        nearest_distance = np.inf
        for member in range(self.size[0]):
            distance = distance_between(self.costs, point[0], self.locations[member, 0])
            if distance < nearest_distance:
                nearest_member = member
                nearest_distance = distance
        return nearest_member, nearest_distance

    @method
    def open(self, point: Floats, time: int) -> None:
        new_member = self.size[0]
        if self.find_or_add(point) == new_member:
            self.times[new_member] = time

    @method
    def find_or_add(self, point: Floats) -> int:
        size = self.size[0]
        for member in range(size):
            if self.locations[member, 0] == point[0]:
                return member
        self.locations[size, 0] = point[0]
        self.size[0] = size + 1
        return size

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member] = reach

    @method
    def within(self, point: Floats, radius: float) -> int:
        return _search(self, point, radius=radius, by_reach=False)

    @method
    def reaching(self, point: Floats, _: Any) -> int:
        return _search(self, point, radius=0.0, by_reach=True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """A cost matrix has no means, so the point stays."""


@kernel
def _search(members: LocationList, point: Floats, radius: float, by_reach: bool) -> int:
    """List the members nearer to `point` than `radius`, or than their reach; return how many."""
    count = 0
    for member in range(members.size[0]):
        distance = distance_between(members.costs, point[0], members.locations[member, 0])
        limit = members.reaches[member] if by_reach else radius
        if distance < limit:
            members.found[count] = member
            members.distances[count] = distance
            count += 1
    return count
