"""Dijkstra's algorithm, which costs only as much as the part of the graph that it reaches."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import kernel, non_inlined_kernel


class Search(NamedTuple):
    """A graph, as `Adjacency` describes it, and the workspace for one search at a time."""

    starts: Ints
    heads: Ints
    lengths: Floats

    reached: Ints
    """The nodes that the last search reached, nearest first."""

    distances: Floats
    """The distance to each entry of `reached`."""

    parents: Ints
    """For each node reached, the one before it on its path. A source is its own parent."""

    no_limits: Floats
    """Infinity for every node: the `limits` of a search that has none."""

    is_wanted: Flags
    """The nodes that a search with a `wanted_count` looks for. Its caller sets and clears them."""

    tentative: Floats
    """For every node, the shortest distance so far. All are infinite between searches."""

    heap_distances: Floats
    heap_nodes: Ints

    @classmethod
    def of(cls, starts: Ints, heads: Ints, lengths: Floats) -> "Search":
        node_count = len(starts) - 1
        heap_capacity = len(starts) + len(heads)
        return cls(
            # The graph is copied, since the arrays that Ray passes are read-only.
            starts=np.array(starts),
            heads=np.array(heads),
            lengths=np.array(lengths),
            reached=np.empty(node_count, np.int64),
            distances=np.empty(node_count),
            parents=np.empty(node_count, np.int64),
            no_limits=np.full(node_count, np.inf),
            is_wanted=np.zeros(node_count, np.bool_),
            tentative=np.full(node_count, np.inf),
            heap_distances=np.empty(heap_capacity),
            heap_nodes=np.empty(heap_capacity, np.int64),
        )

    @property
    def node_count(self) -> int:
        return len(self.starts) - 1


@non_inlined_kernel
def explore(
    search: Search, sources: Floats, radius: float, limits: Floats, wanted_count: int
) -> int:
    """Reach the nodes that are nearer to a source than both `radius` and their entry of `limits`.

    They are listed in `search.reached`, and their number is returned. Unless `wanted_count` is 0,
    the search stops once it has reached that many of the nodes in `search.is_wanted`.
    """
    tentative = search.tentative
    heap_size = 0
    for location in sources:
        source = int(location)
        # A source is at distance 0, so it counts unless a limit is 0 or it is in the heap already.
        if min(radius, limits[source], tentative[source]) > 0:
            tentative[source] = 0.0
            search.parents[source] = source
            search.heap_distances[heap_size] = 0.0
            search.heap_nodes[heap_size] = source
            heap_size += 1

    reached_count = 0
    while heap_size > 0:
        distance = search.heap_distances[0]
        node = search.heap_nodes[0]
        heap_size -= 1
        _remove_top(search.heap_distances, search.heap_nodes, heap_size)
        if distance > tentative[node]:  # A shorter path has replaced this entry.
            continue
        search.reached[reached_count] = node
        search.distances[reached_count] = distance
        reached_count += 1
        if wanted_count > 0 and search.is_wanted[node]:
            wanted_count -= 1
            if wanted_count == 0:
                break
        for edge in range(search.starts[node], search.starts[node + 1]):
            head = search.heads[edge]
            to_head = distance + search.lengths[edge]
            if to_head < tentative[head] and to_head < radius and to_head < limits[head]:
                tentative[head] = to_head
                search.parents[head] = node
                _push(
                    search.heap_distances,
                    search.heap_nodes,
                    size=heap_size,
                    distance=to_head,
                    node=head,
                )
                heap_size += 1

    for node in search.reached[:reached_count]:
        tentative[node] = np.inf
    for node in search.heap_nodes[:heap_size]:
        tentative[node] = np.inf
    return reached_count


@kernel
def explore_within(search: Search, sources: Floats, radius: float) -> int:
    """Like `explore`, with the radius as the only limit."""
    return explore(search, sources, radius, limits=search.no_limits, wanted_count=0)


@kernel
def _push(distances: Floats, nodes: Ints, size: int, distance: float, node: int) -> None:
    """Add an entry to a binary heap that has `size` entries."""
    index = size
    while index > 0:
        parent = (index - 1) // 2
        if distances[parent] <= distance:
            break
        distances[index] = distances[parent]
        nodes[index] = nodes[parent]
        index = parent
    distances[index] = distance
    nodes[index] = node


@kernel
def _remove_top(distances: Floats, nodes: Ints, new_size: int) -> None:
    """Replace a binary heap's top by its last entry, at `new_size`, and let that entry sink."""
    distance = distances[new_size]
    node = nodes[new_size]
    index = 0
    while 2 * index + 1 < new_size:
        left = 2 * index + 1
        # This picks the nearer child without a branch, for speed. A right child at `new_size` is
        # the sinking entry itself, which ends the loop.
        child = left + (distances[left + 1] < distances[left])
        if distances[child] >= distance:
            break
        distances[index] = distances[child]
        nodes[index] = nodes[child]
        index = child
    distances[index] = distance
    nodes[index] = node
