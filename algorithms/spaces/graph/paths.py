"""Distances and paths between given nodes."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.graph.dijkstra import Search, explore


def along_paths(
    search: Search, origins: Floats, ends: Floats, shares: Floats
) -> tuple[Floats, Floats]:
    """For each pair of nodes: their distance, and the node nearest to a share of the way.

    It takes one search for each distinct origin. Without a path, the end stands for that node.
    """
    order = np.argsort(origins, kind="stable")
    firsts = np.flatnonzero(np.diff(origins[order], prepend=-1, append=-1))
    lengths, nodes = np.empty((2, len(order)))
    known = np.full(len(search.best), np.inf)
    _walk(search, origins[order], ends[order], shares[order], firsts, known, lengths, nodes)
    back = np.argsort(order)
    return lengths[back], nodes[back]


def nearest_sources(search: Search, sources: Floats) -> tuple[Ints, Floats]:
    """For every node, its nearest source and the distance to it. A source is its own nearest."""
    which, distances = np.zeros(len(search.best), np.int64), np.full(len(search.best), np.inf)
    which[sources[::-1].astype(np.int64)] = np.arange(len(sources))[::-1]
    _inherit(search, sources, which, distances)
    return which, distances


@kernel
def _inherit(search: Search, sources: Floats, which: Ints, distances: Floats) -> None:
    for k in range(explore(search, sources, np.inf, search.unlimited, 0)):
        node = search.reached[k]
        which[node], distances[node] = which[search.parents[node]], search.distances[k]


@kernel
def _walk(
    search: Search,
    origins: Floats,
    ends: Floats,
    shares: Floats,
    firsts: Ints,
    known: Floats,
    lengths: Floats,
    nodes: Floats,
) -> None:
    for group in range(len(firsts) - 1):
        first, last, wanted = firsts[group], firsts[group + 1], 0
        for end in ends[first:last]:
            wanted += not search.wanted[int(end)]
            search.wanted[int(end)] = True
        count = explore(search, origins[first : first + 1], np.inf, search.unlimited, wanted)
        for k in range(count):
            known[search.reached[k]] = search.distances[k]
        for pair in range(first, last):
            node = int(ends[pair])
            search.wanted[node], lengths[pair] = False, known[node]
            if shares[pair] < 1 and known[node] < np.inf:
                node = _back_to(search.parents, known, node, shares[pair] * known[node])
            nodes[pair] = node
        for node in search.reached[:count]:
            known[node] = np.inf


@kernel
def _back_to(parents: Ints, known: Floats, node: int, aim: float) -> int:
    """Of two nodes that are equally near the aim, the one on the origin's side."""
    while parents[node] != node and aim - known[parents[node]] <= max(known[node] - aim, 0.0):
        node = parents[node]
    return node
