"""Certified bounds on an optimum that is too large for the exact LP. It needs no solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.brackets.cluster_estimate import ClusterEstimate
from algorithms.offline.brackets.coarse_to_fine import coarse_to_fine
from algorithms.offline.brackets.neighbour_lists import on_lists
from algorithms.offline.brackets.thin_demands import thinned
from algorithms.offline.problem import Problem

GAP = 0.005
"""The relative gap at which the search stops before its last round."""

WIDE = 0.01
"""The gap beyond which a bracket comes with a caveat."""

ROUNDS = 12

WORK = 600e9
"""The most steps that the passes of one bracket take: about ten minutes of a core."""

PASSES = 3
"""As much work as a round is. The first takes one more."""

SMALL = 1_000_000
"""Up to so many pairs in all, lists are quick whatever the clusters."""

SHORT_LISTS, LONG_LISTS, MANY_PAIRS = 30, 300, 6_000_000
"""How many sites a demand reaches. Between the two, lists suit unless the pairs are many."""

Progress = Callable[[float], None]
Rounds = Iterator[tuple[float, Ints]]


@dataclass(frozen=True)
class Bracket:
    bound: float
    best: Ints
    caveat: str | None


def bracket(problem: Problem, progress: Progress | None, by_lists: bool) -> Bracket:
    """Unless `by_lists` settles it, the way is chosen from the data."""
    rounds, limit = _rounds(problem, by_lists)
    bound, cost, best, seen = 0.0, np.inf, problem.own_sites, None
    for lower, opened in rounds:
        bound = max(bound, lower)
        if opened is not seen and (found := problem.cost(seen := opened)) < cost:
            cost, best = found, opened
        if progress and bound > 0:
            progress(max(cost / bound - 1, 0.0))
        if cost <= bound * (1 + GAP):
            break
    if cost <= bound * (1 + WIDE):
        return Bracket(bound, best, None)
    width = f"{cost / bound - 1:.1%} apart" if bound > 0 else "far apart"
    return Bracket(bound, best, f"the bounds are valid but {width}, since {limit}")


def _rounds(problem: Problem, by_lists: bool) -> tuple[Rounds, str]:
    """As many as the work allows, and what limits them."""
    limit = "the search stopped at its limit of work"
    reduction = problem.reduction
    is_small = len(reduction.sites) * len(reduction.demands) <= SMALL
    if by_lists or is_small or not reduction.space.is_metric:
        return islice(on_lists(problem), ROUNDS), limit
    survey = ClusterEstimate.of(problem)
    if (share := WORK / ((PASSES + 1) * survey.steps + 1)) >= 1:
        return _chosen_rounds(problem, survey), limit
    fewer, toll = thinned(problem, survey, share / 2)
    rounds = (
        ((bound * fewer.unit - toll) / problem.unit, opened)
        for bound, opened in _chosen_rounds(fewer, ClusterEstimate.of(fewer))
    )
    return rounds, f"the limit of work allowed only {len(fewer.alone):,} representative demands"


def _chosen_rounds(problem: Problem, survey: ClusterEstimate) -> Rounds:
    is_large = survey.neighbours * len(survey.order) > MANY_PAIRS
    suits_lists = survey.neighbours <= (SHORT_LISTS if is_large else LONG_LISTS)
    rounds = on_lists(problem) if suits_lists else coarse_to_fine(problem, survey)
    passes = PASSES if suits_lists else 1
    return islice(rounds, int(np.clip(WORK / (passes * survey.steps + 1), 1, ROUNDS)))
