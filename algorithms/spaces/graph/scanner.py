"""Scans of a graph, by searches that stop where no demand's reach goes on."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.graph import scanner_kernels as scans
from algorithms.spaces.graph.dijkstra import explore
from algorithms.spaces.graph.paths import nearest_sources
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks, until_full

if TYPE_CHECKING:
    from algorithms.spaces.graph.space import Graph

TASK, TASKS = 512, 32
"""The fewest searches that are worth a task, and the most tasks of a pass."""

SAMPLE = 64
"""How many searches tell the effort of a pass."""


class GraphScanner:
    def __init__(self, graph: "Graph", sites: Floats, demands: Floats) -> None:
        self._graph = graph
        self._sites, self._demands = sites[:, 0].astype(np.int64), demands[:, 0].astype(np.int64)
        self._demand_at = np.full(len(graph.starts) - 1, -1)
        self._demand_at[self._demands] = np.arange(len(demands))

    def nearby_order(self) -> Ints:
        """By the nearest of ever denser samples of the demands."""
        nodes = np.random.default_rng(0).permutation(self._demands).astype(np.float64)
        sizes = [4**power for power in range(12, 0, -1) if 4**power < len(nodes)] or [1]
        keys = [nearest_sources(self._graph.search, nodes[:size])[0] for size in sizes]
        return np.lexsort([key[self._demands] for key in keys])

    def effort(self, reaches: Floats) -> tuple[float, float]:
        search, is_site = self._graph.search, np.zeros(len(self._demand_at), bool)
        is_site[self._sites] = True
        sample, near = np.random.default_rng(0).permutation(len(reaches))[:SAMPLE], np.zeros(2)
        for j in sample:
            count = explore(
                search, self._demands[[j]].astype(float), reaches[j], search.unlimited, 0
            )
            near += is_site[search.reached[:count]].sum(), count
        pairs, nodes = near * len(reaches) / len(sample)
        return float(pairs), float(nodes * (40 + 10 * len(search.heads) / len(is_site)))

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        which, distances = nearest_sources(self._graph.search, self._sites[sites].astype(float))
        return which[self._demands], distances[self._demands]

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        task = partial(scans.radii, self._graph, self._sites, self._at_nodes(weights), costs)
        return np.concatenate(list(parallel_map(task, _tasks(sites))))

    def surpluses(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        """The searches start from the demands, since the sites may be all nodes."""
        task = partial(scans.surpluses, self._graph, self._demands, weights, reaches)
        totals = np.zeros(len(self._demand_at))
        for part in parallel_map(task, _tasks(np.arange(len(weights)))):
            totals += part
        return totals[self._sites]

    def neighbours(
        self, sites: Ints, reaches: Floats, weights: Floats, room: int, parallel_map: ParallelMap
    ) -> Iterator[Neighbours]:
        """The searches start from the demands if those are few, and all that they find fits."""
        nodes = self._sites[sites]
        if np.count_nonzero(reaches) < 2 * len(sites) and (
            found := self._from_demands(nodes, reaches, weights, room, parallel_map)
        ):
            return iter([found])
        limits = scans.reach_left(self._graph, self._demands, reaches)
        sought = scans.Sought(self._demand_at, weights, reaches, limits)
        return self._search(sought, nodes, np.full(len(nodes), np.inf), room, parallel_map)

    def _from_demands(
        self, nodes: Ints, reaches: Floats, weights: Floats, room: int, parallel_map: ParallelMap
    ) -> Neighbours | None:
        from scipy.sparse import csr_array

        places, ones = np.full(len(self._demand_at), -1), np.ones(len(nodes))
        places[nodes] = np.arange(len(nodes))
        sought = scans.Sought(places, ones, np.inf * ones, self._graph.search.unlimited)
        parts = until_full(self._search(sought, self._demands, reaches, room, parallel_map), room)
        if sum(len(part.costs) for part in parts) > room:
            return None
        counts, found, distances = map(np.concatenate, zip(*parts, strict=True))
        parts.clear()
        distances *= weights.repeat(counts)
        lists = distances, found.view(np.int32), np.append(0, np.cumsum(counts)).astype(np.int32)
        by_site = csr_array(lists, (len(reaches), len(nodes))).tocsc()
        return Neighbours(
            np.diff(by_site.indptr).astype(np.int64),
            by_site.indices.astype(np.uint32),
            by_site.data,
        )

    def _search(
        self, sought: scans.Sought, nodes: Ints, radii: Floats, room: int, parallel_map: ParallelMap
    ) -> Iterator[Neighbours]:
        task = partial(scans.neighbours, self._graph, sought, nodes, radii, room)
        return chain.from_iterable(parallel_map(task, _tasks(np.arange(len(nodes)))))

    def _at_nodes(self, weights: Floats) -> Floats:
        return np.where(self._demand_at >= 0, weights[self._demand_at], 0.0)


def _tasks(rows: Ints) -> list[Ints]:
    return in_blocks(rows, max(TASK, len(rows) // TASKS))
