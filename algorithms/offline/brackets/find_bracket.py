"""Certified bounds on an optimum that is too large for the exact LP. They need no solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.brackets.coarse_to_fine import coarse_to_fine
from algorithms.offline.brackets.neighbour_lists import neighbour_lists
from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate
from algorithms.offline.brackets.thin_demands import thin_demands
from algorithms.offline.problem import Problem

TARGET_GAP = 0.005
"""The relative gap at which the search stops before its last round."""

CAVEAT_GAP = 0.01
"""The relative gap beyond which a bracket comes with a caveat."""

MAX_ROUNDS = 12

MAX_STEPS = 600e9
"""The most steps that the passes of one bracket take: about ten minutes of a core."""

PASSES_PER_ROUND = 3
"""A round of neighbour lists is as much work as so many passes. The first takes one more."""

FEW_PAIRS = 1_000_000
"""Up to so many pairs in all, neighbour lists are quick whatever the clusters."""

MAX_NEIGHBOURS = 300
"""Neighbour lists suit a problem whose demands reach up to so many sites on average."""

MANY_PAIRS = 6_000_000
MAX_NEIGHBOURS_IF_MANY_PAIRS = 30
"""The limit that holds instead of `MAX_NEIGHBOURS` if more than `MANY_PAIRS` are in reach."""

Progress = Callable[[float], None]

Rounds = Iterator[tuple[float, Ints]]
"""A lower bound and a solution after each round."""


@dataclass(frozen=True)
class Bracket:
    lower_bound: float
    centers: Ints
    """The best solution found, whose cost is the upper bound."""

    caveat: str | None


def find_bracket(
    problem: Problem, progress: Progress | None, force_lists: bool, earlier: Bracket | None = None
) -> Bracket:
    """Run rounds until the bounds are close or the work runs out, and keep the best of each bound.

    The method is chosen from the data, unless `force_lists` asks for neighbour lists. The result
    is no wider than an `earlier` bracket of the same optimum.
    """
    rounds, reason_for_gap = _plan_rounds(problem, force_lists)
    lower = 0.0
    upper = np.inf
    best_centers = problem.standalone_sites
    if earlier is not None:
        lower = earlier.lower_bound
        upper = problem.cost(earlier.centers)
        best_centers = earlier.centers
    previous_centers = None
    for bound, centers in rounds:
        lower = max(lower, bound)
        if centers is not previous_centers:  # A round that finds nothing better repeats the array.
            previous_centers = centers
            cost = problem.cost(centers)
            if cost < upper:
                upper = cost
                best_centers = centers
        if progress and lower > 0:
            progress(max(upper / lower - 1, 0.0))
        if upper <= lower * (1 + TARGET_GAP):
            break

    if upper <= lower * (1 + CAVEAT_GAP):
        return Bracket(lower, best_centers, caveat=None)
    width = f"{upper / lower - 1:.1%} apart" if lower > 0 else "far apart"
    return Bracket(lower, best_centers, f"the bounds are valid but {width}, since {reason_for_gap}")


def _plan_rounds(problem: Problem, force_lists: bool) -> tuple[Rounds, str]:
    """Return as many rounds as the work allows, and the reason to give if they leave a wide gap."""
    out_of_work = "the search stopped at its limit of work"
    reduced = problem.reduced
    is_small = len(reduced.sites) * len(reduced.demands) <= FEW_PAIRS
    if force_lists or is_small or not reduced.space.is_metric:
        return islice(neighbour_lists(problem), MAX_ROUNDS), out_of_work

    estimate = ClusterEstimate.of(problem)
    first_round_steps = (PASSES_PER_ROUND + 1) * estimate.steps_per_pass
    affordable_share = MAX_STEPS / (first_round_steps + 1)
    if affordable_share >= 1:
        return _rounds_for_clusters(problem, estimate), out_of_work

    # Even the first round is too much. A bound for fewer demands, less the cost of moving the
    # others to them, is a bound for all.
    thinned, moving_cost = thin_demands(problem, estimate, affordable_share / 2)
    rounds = (
        ((bound * thinned.unit - moving_cost) / problem.unit, centers)
        for bound, centers in _rounds_for_clusters(thinned, ClusterEstimate.of(thinned))
    )
    demand_count = len(thinned.reduced.demands)
    return rounds, f"the limit of work allowed only {demand_count:,} representative demands"


def _rounds_for_clusters(problem: Problem, estimate: ClusterEstimate) -> Rounds:
    """Choose neighbour lists for small clusters, and coarse to fine for large ones."""
    pairs_in_reach = estimate.mean_neighbours * len(problem.reduced.demands)
    max_neighbours = MAX_NEIGHBOURS_IF_MANY_PAIRS if pairs_in_reach > MANY_PAIRS else MAX_NEIGHBOURS
    if estimate.mean_neighbours <= max_neighbours:
        rounds = neighbour_lists(problem)
        steps_per_round = PASSES_PER_ROUND * estimate.steps_per_pass
    else:
        rounds = coarse_to_fine(problem, estimate)
        steps_per_round = estimate.steps_per_pass
    affordable_rounds = MAX_STEPS / (steps_per_round + 1)
    return islice(rounds, int(np.clip(affordable_rounds, 1, MAX_ROUNDS)))
