"""An undirected graph as a space."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.assign_by_replay import Replay
from algorithms.spaces.check_locations import checked_indices
from algorithms.spaces.graph.adjacency import Adjacency
from algorithms.spaces.graph.diameter import diameter
from algorithms.spaces.graph.location_set import NodeSet
from algorithms.spaces.graph.open_facilities import OpenNodes
from algorithms.spaces.graph.paths import along_paths, nearest_sources
from algorithms.spaces.graph.scanner import GraphScanner
from algorithms.spaces.interface import Locator
from algorithms.spaces.scanner_interface import ParallelMap


@dataclass(frozen=True, eq=False)
class Graph(Adjacency):
    """A location is a row with one number: the node's index, from 0."""

    name = "graph"
    is_metric = True

    @classmethod
    def of(cls, nodes: int, tails: Ints, heads: Ints, lengths: Floats) -> "Graph":
        """The graph on `nodes` nodes in which edge k joins `tails[k]` and `heads[k]`.

        Of repeated edges the shortest counts. An edge of length 0 is an edge like any other.
        """
        # Leave out the loops, and list every other edge in both directions.
        is_kept = tails != heads
        all_tails = np.append(tails[is_kept], heads[is_kept])
        all_heads = np.append(heads[is_kept], tails[is_kept])
        all_lengths = np.tile(np.asarray(lengths, np.float64)[is_kept], 2)

        order = np.lexsort((all_lengths, all_heads, all_tails))
        pair_numbers = (all_tails * nodes + all_heads)[order]
        is_first_of_pair = np.diff(pair_numbers, prepend=-1) != 0
        order = order[is_first_of_pair]
        return cls(
            starts=np.searchsorted(all_tails[order], np.arange(nodes + 1)),
            heads=all_heads[order].astype(np.int64),
            lengths=all_lengths[order] + 0.0,  # This turns -0.0 into 0.0.
        )

    @property
    def locations(self) -> Floats:
        return np.arange(self.node_count, dtype=np.float64)[:, None]

    @property
    def memory(self) -> int:
        return 250 * len(self.starts) + 100 * len(self.heads)

    @cached_property
    def _part_labels(self) -> Ints:
        from scipy.sparse import csgraph

        edges = self.sparse_matrix(np.ones(len(self.heads)))
        _, labels = csgraph.connected_components(edges, directed=False)
        return labels.astype(np.int64)

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return checked_indices(points, shape, what, count=self.node_count)

    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, row_of: Ints | None = None
    ) -> Floats:
        if row_of is not None:
            centers = centers[row_of]
        centers = np.broadcast_to(centers, np.shape(demands))
        shape = len(demands), 1
        origins = self.checked(centers, shape, "a node")[:, 0]
        ends = self.checked(demands, shape, "a node")[:, 0]
        shares = np.full(len(demands), shares, np.float64)
        _, nodes = along_paths(self.search, origins, ends, shares)
        return nodes[:, None]

    def between(self, points: Floats, others: Floats, row_of: Ints | None = None) -> Floats:
        origins = others[:, 0] if row_of is None else others[row_of, 0]
        lengths, _ = along_paths(self.search, origins, points[:, 0], shares=np.ones(len(points)))
        return lengths

    def distances(self, points: Floats, others: Floats) -> Floats:
        matrix = np.empty((len(points), len(others)))
        for row, point in enumerate(points):
            locate = self.locator(point[None])
            _, matrix[row] = locate(others)
        return matrix

    def locator(self, others: Floats) -> Locator:
        nearest, distances = nearest_sources(self.search, others[:, 0].copy())

        def locate(points: Floats) -> tuple[Ints, Floats]:
            nodes = points[:, 0].astype(np.int64)
            return nearest[nodes], distances[nodes]

        return locate

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        return diameter(self, np.unique(points).astype(np.int64))

    def parts(self, points: Floats) -> Ints:
        return self._part_labels[points[:, 0].astype(np.int64)]

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> GraphScanner:
        return GraphScanner(self, sites, demands)

    def index(self, demands: Floats) -> Replay:
        return Replay(demands, partial(OpenNodes.empty, self.search))

    def location_set(self, capacity: int, width: int) -> NodeSet:
        return NodeSet.empty(self.search, capacity=capacity)
