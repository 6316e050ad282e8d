"""The `OpenSet` of a graph. Each opening searches the nodes that it would serve."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import method
from algorithms.spaces.graph.dijkstra import Search, explore


class OpenNodes(NamedTuple):
    size: Ints
    times: Ints
    locations: Floats
    search: Search
    nearest_distances: Floats
    """For every node, the distance to its nearest facility."""

    nearest_facilities: Ints
    """For every node, the index of its nearest facility, or -1."""

    is_open: Flags

    @classmethod
    def empty(cls, search: Search, capacity: int) -> "OpenNodes":
        return cls(
            size=np.zeros(1, np.int64),
            times=np.empty(capacity, np.int64),
            locations=np.empty((capacity, 1)),
            search=search,
            nearest_distances=np.full(search.node_count, np.inf),
            nearest_facilities=np.full(search.node_count, -1),
            is_open=np.zeros(search.node_count, bool),
        )

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        node = int(point[0])
        return self.nearest_distances[node] > distance

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        node = int(point[0])
        return self.nearest_facilities[node], self.nearest_distances[node]

    @method
    def open(self, point: Floats, time: int) -> None:
        node = int(point[0])
        if self.is_open[node]:
            return
        facility = self.size[0]
        self.size[0] = facility + 1
        self.is_open[node] = True
        self.times[facility] = time
        self.locations[facility, 0] = point[0]

        search = self.search
        served_count = explore(
            search, point, radius=np.inf, limits=self.nearest_distances, wanted_count=0
        )
        for k in range(served_count):
            served = search.reached[k]
            self.nearest_distances[served] = search.distances[k]
            self.nearest_facilities[served] = facility
