"""The problem that the offline methods solve, and the bound on which they all rest.

The LP relaxation, with y_i the opening of site i and x_ij the share of demand j that it serves:

    minimise    sum_i f_i y_i + sum_ij c_ij x_ij
    subject to  sum_i x_ij = 1,  0 <= x_ij <= y_i

Its dual has a value v_j for each demand:

    maximise    sum_j v_j
    subject to  load_i = sum_j max(0, v_j - c_ij) <= f_i

A cost c_ij is a distance times a weight.
"""

from copy import copy

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.offline.site_demand_pairs import Pairs
from algorithms.spaces.scanner_interface import ParallelMap, Scanner, until_full

PAIR_BUDGET = 40_000_000
"""About how many pairs are held at once, at 12 bytes each."""


class Problem:
    """Costs are in multiples of `unit`: the widest range in which a dual value can lie."""

    def __init__(self, reduction: ReducedInstance, parallel_map: ParallelMap = map) -> None:
        self.reduction, self.parallel_map = reduction, parallel_map
        self.scanner: Scanner = reduction.space.scanner(
            reduction.sites, reduction.demands, parallel_map
        )
        self.parts = reduction.space.parts(reduction.demands)
        self.own_sites, self.own_distances, least = self._own_sites()
        alone = reduction.costs[self.own_sites] + reduction.weights * self.own_distances
        ranges = reduction.costs[self.own_sites] + reduction.weights * (self.own_distances - least)
        self.is_trivial = not ranges.any()
        """Whether every demand's own site is free, and its nearest."""

        self.unit = float(ranges.max()) or 1.0
        self.opening, self.factors = reduction.costs / self.unit, reduction.weights / self.unit
        self.alone, self.ranges = alone / self.unit, ranges / self.unit
        """What each demand costs with its own site, which no optimal dual value exceeds."""

    def on_one_core(self) -> "Problem":
        """For a task of `parallel_map`, which is to start none of its own."""
        twin = copy(self)
        twin.parallel_map = map
        return twin

    def estimate(self) -> tuple[Floats, Floats]:
        """A first guess at each demand's dual value, and the scale on which it may move."""
        sites, own = np.unique(self.own_sites, return_inverse=True)
        radii, inside = self.radii(sites)[own].T
        duals = np.maximum(radii, self.own_distances) * self.factors
        scales = self.reduction.weights / inside * self.opening[self.own_sites]
        scales = np.minimum(scales + self.own_distances * self.factors / 4, self.ranges)
        return np.minimum(duals, self.alone * (1 + 1e-9)), np.maximum(scales, 1e-9 * duals + 1e-15)

    def radii(self, sites: Ints) -> Floats:
        """A row for each site: the radius of Mettu and Plaxton (2003), and the weight within."""
        costs, weights = self.reduction.costs, self.reduction.weights
        found = np.tile([0.0, np.inf], (len(sites), 1))
        if (dear := costs[sites] > 0).any():
            found[dear] = self.scanner.radii(sites[dear], costs, weights, self.parallel_map)
        return found

    def cost(self, opened: Ints) -> float:
        """The cost of the solution that opens these sites."""
        distances = self.scanner.nearest(opened)[1]
        return float(self.opening[opened].sum() + (distances * self.factors).sum())

    def completed(self, opened: Ints) -> Ints:
        """With what a search among few sites can miss, such as whole parts of the space."""
        if self.parts.any():
            served = self.reduction.space.parts(self.reduction.sites[opened])
            parts, firsts = np.unique(self.parts, return_index=True)
            opened = np.union1d(opened, self.own_sites[firsts[~np.isin(parts, served)]])
        return self.without_strays(opened) if self.reduction.has_given_sites else opened

    def without_strays(self, opened: Ints) -> Ints:
        """With the own site of each demand that pays more than it would alone."""
        stray = self.scanner.nearest(opened)[1] * self.factors > self.alone * (1 + 1e-9)
        return np.union1d(opened, self.own_sites[stray])

    def loads(self, duals: Floats, rough: bool = False) -> Floats:
        return self.scanner.surpluses(duals / self.factors, self.factors, self.parallel_map, rough)

    def pairs(self, sites: Ints, caps: Floats) -> Pairs:
        """The pairs that cost less than their demand's cap: of the first sites, if not all fit."""
        reaches, room = caps / self.factors, PAIR_BUDGET
        parts = self.scanner.neighbours(sites, reaches, self.factors, room, self.parallel_map)
        counts, demands, costs = map(np.concatenate, zip(*until_full(parts, room), strict=True))
        return Pairs(sites[: len(counts)], np.append(0, np.cumsum(counts)), demands, costs)

    def _own_sites(self) -> tuple[Ints, Floats, Floats]:
        """For each demand: a site that serves it alone for at most twice the least cost, how far
        that is, and how far its nearest site is."""
        costs, weights = self.reduction.costs, self.reduction.weights
        own, distances = np.arange(len(weights)), np.zeros(len(weights))
        if self.reduction.sites is self.reduction.demands and costs.min() == costs.max():
            return own, distances, distances
        best, least = np.full((2, len(weights)), np.inf)
        classes = np.where(costs > 0, np.frexp(costs)[1], -np.inf)
        for each in np.unique(classes):
            which, gaps = self.scanner.nearest(sites := np.flatnonzero(classes == each))
            better = (offers := costs[sites[which]] + weights * gaps) < best
            own[better], distances[better] = sites[which[better]], gaps[better]
            best, least = np.minimum(best, offers), np.minimum(least, gaps)
        return own, distances, least


def dual_bound(duals: Floats, loads: Floats, opening: Floats) -> float:
    """A lower bound on the LP, valid for any dual values at all."""
    return float(duals.sum() - np.maximum(loads - opening, 0).sum())


def shrunk_bound(duals: Floats, loads: Floats, opening: Floats) -> float:
    """The best bound for a share of the dual values, which has at most that share of the loads."""
    over = np.flatnonzero(loads > opening)
    over = over[np.argsort(opening[over] / loads[over], kind="stable")]
    steep = over[np.cumsum(loads[over]) > duals.sum()]
    share = opening[steep[0]] / loads[steep[0]] if len(steep) else 1.0
    return dual_bound(share * duals, share * loads, opening)
