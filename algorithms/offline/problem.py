"""The problem that the offline methods solve, and the bound on which they all rest.

The LP relaxation, with y_i the opening of site i and x_ij the share of demand j that it serves:

    minimise    sum_i f_i y_i + sum_ij c_ij x_ij
    subject to  sum_i x_ij = 1,  0 <= x_ij <= y_i

Its dual has a value v_j for each demand:

    maximise    sum_j v_j
    subject to  load_i = sum_j max(0, v_j - c_ij) <= f_i

A cost c_ij is a distance times a weight. A solution is an array of the indices of its centers.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.offline.site_demand_pairs import PairsBySite
from algorithms.spaces.scanner_interface import ParallelMap, Scanner, until_full

PAIR_BUDGET = 40_000_000
"""About how many pairs are held at once, at 12 bytes each."""

ROUNDING_ERROR = 1e-9
"""The share by which two costs may differ through rounding alone."""


class Balls(NamedTuple):
    """The ball of Mettu and Plaxton (2003) around each of some sites.

    Its radius is the r at which the demands' w max(0, r - d) add up to the site's cost.
    """

    radii: Floats
    weights: Floats
    """The weight of the demands in each ball. A free site has radius 0 and infinite weight."""


class Problem:
    """A reduced instance with scaled costs, and the passes over its sites and demands.

    A demand's *standalone site* is the site that it would open if it were the only demand, or one
    that serves it for at most twice as much.

    Its *home site* is the one whose surroundings give the first guess at its dual value. That is
    its standalone site or, with `avoids_free_homes`, the best one that is not free. A free site is
    the standalone site of demands far and wide, and says nothing of the centers that they will
    open together.

    Attributes:
        unit: What a cost of 1 here is in the instance. It makes the widest dual range 1.
        opening_costs: The cost f_i of each site.
        scaled_weights: What each demand pays for a unit of distance.
        standalone_sites: Each demand's standalone site.
        home_sites: Each demand's home site.
        home_distances: The distance from each demand to its home site.
        standalone_costs: What each demand pays to open and use its standalone site. No optimal
            dual value exceeds it.
        dual_ranges: The width of the range in which each dual value can lie: from the cost of
            using the demand's nearest site up to its standalone cost.
        demand_parts: The connected part of the space that each demand lies in.
        is_trivial: Whether every demand's standalone site is free, and is its nearest site.
    """

    def __init__(self, reduced: ReducedInstance, parallel_map: ParallelMap = map) -> None:
        self.reduced = reduced
        self.parallel_map = parallel_map
        self.scanner: Scanner = reduced.space.scanner(reduced.sites, reduced.demands, parallel_map)
        self.demand_parts = reduced.space.parts(reduced.demands)

        standalone = _find_standalone_sites(reduced, self.scanner)
        self.standalone_sites = standalone.sites
        self.home_sites = standalone.sites
        self.home_distances = standalone.distances
        if reduced.avoids_free_homes and not reduced.site_costs.all():
            among_paid = _find_standalone_sites(reduced, self.scanner, skip_free=True)
            has_paid_site = among_paid.nearest_distances < np.inf
            self.home_sites = np.where(has_paid_site, among_paid.sites, standalone.sites)
            self.home_distances = np.where(
                has_paid_site, among_paid.distances, standalone.distances
            )

        site_costs = reduced.site_costs[standalone.sites]
        detours = standalone.distances - standalone.nearest_distances
        dual_ranges = site_costs + reduced.weights * detours
        self.is_trivial = not dual_ranges.any()

        self.unit = 1.0 if self.is_trivial else float(dual_ranges.max())
        self.opening_costs = reduced.site_costs / self.unit
        self.scaled_weights = reduced.weights / self.unit
        self.standalone_costs = (site_costs + reduced.weights * standalone.distances) / self.unit
        self.dual_ranges = dual_ranges / self.unit

    @property
    def site_count(self) -> int:
        return len(self.opening_costs)

    def on_one_core(self) -> "Problem":
        """Return a copy for use inside a task of `parallel_map`, which must start no tasks."""
        serial = copy(self)
        serial.parallel_map = map
        return serial

    def balls(self, sites: Ints) -> Balls:
        site_costs = self.reduced.site_costs
        balls = Balls(radii=np.zeros(len(sites)), weights=np.full(len(sites), np.inf))
        has_cost = site_costs[sites] > 0
        if has_cost.any():
            radii, weights = self.scanner.radii(
                sites[has_cost], site_costs, self.reduced.weights, self.parallel_map
            ).T
            balls.radii[has_cost] = radii
            balls.weights[has_cost] = weights
        return balls

    def home_balls(self, demands: Ints) -> Balls:
        """Return the ball around the home site of each of these demands."""
        sites, site_of_demand = np.unique(self.home_sites[demands], return_inverse=True)
        balls = self.balls(sites)
        return Balls(balls.radii[site_of_demand], balls.weights[site_of_demand])

    def cost(self, centers: Ints) -> float:
        """Return the cost of the solution that opens these sites."""
        return float(self.opening_costs[centers].sum() + self._assignment_costs(centers).sum())

    def repair(self, centers: Ints) -> Ints:
        """Add the centers that a search among few sites can miss.

        Each part of the space without a center gets one. Where sites are given, so does each
        demand that pays more than its standalone cost.
        """
        if self.demand_parts.any():
            served_parts = self.reduced.space.parts(self.reduced.sites[centers])
            parts, first_demands = np.unique(self.demand_parts, return_index=True)
            unserved_demands = first_demands[~np.isin(parts, served_parts)]
            centers = np.union1d(centers, self.standalone_sites[unserved_demands])
        if self.reduced.has_given_sites:
            centers = self.add_standalone_sites(centers)
        return centers

    def add_standalone_sites(self, centers: Ints) -> Ints:
        """Add the standalone site of each demand that pays more than its standalone cost."""
        overpays = self._assignment_costs(centers) > self.standalone_costs * (1 + ROUNDING_ERROR)
        return np.union1d(centers, self.standalone_sites[overpays])

    def loads(self, duals: Floats, rough: bool = False) -> Floats:
        """Return the load of every site. `rough` is faster, and lets the last digits differ."""
        reaches = duals / self.scaled_weights
        return self.scanner.loads(reaches, self.scaled_weights, self.parallel_map, rough)

    def pairs(self, sites: Ints, caps: Floats) -> PairsBySite:
        """List the pairs of these sites that cost less than their demand's cap.

        If they do not all fit in `PAIR_BUDGET`, the last sites are left out.
        """
        reaches = caps / self.scaled_weights
        all_blocks = self.scanner.neighbours(
            sites, reaches, self.scaled_weights, PAIR_BUDGET, self.parallel_map
        )
        blocks = until_full(all_blocks, PAIR_BUDGET)
        counts = np.concatenate([block.counts for block in blocks])
        return PairsBySite(
            sites=sites[: len(counts)],
            starts=np.append(0, np.cumsum(counts)),
            demands=np.concatenate([block.demands for block in blocks]),
            costs=np.concatenate([block.costs for block in blocks]),
        )

    def _assignment_costs(self, centers: Ints) -> Floats:
        _, distances = self.scanner.nearest(centers)
        return distances * self.scaled_weights


def dual_bound(duals: Floats, loads: Floats, opening_costs: Floats) -> float:
    """Return a lower bound on the LP, which is valid for any dual values at all."""
    return float(duals.sum() - np.maximum(loads - opening_costs, 0).sum())


def shrunk_bound(duals: Floats, loads: Floats, opening_costs: Floats) -> float:
    """Return the best bound that a share s <= 1 of the dual values gives.

    That share of the values has at most that share of the loads, so the bound is at least
    s sum_j v_j - sum_i max(0, s load_i - f_i). As s grows from 0, site i becomes overloaded at
    s = f_i / load_i. The bound rises until the overloaded sites' loads exceed the sum of the v_j.
    """
    overloaded = np.flatnonzero(loads > opening_costs)
    breakpoints = opening_costs[overloaded] / loads[overloaded]
    order = np.argsort(breakpoints, kind="stable")
    past_the_peak = order[np.cumsum(loads[overloaded[order]]) > duals.sum()]
    share = breakpoints[past_the_peak[0]] if len(past_the_peak) else 1.0
    return dual_bound(share * duals, share * loads, opening_costs)


class _StandaloneSites(NamedTuple):
    sites: Ints
    distances: Floats
    nearest_distances: Floats
    """The distance from each demand to the nearest of all sites."""


def _find_standalone_sites(
    reduced: ReducedInstance, scanner: Scanner, skip_free: bool = False
) -> _StandaloneSites:
    """Give each demand the best among its nearest sites of each class of cost.

    The costs in a class lie within a factor of 2, so no site is more than twice as good.
    """
    site_costs = reduced.site_costs
    demand_count = len(reduced.demands)
    best_sites = np.arange(demand_count)
    best_distances = np.zeros(demand_count)
    if reduced.sites is reduced.demands and site_costs.min() == site_costs.max():
        return _StandaloneSites(best_sites, best_distances, nearest_distances=best_distances)

    best_costs = np.full(demand_count, np.inf)
    nearest_distances = np.full(demand_count, np.inf)
    _, exponents = np.frexp(site_costs)
    cost_classes = np.where(site_costs > 0, exponents, -np.inf)
    for cost_class in np.unique(cost_classes[site_costs > 0] if skip_free else cost_classes):
        members = np.flatnonzero(cost_classes == cost_class)
        nearest_members, distances = scanner.nearest(members)
        sites = members[nearest_members]
        costs = site_costs[sites] + reduced.weights * distances
        is_better = costs < best_costs
        best_sites[is_better] = sites[is_better]
        best_distances[is_better] = distances[is_better]
        best_costs = np.minimum(best_costs, costs)
        nearest_distances = np.minimum(nearest_distances, distances)
    return _StandaloneSites(best_sites, best_distances, nearest_distances)
