"""The offline solution of an instance: exact where it is small, and bracketed where it is not."""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance
from algorithms.offline.brackets.find_bracket import Progress, bracket
from algorithms.offline.exact_lp.restricted_master import Solver
from algorithms.offline.exact_lp.round_and_improve import round_and_polish
from algorithms.offline.problem import Problem
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.offline.size_limits import BRACKET_LIMIT as BRACKET_LIMIT
from algorithms.offline.size_limits import EXACT_LIMIT as EXACT_LIMIT
from algorithms.offline.size_limits import is_exact as is_exact
from algorithms.offline.size_limits import memory as memory
from algorithms.offline.solvers.gurobi import GurobiUnavailable, gurobi
from algorithms.spaces.scanner_interface import ParallelMap as ParallelMap

LISTED = 20_000
"""Up to so many demands with sites anywhere, the solver "bracket" always takes neighbour lists.

Predictions are made from its centers, which should not turn on a judgement of speed.
"""

ROUNDING = 1e-9
"""The share by which rounding errors may lift a bound over the cost of a solution."""


@dataclass(frozen=True)
class Solution:
    lower_bound: float
    reference_cost: float
    upper_bound: float
    centers: Ints
    """Those of the reference solution: the rounded LP, or else the best known.

    They are positions among the sites or, if those are anywhere, among the demands.
    """

    best_centers: Ints
    solver: str
    fallback: str | None = None
    """Why Gurobi was passed over, if it was."""

    caveat: str | None = None
    """Why a bracket is wider than it should be, if it is."""


def solve(
    instance: Instance,
    solver: str = "auto",
    parallel_map: ParallelMap = map,
    *,
    progress: Progress | None = None,
) -> Solution:
    """`solver` is "gurobi", "highs", "auto" (Gurobi where its licence admits) or "bracket".

    A bracket tells `progress` its relative gap after each round.
    """
    reduction = ReducedInstance.of(instance)
    problem = Problem(reduction, parallel_map) if len(reduction.demands) else None

    def by(back_end: Solver | None) -> Solution:
        name = back_end.name if back_end else "bracket"
        if problem is None:
            cost, centers = reduction.forced_cost, reduction.centers(np.zeros(0, np.int64))
            return Solution(cost, cost, cost, centers, centers, name)
        if problem.is_trivial:
            best = np.unique(problem.own_sites)
            return _certified(problem, problem.cost(best), best, best, name)
        if back_end:
            return _certified(problem, *round_and_polish(problem, back_end), name)
        found = bracket(problem, progress, solver == "bracket" and _is_modest(instance))
        solution = _certified(problem, found.bound, found.best, found.best, name)
        return replace(solution, caveat=found.caveat)

    if solver == "bracket" or not is_exact(instance):
        return by(None)
    fallback = None
    if solver != "highs":
        try:
            with gurobi() as back_end:
                return by(back_end)
        except GurobiUnavailable as refusal:
            if solver == "gurobi":
                raise
            fallback = str(refusal)
    from algorithms.offline.solvers.highs import Highs

    return replace(by(Highs()), fallback=fallback)


def _is_modest(instance: Instance) -> bool:
    return instance.sites is None and len(instance.demands) <= LISTED


def _certified(problem: Problem, bound: float, rounded: Ints, best: Ints, name: str) -> Solution:
    reduction = problem.reduction
    costs = bound, problem.cost(rounded), problem.cost(best)
    lower, reference, upper = (problem.unit * cost + reduction.forced_cost for cost in costs)
    if not lower <= upper * (1 + ROUNDING) < np.inf:
        raise ArithmeticError(f"the certificate failed: bound {lower}, solution's cost {upper}")
    centers = reduction.centers(rounded), reduction.centers(best)
    return Solution(min(lower, upper), reference, upper, *centers, name)
