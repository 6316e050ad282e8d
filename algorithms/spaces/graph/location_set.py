"""The `LocationSet` of a graph: a growing set of nodes."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.graph.dijkstra import Search, explore, explore_within
from algorithms.spaces.graph.open_facilities import OpenNodes


class NodeSet(NamedTuple):
    size: Ints
    locations: Floats
    reaches: Floats
    found: Ints
    distances: Floats
    search: Search
    member_at: Ints
    """For every node, the index of the member there, or -1."""

    @classmethod
    def empty(cls, search: Search, capacity: int) -> "NodeSet":
        return cls(
            size=np.zeros(1, np.int64),
            locations=np.empty((capacity, 1)),
            reaches=np.zeros(capacity),
            found=np.empty(capacity, np.int64),
            distances=np.empty(capacity),
            search=search,
            member_at=np.full(search.node_count, -1),
        )

    @method
    def find_or_add(self, point: Floats) -> int:
        node = int(point[0])
        if self.member_at[node] < 0:
            member = self.size[0]
            self.member_at[node] = member
            self.locations[member, 0] = node
            self.size[0] += 1
        return self.member_at[node]

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member] = reach

    @method
    def within(self, point: Floats, radius: float) -> int:
        reached_count = explore_within(self.search, point, radius)
        return _list_members(self, reached_count, by_reach=False)

    @method
    def reaching(self, point: Floats, facilities: OpenNodes) -> int:
        # The path to such a member passes only nodes that are nearer to `point` than to F.
        reached_count = explore(
            self.search, point, radius=np.inf, limits=facilities.nearest_distances, wanted_count=0
        )
        return _list_members(self, reached_count, by_reach=True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """A graph has no means, so the point stays."""


@kernel
def _list_members(node_set: NodeSet, reached_count: int, by_reach: bool) -> int:
    """List the members that the last search reached, and return how many they are.

    With `by_reach`, only those count that are nearer to the search's source than their reach.
    """
    count = 0
    for k in range(reached_count):
        member = node_set.member_at[node_set.search.reached[k]]
        distance = node_set.search.distances[k]
        if member >= 0 and (not by_reach or distance < node_set.reaches[member]):
            node_set.found[count] = member
            node_set.distances[count] = distance
            count += 1
    return count
