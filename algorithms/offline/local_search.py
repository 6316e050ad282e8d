"""Improve a solution by adding, dropping and swapping sites until no such move helps.

The search looks only at a list of pairs. A demand that no open site lists pays a penalty instead:
twice its standalone cost.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.offline.problem import Problem
from algorithms.offline.site_demand_pairs import PairsBySite

MIN_GAIN_PER_DEMAND = 1e-12
"""A move that gains less than this may be a rounding error, and is not made."""

MAX_SHAKEN_PAIRS = 20_000_000
"""The number of shakes times the number of pairs is at most this."""

MIN_SWAPS_PER_SHAKE = 2
MAX_SWAPS_PER_SHAKE = 6

NO_SITE = -1


def improve(problem: Problem, pairs: PairsBySite, centers: Ints) -> Ints:
    """Search from `centers`, among the sites of `pairs`."""
    is_open = np.isin(pairs.sites, centers)
    _search_locally(_Search.of(problem, pairs), is_open)
    if is_open.any():
        centers = np.sort(pairs.sites[is_open])
    return problem.repair(centers)


def improve_by_shaking(
    problem: Problem, pairs: PairsBySite, centers: Ints, likely_sites: Ints, target_cost: float
) -> Ints:
    """Search again and again, each time after swapping a few centers for random likely sites.

    It stops early if the cost falls to `target_cost`.
    """
    rng = np.random.default_rng(0)
    search = _Search.of(problem, pairs)
    candidates = np.flatnonzero(np.isin(pairs.sites, likely_sites))
    best_is_open = np.isin(pairs.sites, centers)
    best_cost = _search_locally(search, best_is_open)

    max_shakes = min(MAX_SHAKEN_PAIRS // (len(pairs.costs) + 1), len(candidates) ** 2)
    for _ in range(max_shakes):
        if best_cost <= target_cost:
            break
        swaps = rng.integers(MIN_SWAPS_PER_SHAKE, MAX_SWAPS_PER_SHAKE + 1)
        dropped = rng.permutation(np.flatnonzero(best_is_open))[:swaps]
        added = rng.choice(candidates, swaps)
        is_open = best_is_open.copy()
        is_open[dropped] = False
        is_open[added] = True
        cost = _search_locally(search, is_open)
        if cost <= best_cost:
            best_cost = cost
            best_is_open = is_open
    if not best_is_open.any():
        return centers
    return problem.repair(pairs.sites[best_is_open])


class _Search(NamedTuple):
    """The input and the working space of a search. Its sites are indices into `pairs.sites`.

    The penalty acts as one more site, after the last, which is always open.
    """

    pairs: PairsBySite
    opening_costs: Floats
    penalties: Floats

    best_sites: Ints
    """The open site that serves each demand."""

    best_costs: Floats
    """What each demand pays at its best open site."""

    second_costs: Floats
    """What each demand would pay if its best site were dropped."""

    drop_losses: Floats
    """By how much the cost would rise if each site were dropped. Infinite if it cannot be."""

    loss_reductions: Floats
    """How much of each drop loss a new site would prevent. All 0 outside `_best_opening_move`."""

    @classmethod
    def of(cls, problem: Problem, pairs: PairsBySite) -> "_Search":
        demand_count = len(problem.standalone_costs)
        return cls(
            pairs=pairs,
            opening_costs=problem.opening_costs[pairs.sites],
            penalties=2 * problem.standalone_costs,
            best_sites=np.empty(demand_count, np.int64),
            best_costs=np.empty(demand_count),
            second_costs=np.empty(demand_count),
            drop_losses=np.empty(len(pairs.sites) + 1),
            loss_reductions=np.zeros(len(pairs.sites) + 1),
        )


@kernel
def _search_locally(search: _Search, is_open: Flags) -> float:
    """Try the sites in a cycle until none has a move. Change `is_open`, and return the cost."""
    site_count = len(is_open)
    min_gain = MIN_GAIN_PER_DEMAND * len(search.penalties)
    _assign_demands(search, is_open)
    site = 0
    tried_since_last_move = 0
    while tried_since_last_move < site_count:
        if is_open[site]:
            gain = -search.drop_losses[site]
            dropped = site
        else:
            gain, dropped = _best_opening_move(search, site)
        if gain > min_gain:
            is_open[site] = not is_open[site]
            if dropped != NO_SITE:
                is_open[dropped] = False
            _assign_demands(search, is_open)
            tried_since_last_move = 0
        else:
            tried_since_last_move += 1
        site = (site + 1) % site_count

    cost = 0.0
    for demand in range(len(search.best_costs)):
        cost += search.best_costs[demand]
    for site in range(site_count):
        if is_open[site]:
            cost += search.opening_costs[site]
    return cost


@kernel
def _assign_demands(search: _Search, is_open: Flags) -> None:
    """Find each demand's best site and two best costs, and each site's drop loss."""
    pairs = search.pairs
    best_costs = search.best_costs
    second_costs = search.second_costs
    penalty_site = len(is_open)

    for demand in range(len(best_costs)):
        search.best_sites[demand] = penalty_site
        best_costs[demand] = search.penalties[demand]
        second_costs[demand] = search.penalties[demand]
    search.drop_losses[penalty_site] = np.inf

    for site in range(len(is_open)):
        if not is_open[site]:
            search.drop_losses[site] = np.inf
            continue
        search.drop_losses[site] = -search.opening_costs[site]
        for p in range(pairs.starts[site], pairs.starts[site + 1]):
            demand = pairs.demands[p]
            cost = pairs.costs[p]
            second_costs[demand] = min(second_costs[demand], max(cost, best_costs[demand]))
            if cost < best_costs[demand]:
                best_costs[demand] = cost
                search.best_sites[demand] = site

    for demand in range(len(best_costs)):
        search.drop_losses[search.best_sites[demand]] += second_costs[demand] - best_costs[demand]


@kernel
def _best_opening_move(search: _Search, site: int) -> tuple[float, int]:
    """Return the most that opening `site` can gain, and the site to drop for it, or `NO_SITE`."""
    pairs = search.pairs
    loss_reductions = search.loss_reductions
    span = range(pairs.starts[site], pairs.starts[site + 1])

    add_gain = -search.opening_costs[site]
    for p in span:
        demand = pairs.demands[p]
        cost = pairs.costs[p]
        best_cost = search.best_costs[demand]
        add_gain += max(best_cost - cost, 0.0)
        # If its best site were dropped, the demand could come here instead of to its second best.
        reduction = max(search.second_costs[demand] - max(cost, best_cost), 0.0)
        loss_reductions[search.best_sites[demand]] += reduction

    best_drop_gain = 0.0
    dropped = NO_SITE
    for p in span:
        open_site = search.best_sites[pairs.demands[p]]
        drop_gain = loss_reductions[open_site] - search.drop_losses[open_site]
        if drop_gain > best_drop_gain:
            best_drop_gain = drop_gain
            dropped = open_site
        loss_reductions[open_site] = 0.0
    return add_gain + best_drop_gain, dropped
