"""The radii and the neighbours of sites among points, each as a task for some of the sites."""

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.demands_in_reach import (
    SITES_PER_GROUP,
    DemandReaches,
    GroupSearch,
    find_demands,
)
from algorithms.spaces.points.distance_kernels import SLACK
from algorithms.spaces.scanner_interface import Neighbours, in_blocks, until_full


def site_radii(
    sites: Ints, site_points: Floats, zero_reaches: DemandReaches, costs: Floats, weights: Floats
) -> Floats:
    """The rows of `Scanner.radii` for some sites.

    The demands' own reaches are 0, so that a site's extra reach is the radius that is searched.
    """
    result = np.empty((len(sites), 2))
    _fill_radii(
        GroupSearch.empty(site_points, zero_reaches),
        sites=sites,
        costs=costs,
        weights=weights,
        guess=costs[sites].min() / weights.sum(),
        pending_rows=np.empty(SITES_PER_GROUP, np.int64),
        pending_sites=np.empty(SITES_PER_GROUP, np.int64),
        out=result,
    )
    return result


@kernel
def _fill_radii(
    search: GroupSearch,
    sites: Ints,
    costs: Floats,
    weights: Floats,
    guess: float,
    pending_rows: Ints,
    pending_sites: Ints,
    out: Floats,
) -> None:
    """Search around each site as far as a guess at its radius, and further if that is too little.

    `pending_sites` is scratch for the sites of a group that still need a search, and
    `pending_rows` for their rows of `out`.
    """
    for start in range(0, len(sites), SITES_PER_GROUP):
        pending_count = min(SITES_PER_GROUP, len(sites) - start)
        for slot in range(pending_count):
            pending_rows[slot] = start + slot
            pending_sites[slot] = sites[start + slot]
            search.extra_reaches[slot] = guess

        while pending_count > 0:
            find_demands(search, pending_sites[:pending_count])
            searched_count = pending_count
            pending_count = 0
            for slot in range(searched_count):
                row = pending_rows[slot]
                site = pending_sites[slot]
                demand_count = search.counts[slot]
                radius, weight_within = _radius(
                    costs[site],
                    weights,
                    search.demands[slot],
                    search.distances[slot, :demand_count],
                )
                out[row, 0] = radius
                out[row, 1] = weight_within
                guess = 1.1 * radius

                searched_radius = search.extra_reaches[slot]
                if radius > searched_radius and demand_count < len(weights):
                    next_radius = radius * SLACK
                    if searched_radius > 0:
                        next_radius = min(2 * searched_radius, next_radius)
                    pending_rows[pending_count] = row
                    pending_sites[pending_count] = site
                    search.extra_reaches[pending_count] = next_radius
                    pending_count += 1


@kernel
def _radius(
    cost: float, weights: Floats, demands: NDArray[np.uint32], distances: Floats
) -> tuple[float, float]:
    """A site's radius and the weight within it, by Newton's steps from above.

    If some demands within the true radius are not listed, the result is an upper bound.
    """
    radius = np.inf
    previous_weight = -1.0
    while True:
        weight_within = 0.0
        cost_within = 0.0
        for k in range(len(distances)):
            # A product with the comparison is faster here than a branch.
            weight = weights[demands[k]] * (distances[k] <= radius)
            weight_within += weight
            cost_within += weight * distances[k]
        if weight_within == previous_weight:
            return radius, previous_weight
        radius = min(radius, (cost + cost_within) / weight_within * SLACK)
        previous_weight = weight_within


def list_neighbours(
    sites: Ints,
    site_points: Floats,
    reaches: DemandReaches,
    weights: Floats,
    sites_per_block: int,
    max_pairs: int,
) -> list[Neighbours]:
    """The neighbours of some sites, a block at a time, until they exceed `max_pairs`."""
    search = GroupSearch.empty(site_points, reaches)
    capacity = min(sites_per_block, len(sites)) * len(weights)
    pair_demands = np.empty(capacity, np.uint32)
    pair_costs = np.empty(capacity)

    def list_block(block: Ints) -> Neighbours:
        counts = np.empty_like(block)
        pair_count = _fill_neighbours(
            search,
            sites=block,
            weights=weights,
            out_counts=counts,
            out_demands=pair_demands,
            out_costs=pair_costs,
        )
        return Neighbours(
            counts=counts,
            demands=pair_demands[:pair_count].copy(),
            costs=pair_costs[:pair_count].copy(),
        )

    return until_full(map(list_block, in_blocks(sites, sites_per_block)), max_pairs)


@kernel
def _fill_neighbours(
    search: GroupSearch,
    sites: Ints,
    weights: Floats,
    out_counts: Ints,
    out_demands: NDArray[np.uint32],
    out_costs: Floats,
) -> int:
    """Write the arrays of a `Neighbours`, and return the number of pairs."""
    pair_count = 0
    for start in range(0, len(sites), SITES_PER_GROUP):
        group = sites[start : start + SITES_PER_GROUP]
        find_demands(search, group)
        for slot in range(len(group)):
            out_counts[start + slot] = search.counts[slot]
            for k, demand in enumerate(search.demands[slot, : search.counts[slot]]):
                out_demands[pair_count] = demand
                out_costs[pair_count] = search.distances[slot, k] * weights[demand]
                pair_count += 1
    return pair_count
