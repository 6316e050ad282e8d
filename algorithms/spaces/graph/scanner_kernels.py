"""The searches of a graph's scanner."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.graph.dijkstra import Search, explore
from algorithms.spaces.scanner_interface import Neighbours, in_blocks, until_full

if TYPE_CHECKING:
    from algorithms.spaces.graph.space import Graph

BLOCK = 10_000_000
"""The most pairs that one call of a kernel lists."""


class Sought(NamedTuple):
    """What a search looks for: demands, if it starts from a site, or the other way round."""

    numbers: Ints
    """The one at each node, or -1."""

    weights: Floats
    reaches: Floats
    limits: Floats
    """For each node, the distance at which a search need not pass it."""


def radii(graph: "Graph", nodes: Ints, weights: Floats, costs: Floats, rows: Ints) -> Floats:
    """`weights` has one for every node."""
    found, guess = np.empty((len(rows), 2)), costs[rows].min() / weights.sum()
    _radii(graph.search, nodes[rows].astype(float), weights, costs[rows], guess, found)
    return found


@kernel
def _radii(
    search: Search, nodes: Floats, weights: Floats, costs: Floats, reach: float, out: Floats
) -> None:
    for k in range(len(nodes)):
        while True:
            radius, inside, total = np.inf, 0.0, costs[k]
            for p in range(explore(search, nodes[k : k + 1], reach, search.unlimited, 0)):
                weight, distance = weights[search.reached[p]], search.distances[p]
                if weight > 0 and distance < radius:
                    inside, total = inside + weight, total + weight * distance
                    radius = total / inside
            if radius <= reach:
                break
            reach = min(2 * reach or np.inf, radius)
        out[k, 0], out[k, 1], reach = radius, inside, 1.2 * radius


def surpluses(graph: "Graph", nodes: Ints, weights: Floats, reaches: Floats, rows: Ints) -> Floats:
    """What the demands in `rows` add at every node."""
    totals = np.zeros(len(graph.starts) - 1)
    _surpluses(graph.search, nodes[rows].astype(float), weights[rows], reaches[rows], totals)
    return totals


@kernel
def _surpluses(
    search: Search, nodes: Floats, weights: Floats, reaches: Floats, totals: Floats
) -> None:
    for j in range(len(nodes)):
        for p in range(explore(search, nodes[j : j + 1], reaches[j], search.unlimited, 0)):
            totals[search.reached[p]] += weights[j] * (reaches[j] - search.distances[p])


def reach_left(graph: "Graph", nodes: Ints, reaches: Floats) -> Floats:
    """For every node, a little over the greatest reach_j - d_j.

    On its way to a demand that reaches it, a site's search is nowhere further than that from the
    site. It comes from one search, out of an extra node with an edge to each demand.
    """
    count, most = len(graph.starts) - 1, reaches.max()
    starts = np.append(graph.starts, len(graph.heads) + len(nodes))
    edges = np.append(graph.heads, nodes), np.append(graph.lengths, most - reaches)
    search, left = Search.of(starts, *edges), np.zeros(count + 1)
    reached = explore(search, np.array([float(count)]), most, search.unlimited, 0)
    left[search.reached[:reached]] = most * (1 + 1e-9) - search.distances[:reached]
    return left[:count]


def neighbours(
    graph: "Graph", sought: Sought, nodes: Ints, radii: Floats, room: int, rows: Ints
) -> list[Neighbours]:
    """What the searches from some of the nodes find, a block at a time, until the room is full."""
    block = -(-BLOCK // len(sought.weights))
    most = min(block, len(rows)) * len(sought.weights)
    found, costs = np.empty(most, np.uint32), np.empty(most)
    sought = Sought._make(map(np.array, sought))  # Ray's arrays are read-only.

    def listed(rows: Ints) -> Neighbours:
        counts, starts = np.zeros_like(rows), nodes[rows].astype(float)
        used = _neighbours(graph.search, starts, radii[rows], sought, counts, found, costs)
        return Neighbours(counts, found[:used].copy(), costs[:used].copy())

    return until_full(map(listed, in_blocks(rows, block)), room)


@kernel
def _neighbours(
    search: Search,
    nodes: Floats,
    radii: Floats,
    sought: Sought,
    counts: Ints,
    found: NDArray[np.uint32],
    costs: Floats,
) -> int:
    (numbers, weights, reaches, limits), used = sought, 0
    for k in range(len(nodes)):
        for p in range(explore(search, nodes[k : k + 1], radii[k], limits, 0)):
            j, distance = numbers[search.reached[p]], search.distances[p]
            if j >= 0 and distance < reaches[j]:
                found[used], costs[used] = j, distance * weights[j]
                used, counts[k] = used + 1, counts[k] + 1
    return used
