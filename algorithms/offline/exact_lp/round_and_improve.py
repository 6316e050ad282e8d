"""The exact LP's bound, its rounding, and the best solution that a search finds from there."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.exact_lp.relaxation import GAP, solve_relaxation
from algorithms.offline.exact_lp.restricted_master import Solver
from algorithms.offline.exact_lp.rounding import round_by_filtering
from algorithms.offline.local_search import improve, shake
from algorithms.offline.problem import Problem

NEAR = 2e-4
"""The relative gap under which a search among given sites does not start again."""


def round_and_polish(problem: Problem, solver: Solver) -> tuple[float, Ints, Ints]:
    """The bound, the reference solution and the best one."""
    reduction, lp = problem.reduction, solve_relaxation(problem, solver)
    rounded = round_by_filtering(lp.links, lp.shares, reduction.weights, problem.opening)
    gap = problem.cost(rounded) - lp.bound
    if gap <= GAP * lp.bound:
        return lp.bound, rounded, rounded
    # A site with more slack than the gap can be in no better solution.
    hopeful = np.union1d(np.flatnonzero(problem.opening - lp.loads < gap), rounded)
    pairs = problem.pairs(hopeful, 2 * problem.alone)
    best = min(rounded, improve(problem, pairs, rounded), key=problem.cost)
    if reduction.has_given_sites and problem.cost(best) > (goal := lp.bound * (1 + NEAR)):
        shaken = shake(problem, pairs, best, np.unique(lp.links.sites), goal)
        best = min(best, shaken, key=problem.cost)
    # Outside a metric, filtering guarantees nothing.
    return lp.bound, rounded if reduction.space.is_metric else best, best
