"""The searches of a graph's scanner.

A function that is a task of a pass takes first the indices that the task is to work on.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.graph.adjacency import Adjacency
from algorithms.spaces.graph.dijkstra import Search, explore, explore_within
from algorithms.spaces.scanner_interface import Neighbours, in_blocks, until_full

PAIRS_PER_BLOCK = 10_000_000
"""About the most pairs that one call of a kernel lists."""


class Targets(NamedTuple):
    """What searches look for: demands if they start from sites, and sites if from demands."""

    index_at: Ints
    """For every node, the index of the target there, or -1."""

    weights: Floats
    reaches: Floats
    limits: Floats
    """For every node, the distance from which on a search need not pass through it."""


def site_radii(
    sites: Ints, graph: Adjacency, site_nodes: Ints, costs: Floats, node_weights: Floats
) -> Floats:
    """The rows of `Scanner.radii` for some sites. A node without a demand has a weight of 0."""
    result = np.empty((len(sites), 2))
    _fill_radii(
        graph.search,
        nodes=site_nodes[sites].astype(float),
        costs=costs[sites],
        node_weights=node_weights,
        guess=costs[sites].min() / node_weights.sum(),
        out=result,
    )
    return result


@kernel
def _fill_radii(
    search: Search, nodes: Floats, costs: Floats, node_weights: Floats, guess: float, out: Floats
) -> None:
    """Search from each site as far as a guess at its radius, and further if that is too little."""
    for site in range(len(nodes)):
        while True:
            radius = np.inf
            weight_within = 0.0
            total_cost = costs[site]
            for k in range(explore_within(search, nodes[site : site + 1], guess)):
                weight = node_weights[search.reached[k]]
                distance = search.distances[k]
                if weight > 0 and distance < radius:
                    weight_within += weight
                    total_cost += weight * distance
                    radius = total_cost / weight_within
            if radius <= guess:
                break
            guess = min(2 * guess, radius) if guess > 0 else radius
        out[site, 0] = radius
        out[site, 1] = weight_within
        guess = 1.2 * radius


def surpluses_at_nodes(
    demands: Ints, graph: Adjacency, demand_nodes: Ints, weights: Floats, reaches: Floats
) -> Floats:
    """For every node, the sum of w_j max(0, reach_j - d_j) over some demands j."""
    totals = np.zeros(graph.node_count)
    _add_surpluses(
        graph.search,
        nodes=demand_nodes[demands].astype(float),
        weights=weights[demands],
        reaches=reaches[demands],
        totals=totals,
    )
    return totals


@kernel
def _add_surpluses(
    search: Search, nodes: Floats, weights: Floats, reaches: Floats, totals: Floats
) -> None:
    for j in range(len(nodes)):
        for k in range(explore_within(search, nodes[j : j + 1], reaches[j])):
            totals[search.reached[k]] += weights[j] * (reaches[j] - search.distances[k])


def remaining_reaches(graph: Adjacency, demand_nodes: Ints, reaches: Floats) -> Floats:
    """For every node, a little over the greatest reach_j - d_j of any demand j.

    A path from a site to a demand that has it in reach passes each node within that distance of
    the site. The values come from one search, out of an extra node with an edge to each demand.
    """
    extra_node = graph.node_count
    longest_reach = reaches.max()
    search = Search.of(
        starts=np.append(graph.starts, len(graph.heads) + len(demand_nodes)),
        heads=np.append(graph.heads, demand_nodes),
        lengths=np.append(graph.lengths, longest_reach - reaches),
    )
    count = explore_within(search, np.array([float(extra_node)]), longest_reach)
    remaining = np.zeros(search.node_count)
    remaining[search.reached[:count]] = longest_reach * (1 + 1e-9) - search.distances[:count]
    return remaining[:extra_node]


def list_neighbours(
    indices: Ints, graph: Adjacency, sources: Ints, radii: Floats, targets: Targets, max_pairs: int
) -> list[Neighbours]:
    """The targets near some of the sources, a block at a time, until they exceed `max_pairs`."""
    target_count = len(targets.weights)
    sources_per_block = math.ceil(PAIRS_PER_BLOCK / target_count)
    capacity = min(sources_per_block, len(indices)) * target_count
    pair_targets = np.empty(capacity, np.uint32)
    pair_costs = np.empty(capacity)
    # The arrays are copied, since those that Ray passes are read-only.
    targets = Targets._make(np.array(field) for field in targets)

    def list_block(block: Ints) -> Neighbours:
        counts = np.zeros_like(block)
        pair_count = _fill_neighbours(
            graph.search,
            sources=sources[block].astype(float),
            radii=radii[block],
            targets=targets,
            out_counts=counts,
            out_targets=pair_targets,
            out_costs=pair_costs,
        )
        return Neighbours(
            counts=counts,
            demands=pair_targets[:pair_count].copy(),
            costs=pair_costs[:pair_count].copy(),
        )

    return until_full(map(list_block, in_blocks(indices, sources_per_block)), max_pairs)


@kernel
def _fill_neighbours(
    search: Search,
    sources: Floats,
    radii: Floats,
    targets: Targets,
    out_counts: Ints,
    out_targets: NDArray[np.uint32],
    out_costs: Floats,
) -> int:
    """Write the arrays of a `Neighbours`, and return the number of pairs."""
    pair_count = 0
    for i in range(len(sources)):
        reached_count = explore(
            search, sources[i : i + 1], radius=radii[i], limits=targets.limits, wanted_count=0
        )
        for k in range(reached_count):
            target = targets.index_at[search.reached[k]]
            distance = search.distances[k]
            if target >= 0 and distance < targets.reaches[target]:
                out_targets[pair_count] = target
                out_costs[pair_count] = distance * targets.weights[target]
                out_counts[i] += 1
                pair_count += 1
    return pair_count
