"""Dijkstra's algorithm, which costs only as much as the part of the graph that it reaches."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import kernel, non_inlined_kernel


class Search(NamedTuple):
    """A graph, and room for one search at a time."""

    starts: Ints
    heads: Ints
    lengths: Floats

    reached: Ints
    distances: Floats
    """The nodes of the last search, nearest first, and how far each is."""

    parents: Ints
    """For each node reached, the one before it on its path. A source is its own."""

    unlimited: Floats
    wanted: Flags
    best: Floats
    keys: Floats
    queue: Ints

    @classmethod
    def of(cls, starts: Ints, heads: Ints, lengths: Floats) -> "Search":
        nodes, room = len(starts) - 1, len(starts) + len(heads)
        return cls(
            *(np.array(starts), np.array(heads), np.array(lengths)),  # Ray's arrays are read-only.
            *(np.empty(nodes, np.int64), np.empty(nodes), np.empty(nodes, np.int64)),
            *(np.full(nodes, np.inf), np.zeros(nodes, np.bool_), np.full(nodes, np.inf)),
            *(np.empty(room), np.empty(room, np.int64)),
        )


@non_inlined_kernel
def explore(search: Search, sources: Floats, radius: float, limits: Floats, wanted: int) -> int:
    """Reach the nodes nearer to a source than both `radius` and their limit; return their number.

    It stops after so many of the nodes that are marked as `wanted`, unless that number is 0.
    """
    best, queued, count = search.best, 0, 0
    for location in sources:
        source = int(location)
        if min(radius, limits[source], best[source]) > 0:
            best[source], search.parents[source] = 0.0, source
            search.keys[queued], search.queue[queued] = 0.0, source
            queued += 1
    while queued:
        distance, node = search.keys[0], search.queue[0]
        queued -= 1
        _sink(search.keys, search.queue, queued)
        if distance > best[node]:
            continue
        search.reached[count], search.distances[count] = node, distance
        count += 1
        if wanted and search.wanted[node]:
            wanted -= 1
            if not wanted:
                break
        for edge in range(search.starts[node], search.starts[node + 1]):
            head, further = search.heads[edge], distance + search.lengths[edge]
            if further < best[head] and further < radius and further < limits[head]:
                best[head], search.parents[head] = further, node
                _push(search.keys, search.queue, queued, further, head)
                queued += 1
    for node in search.reached[:count]:
        best[node] = np.inf
    for node in search.queue[:queued]:
        best[node] = np.inf
    return count


@kernel
def _push(keys: Floats, queue: Ints, at: int, key: float, node: int) -> None:
    while at and keys[(at - 1) >> 1] > key:
        keys[at], queue[at] = keys[(at - 1) >> 1], queue[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], queue[at] = key, node


@kernel
def _sink(keys: Floats, queue: Ints, size: int) -> None:
    """Replace the heap's top by the entry just past its end."""
    key, node, at = keys[size], queue[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (keys[2 * at + 2] < keys[2 * at + 1])
        if keys[child] >= key:
            break
        keys[at], queue[at], at = keys[child], queue[child], child
    keys[at], queue[at] = key, node
