"""Distances and shortest paths between given nodes."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.graph.dijkstra import Search, explore, explore_within


def along_paths(
    search: Search, origins: Floats, ends: Floats, shares: Floats
) -> tuple[Floats, Floats]:
    """For each origin and end: their distance, and the node nearest to a share of the way.

    It takes one search for each distinct origin. Without a path, the node is the end.
    """
    order = np.argsort(origins, kind="stable")
    sorted_origins = origins[order]
    lengths = np.empty(len(order))
    nodes = np.empty(len(order))
    _follow_paths(
        search,
        origins=sorted_origins,
        ends=ends[order],
        shares=shares[order],
        group_starts=np.flatnonzero(np.diff(sorted_origins, prepend=-1, append=-1)),
        from_origin=np.full(search.node_count, np.inf),
        out_lengths=lengths,
        out_nodes=nodes,
    )
    original_order = np.argsort(order)
    return lengths[original_order], nodes[original_order]


def nearest_sources(search: Search, sources: Floats) -> tuple[Ints, Floats]:
    """For every node, the index of its nearest source and the distance to it.

    A source is its own nearest.
    """
    nearest = np.zeros(search.node_count, np.int64)
    distances = np.full(search.node_count, np.inf)
    # They are written backwards, so that a node that is listed twice keeps its first index.
    nearest[sources[::-1].astype(np.int64)] = np.arange(len(sources))[::-1]
    _spread_from_sources(search, sources, nearest, distances)
    return nearest, distances


@kernel
def _spread_from_sources(search: Search, sources: Floats, nearest: Ints, distances: Floats) -> None:
    """Give each node the nearest source of its parent, which the search reaches before it."""
    for k in range(explore_within(search, sources, np.inf)):
        node = search.reached[k]
        nearest[node] = nearest[search.parents[node]]
        distances[node] = search.distances[k]


@kernel
def _follow_paths(
    search: Search,
    origins: Floats,
    ends: Floats,
    shares: Floats,
    group_starts: Ints,
    from_origin: Floats,
    out_lengths: Floats,
    out_nodes: Floats,
) -> None:
    """Do the work of `along_paths`, for pairs that are grouped by their origin.

    `from_origin` is scratch for every node's distance, and is all infinite between groups.
    """
    for group in range(len(group_starts) - 1):
        start = group_starts[group]
        stop = group_starts[group + 1]
        wanted_count = 0
        for end in ends[start:stop]:
            if not search.is_wanted[int(end)]:
                search.is_wanted[int(end)] = True
                wanted_count += 1

        origin = origins[start : start + 1]
        reached_count = explore(
            search, origin, radius=np.inf, limits=search.no_limits, wanted_count=wanted_count
        )
        for k in range(reached_count):
            from_origin[search.reached[k]] = search.distances[k]

        for pair in range(start, stop):
            node = int(ends[pair])
            search.is_wanted[node] = False
            length = from_origin[node]
            if shares[pair] < 1 and length < np.inf:
                node = _walk_back(search.parents, from_origin, node, shares[pair] * length)
            out_lengths[pair] = length
            out_nodes[pair] = node

        for node in search.reached[:reached_count]:
            from_origin[node] = np.inf


@kernel
def _walk_back(parents: Ints, from_origin: Floats, node: int, distance: float) -> int:
    """The node on the path to `node` that is most nearly `distance` from the origin.

    Of two that miss it equally, the one on the origin's side wins.
    """
    while parents[node] != node:
        overshoot = max(from_origin[node] - distance, 0.0)
        parent_shortfall = distance - from_origin[parents[node]]
        if parent_shortfall <= overshoot:
            node = parents[node]
        else:
            break
    return node
