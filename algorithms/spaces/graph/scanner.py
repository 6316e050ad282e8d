"""The `Scanner` of a graph. Its searches stop where no demand's reach goes on."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.graph.adjacency import Adjacency
from algorithms.spaces.graph.dijkstra import explore_within
from algorithms.spaces.graph.paths import nearest_sources
from algorithms.spaces.graph.scanner_kernels import (
    Targets,
    list_neighbours,
    remaining_reaches,
    site_radii,
    surpluses_at_nodes,
)
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks, until_full

MIN_SEARCHES_PER_TASK = 512
"""The fewest searches that are worth a task."""

MAX_TASKS = 32
"""About the most tasks that a pass is split into."""

SAMPLED_SEARCHES = 64
"""How many searches estimate the effort of a pass."""

STEPS_PER_NODE = 40
STEPS_PER_EDGE = 10


class GraphScanner:
    def __init__(self, graph: Adjacency, sites: Floats, demands: Floats) -> None:
        self._graph = graph
        self._site_nodes = sites[:, 0].astype(np.int64)
        self._demand_nodes = demands[:, 0].astype(np.int64)
        self._demand_at = self._index_at_each_node(self._demand_nodes)

    def nearby_order(self) -> Ints:
        """Sort the demands by their nearest in a sparse sample, then in ever denser samples."""
        shuffled = np.random.default_rng(0).permutation(self._demand_nodes).astype(np.float64)
        sample_sizes = [4**power for power in range(12, 0, -1) if 4**power < len(shuffled)]
        if not sample_sizes:
            sample_sizes = [1]
        sort_columns = []
        for size in sample_sizes:
            nearest, _ = nearest_sources(self._graph.search, shuffled[:size])
            sort_columns.append(nearest[self._demand_nodes])
        return np.lexsort(sort_columns)  # The last column counts first.

    def effort(self, reaches: Floats) -> tuple[float, float]:
        search = self._graph.search
        is_site = np.zeros(self._graph.node_count, bool)
        is_site[self._site_nodes] = True

        sample = np.random.default_rng(0).permutation(len(reaches))[:SAMPLED_SEARCHES]
        sites_reached = 0.0
        nodes_reached = 0.0
        for demand in sample:
            source = self._demand_nodes[[demand]].astype(float)
            count = explore_within(search, source, reaches[demand])
            sites_reached += is_site[search.reached[:count]].sum()
            nodes_reached += count

        pairs = sites_reached * len(reaches) / len(sample)
        visits = nodes_reached * len(reaches) / len(sample)
        edge_steps = STEPS_PER_EDGE * len(self._graph.heads) / self._graph.node_count
        return float(pairs), float(visits * (STEPS_PER_NODE + edge_steps))

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        sources = self._site_nodes[sites].astype(float)
        nearest, distances = nearest_sources(self._graph.search, sources)
        return nearest[self._demand_nodes], distances[self._demand_nodes]

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        task = partial(
            site_radii,
            graph=self._graph,
            site_nodes=self._site_nodes,
            costs=costs,
            node_weights=np.where(self._demand_at >= 0, weights[self._demand_at], 0.0),
        )
        return np.concatenate(list(parallel_map(task, _split_into_tasks(sites))))

    def loads(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        """The searches start from the demands, since every node may be a site."""
        task = partial(
            surpluses_at_nodes,
            graph=self._graph,
            demand_nodes=self._demand_nodes,
            weights=weights,
            reaches=reaches,
        )
        totals = np.zeros(self._graph.node_count)
        for part in parallel_map(task, _split_into_tasks(np.arange(len(weights)))):
            totals += part
        return totals[self._site_nodes]

    def neighbours(
        self,
        sites: Ints,
        reaches: Floats,
        weights: Floats,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Iterator[Neighbours]:
        """Search from the demands if they are few and all their pairs fit, else from the sites."""
        site_nodes = self._site_nodes[sites]
        if np.count_nonzero(reaches) < 2 * len(sites):
            neighbours = self._neighbours_from_demands(
                site_nodes, reaches, weights, max_pairs=max_pairs, parallel_map=parallel_map
            )
            if neighbours is not None:
                return iter([neighbours])

        demands = Targets(
            index_at=self._demand_at,
            weights=weights,
            reaches=reaches,
            limits=remaining_reaches(self._graph, self._demand_nodes, reaches),
        )
        return self._search(
            sources=site_nodes,
            radii=np.full(len(site_nodes), np.inf),
            targets=demands,
            max_pairs=max_pairs,
            parallel_map=parallel_map,
        )

    def _neighbours_from_demands(
        self,
        site_nodes: Ints,
        reaches: Floats,
        weights: Floats,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Neighbours | None:
        """List each demand's sites, and regroup the pairs by site. Return None for too many."""
        from scipy.sparse import csr_array

        sites = Targets(
            index_at=self._index_at_each_node(site_nodes),
            weights=np.ones(len(site_nodes)),
            reaches=np.full(len(site_nodes), np.inf),
            limits=self._graph.search.no_limits,
        )
        searches = self._search(
            sources=self._demand_nodes,
            radii=reaches,
            targets=sites,
            max_pairs=max_pairs,
            parallel_map=parallel_map,
        )
        parts = until_full(searches, max_pairs)
        del searches  # It may hold further parts.
        if sum(len(part.costs) for part in parts) > max_pairs:
            return None

        # The roles are swapped here: a part's `demands` are sites, and its `costs` are distances.
        counts = np.concatenate([part.counts for part in parts])
        site_indices = np.concatenate([part.demands for part in parts]).view(np.int32)
        costs = np.concatenate([part.costs for part in parts])
        parts.clear()  # This frees their memory.
        costs *= weights.repeat(counts)

        row_starts = np.append(0, np.cumsum(counts)).astype(np.int32)
        by_demand = csr_array((costs, site_indices, row_starts), (len(reaches), len(site_nodes)))
        by_site = by_demand.tocsc()
        return Neighbours(
            counts=np.diff(by_site.indptr).astype(np.int64),
            demands=by_site.indices.astype(np.uint32),
            costs=by_site.data,
        )

    def _search(
        self,
        sources: Ints,
        radii: Floats,
        targets: Targets,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Iterator[Neighbours]:
        """The targets that a search from each source finds within its radius."""
        task = partial(
            list_neighbours,
            graph=self._graph,
            sources=sources,
            radii=radii,
            targets=targets,
            max_pairs=max_pairs,
        )
        return chain.from_iterable(parallel_map(task, _split_into_tasks(np.arange(len(sources)))))

    def _index_at_each_node(self, nodes: Ints) -> Ints:
        """For every node of the graph, its index in `nodes`, or -1."""
        index_at = np.full(self._graph.node_count, -1)
        index_at[nodes] = np.arange(len(nodes))
        return index_at


def _split_into_tasks(indices: Ints) -> list[Ints]:
    return in_blocks(indices, max(MIN_SEARCHES_PER_TASK, len(indices) // MAX_TASKS))
