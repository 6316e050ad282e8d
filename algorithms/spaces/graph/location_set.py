"""A growing set of nodes."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.graph.dijkstra import Search, explore
from algorithms.spaces.graph.open_facilities import OpenNodes


class NodeSet(NamedTuple):
    size: Ints
    locations: Floats
    reaches: Floats
    found: Ints
    distances: Floats
    search: Search
    members: Ints
    """The one at each node, or -1."""

    @classmethod
    def empty(cls, search: Search, room: int) -> "NodeSet":
        rows = np.empty((room, 1)), np.zeros(room), np.empty(room, np.int64), np.empty(room)
        return cls(np.zeros(1, np.int64), *rows, search, np.full(len(search.best), -1))

    @method
    def find_or_add(self, point: Floats) -> int:
        node = int(point[0])
        if self.members[node] < 0:
            self.members[node], self.locations[self.size[0], 0] = self.size[0], node
            self.size[0] += 1
        return self.members[node]

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member] = reach

    @method
    def within(self, point: Floats, radius: float) -> int:
        return _list(self, explore(self.search, point, radius, self.search.unlimited, 0), False)

    @method
    def reaching(self, point: Floats, facilities: OpenNodes) -> int:
        """The path to such a member passes only nodes that are nearer to `point` than to F."""
        return _list(self, explore(self.search, point, np.inf, facilities.gaps, 0), True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        pass


@kernel
def _list(location_set: NodeSet, reached: int, by_reach: bool) -> int:
    count = 0
    for k in range(reached):
        member, distance = (
            location_set.members[location_set.search.reached[k]],
            location_set.search.distances[k],
        )
        if member >= 0 and (not by_reach or distance < location_set.reaches[member]):
            location_set.found[count], location_set.distances[count] = member, distance
            count += 1
    return count
