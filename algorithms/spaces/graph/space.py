"""An undirected graph as a space."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.assign_by_replay import Replay
from algorithms.spaces.graph.diameter import diameter
from algorithms.spaces.graph.dijkstra import Search
from algorithms.spaces.graph.location_set import NodeSet
from algorithms.spaces.graph.open_facilities import OpenNodes
from algorithms.spaces.graph.paths import along_paths, nearest_sources
from algorithms.spaces.graph.scanner import GraphScanner
from algorithms.spaces.input_checks import numbered
from algorithms.spaces.interface import Locator
from algorithms.spaces.scanner_interface import ParallelMap


@dataclass(frozen=True, eq=False)
class Graph:
    """A location is a row with one number: the node's position, from 0."""

    starts: Ints
    heads: Ints
    lengths: Floats
    """Node i's neighbours are `heads[starts[i] : starts[i + 1]]`, rising."""

    name = "graph"
    is_metric = True

    @classmethod
    def of(cls, nodes: int, tails: Ints, heads: Ints, lengths: Floats) -> "Graph":
        """Of repeated edges the shortest counts. A length of 0 is an edge like any other."""
        keep = tails != heads
        tails, heads = np.append(tails[keep], heads[keep]), np.append(heads[keep], tails[keep])
        lengths = np.tile(np.asarray(lengths, np.float64)[keep], 2)
        order = np.lexsort((lengths, heads, tails))
        order = order[np.diff((tails * nodes + heads)[order], prepend=-1) != 0]
        starts = np.searchsorted(tails[order], np.arange(nodes + 1))
        return cls(starts, heads[order].astype(np.int64), lengths[order] + 0.0)

    @property
    def locations(self) -> Floats:
        return np.arange(len(self.starts) - 1, dtype=np.float64)[:, None]

    @property
    def memory(self) -> int:
        return 250 * len(self.starts) + 100 * len(self.heads)

    @cached_property
    def _parts(self) -> Ints:
        from scipy.sparse import csgraph, csr_array

        edges = csr_array(
            (np.ones(len(self.heads)), self.heads, self.starts), (len(self.starts) - 1,) * 2
        )
        return csgraph.connected_components(edges, directed=False)[1].astype(np.int64)

    @cached_property
    def search(self) -> Search:
        return Search.of(self.starts, self.heads, self.lengths)

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph, (self.starts, self.heads, self.lengths)

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return numbered(points, shape, what, len(self.starts) - 1)

    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, which: Ints | None = None
    ) -> Floats:
        centers = np.broadcast_to(centers if which is None else centers[which], np.shape(demands))
        origins, ends = (self.checked(a, (len(demands), 1), "a node") for a in (centers, demands))
        shares = np.full(len(demands), shares, np.float64)
        return along_paths(self.search, origins[:, 0], ends[:, 0], shares)[1][:, None]

    def between(self, points: Floats, others: Floats, which: Ints | None = None) -> Floats:
        origins = others[:, 0] if which is None else others[which, 0]
        return along_paths(self.search, origins, points[:, 0], np.ones(len(points)))[0]

    def distances(self, points: Floats, others: Floats) -> Floats:
        rows = [self.locator(point[None])(others)[1] for point in points]
        return np.array(rows).reshape(len(points), len(others))

    def locator(self, others: Floats) -> Locator:
        which, distances = nearest_sources(self.search, others[:, 0].copy())

        def locate(points: Floats) -> tuple[Ints, Floats]:
            nodes = points[:, 0].astype(np.int64)
            return which[nodes], distances[nodes]

        return locate

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        return diameter(self.starts, self.heads, self.lengths, np.unique(points).astype(np.int64))

    def parts(self, points: Floats) -> Ints:
        return self._parts[points[:, 0].astype(np.int64)]

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> GraphScanner:
        return GraphScanner(self, sites, demands)

    def index(self, demands: Floats) -> Replay:
        return Replay(demands, partial(OpenNodes.empty, self.search))

    def location_set(self, room: int, width: int) -> NodeSet:
        return NodeSet.empty(self.search, room)
