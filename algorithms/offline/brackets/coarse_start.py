"""A start for the ascent on all demands, from the ascent on a few that stand for the rest."""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.cluster_estimate import ClusterEstimate
from algorithms.offline.dual_ascent import Ascent
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem

PER_CLUSTER = 20
"""About how many representatives a cluster gets."""

EPOCHS = 8


@dataclass(frozen=True)
class Start:
    duals: Floats
    scales: Floats
    centers: Ints
    promising: Ints
    groups: Ints
    """For each site, its nearest representative."""


def coarse_start(problem: Problem, survey: ClusterEstimate) -> Start:
    """Each demand begins with the reach of its representative."""
    whole = problem.reduction
    chosen, members, _ = survey.representatives(problem, PER_CLUSTER * survey.shares)
    sites, demands = np.unique(problem.own_sites[chosen]), whole.demands[chosen]
    weights = np.bincount(members, whole.weights).astype(np.float64)
    offered = whole.sites[sites], whole.costs[sites]
    few = replace(whole, demands=demands, weights=weights, sites=offered[0], costs=offered[1])
    coarse = Problem(few, problem.parallel_map)

    ascent = Ascent.start(coarse)
    caps = np.minimum(ascent.duals + 2 * ascent.scales, coarse.alone)
    pairs = coarse.pairs(np.arange(len(sites)), caps)
    ascent.climb_on(pairs, coarse.opening, caps, EPOCHS)
    y, loads = ascent.openings, coarse.loads(ascent.duals, rough=True)
    likely = np.flatnonzero(y >= min(0.01, y.max()))
    pairs = coarse.pairs(likely, 2 * (ascent.duals + ascent.scales))
    centers = improve(coarse, pairs, np.flatnonzero(y >= min(0.5, y.max())))

    lift = problem.factors / coarse.factors[members]
    # A representative at a cheap site has no room to move, but those that it stands for have.
    room = np.minimum(problem.own_distances * problem.factors / 4, problem.ranges)
    return Start(
        np.clip(ascent.duals[members] * lift, problem.alone - problem.ranges, problem.alone),
        np.clip(ascent.scales[members] * lift, room, problem.ranges),
        problem.completed(sites[centers]),
        sites[(y > 0.02) | (loads > 0.9 * coarse.opening)],
        members if whole.sites is whole.demands else whole.space.locator(demands)(whole.sites)[0],
    )
