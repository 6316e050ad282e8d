"""Open facilities on a graph. Each opening searches the nodes that it would serve."""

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
    gaps: Floats
    owners: Ints
    """For every node, d(F, node) and the facility at that distance."""

    is_open: Flags

    @classmethod
    def empty(cls, search: Search, room: int) -> "OpenNodes":
        nodes = len(search.best)
        rows = np.zeros(1, np.int64), np.empty(room, np.int64), np.empty((room, 1))
        return cls(*rows, search, np.full(nodes, np.inf), np.full(nodes, -1), np.zeros(nodes, bool))

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        return self.gaps[int(point[0])] > distance

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        return self.owners[int(point[0])], self.gaps[int(point[0])]

    @method
    def open(self, point: Floats, time: int) -> None:
        if not self.is_open[int(point[0])]:
            size, search = self.size[0], self.search
            self.is_open[int(point[0])], self.size[0] = True, size + 1
            self.times[size], self.locations[size, 0] = time, point[0]
            for k in range(explore(search, point, np.inf, self.gaps, 0)):
                node = search.reached[k]
                self.gaps[node], self.owners[node] = search.distances[k], size
