"""The exact LP's bound, its rounding, and the best solution that a search finds from there."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.exact_lp.dual_over_few_sites import Solver
from algorithms.offline.exact_lp.relaxation import SOLVED_GAP, solve_relaxation
from algorithms.offline.exact_lp.rounding import round_by_filtering
from algorithms.offline.local_search import improve, improve_by_shaking
from algorithms.offline.problem import Problem

SHAKING_GAP = 2e-4
"""The relative gap above which a search among given sites starts again from shaken solutions."""


class RoundedLP(NamedTuple):
    lower_bound: float
    reference_centers: Ints
    best_centers: Ints


def round_and_improve(problem: Problem, solver: Solver) -> RoundedLP:
    reduced = problem.reduced
    lp = solve_relaxation(problem, solver)
    rounded = round_by_filtering(lp.pairs, lp.shares, reduced.weights, problem.opening_costs)
    gap = problem.cost(rounded) - lp.lower_bound
    if gap <= SOLVED_GAP * lp.lower_bound:
        return RoundedLP(lp.lower_bound, reference_centers=rounded, best_centers=rounded)

    # A site with more slack than the gap can be in no better solution.
    slacks = problem.opening_costs - lp.loads
    candidates = np.union1d(np.flatnonzero(slacks < gap), rounded)
    pairs = problem.pairs(candidates, 2 * problem.standalone_costs)
    best = min(rounded, improve(problem, pairs, rounded), key=problem.cost)

    target_cost = lp.lower_bound * (1 + SHAKING_GAP)
    if reduced.has_given_sites and problem.cost(best) > target_cost:
        shaken = improve_by_shaking(
            problem, pairs, best, likely_sites=np.unique(lp.pairs.sites), target_cost=target_cost
        )
        best = min(best, shaken, key=problem.cost)

    # Outside a metric, filtering guarantees nothing.
    reference = rounded if reduced.space.is_metric else best
    return RoundedLP(lp.lower_bound, reference_centers=reference, best_centers=best)
