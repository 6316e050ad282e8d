"""A start for the ascent on all demands, from the ascent on a few that stand for the rest."""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate, Representatives
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem
from algorithms.offline.subgradient_ascent import TRAVEL_SHARE, Ascent, most_open_sites

REPRESENTATIVES_PER_CLUSTER = 20
EPOCHS = 8

# The local search may use the sites with the first y, and starts from those with the second.
CANDIDATE_OPENING = 0.01
CENTER_OPENING = 0.5

# A site is promising if its y, or its load as a share of its cost, is above these.
PROMISING_OPENING = 0.02
PROMISING_LOAD = 0.9


@dataclass(frozen=True)
class CoarseStart:
    """What the coarse problem suggests, in the costs and indices of the whole problem."""

    duals: Floats
    scales: Floats
    centers: Ints
    promising_sites: Ints
    site_groups: Ints
    """For each site, the index of its nearest representative."""


def coarse_start(problem: Problem, estimate: ClusterEstimate) -> CoarseStart:
    """Solve the representatives roughly, and give each demand the reach of its representative."""
    chances = REPRESENTATIVES_PER_CLUSTER * estimate.cluster_shares
    representatives = estimate.representatives(problem, chances)
    sites = np.union1d(
        problem.standalone_sites[representatives.demands],
        problem.home_sites[representatives.demands],
    )
    coarse = _coarse_problem(problem, representatives, sites)

    ascent = Ascent.start(coarse)
    caps = np.minimum(ascent.duals + 2 * ascent.scales, coarse.standalone_costs)
    pairs = coarse.pairs(np.arange(coarse.site_count), caps)
    ascent.run_on_pairs(pairs, coarse.opening_costs, caps, EPOCHS)
    loads = coarse.loads(ascent.duals, rough=True)
    is_nearly_full = loads > PROMISING_LOAD * coarse.opening_costs
    is_promising = (ascent.openings > PROMISING_OPENING) | is_nearly_full

    candidates = most_open_sites(ascent.openings, CANDIDATE_OPENING)
    pairs = coarse.pairs(candidates, 2 * (ascent.duals + ascent.scales))
    centers = improve(coarse, pairs, most_open_sites(ascent.openings, CENTER_OPENING))

    # A dual value is a reach times a weight, so each demand takes its share by weight.
    nearest = representatives.nearest
    weight_ratios = problem.scaled_weights / coarse.scaled_weights[nearest]
    duals = ascent.duals[nearest] * weight_ratios
    scales = ascent.scales[nearest] * weight_ratios
    min_duals = problem.standalone_costs - problem.dual_ranges
    # The dual value of a representative at a cheap site can hardly move, but those of the demands
    # that it stands for can.
    travel_costs = problem.home_distances * problem.scaled_weights
    min_scales = np.minimum(TRAVEL_SHARE * travel_costs, problem.dual_ranges)
    return CoarseStart(
        duals=np.clip(duals, min_duals, problem.standalone_costs),
        scales=np.clip(scales, min_scales, problem.dual_ranges),
        centers=problem.repair(sites[centers]),
        promising_sites=sites[is_promising],
        site_groups=_site_groups(problem, representatives),
    )


def _coarse_problem(problem: Problem, representatives: Representatives, sites: Ints) -> Problem:
    """Return the problem in which each representative has the weight of the demands around it."""
    whole = problem.reduced
    coarse = replace(
        whole,
        demands=whole.demands[representatives.demands],
        weights=np.bincount(representatives.nearest, whole.weights).astype(np.float64),
        sites=whole.sites[sites],
        site_costs=whole.site_costs[sites],
    )
    return Problem(coarse, problem.parallel_map)


def _site_groups(problem: Problem, representatives: Representatives) -> Ints:
    whole = problem.reduced
    if whole.sites is whole.demands:
        return representatives.nearest
    locate = whole.space.locator(whole.demands[representatives.demands])
    nearest, _ = locate(whole.sites)
    return nearest
