"""The offline solution of an instance: exact where it is small, and bracketed where it is not."""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance
from algorithms.offline.brackets.find_bracket import Progress, find_bracket
from algorithms.offline.exact_lp.dual_over_few_sites import Solver
from algorithms.offline.exact_lp.round_and_improve import round_and_improve
from algorithms.offline.problem import ROUNDING_ERROR, Problem
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.offline.size_limits import is_exact
from algorithms.offline.solvers.gurobi import GurobiUnavailable, gurobi_session
from algorithms.spaces.scanner_interface import ParallelMap

MAX_DEMANDS_FOR_FORCED_LISTS = 20_000
"""Up to so many demands with sites anywhere, the solver "bracket" always takes neighbour lists.

Predictions are made from its centers, which should not turn on a judgement of speed.
"""


@dataclass(frozen=True)
class Solution:
    """Bounds on the optimum, and two solutions as indices into the instance's `site_locations`.

    A solution lists only what it opens itself, so with existing facilities it may be empty.
    """

    lower_bound: float
    reference_cost: float
    upper_bound: float
    centers: Ints
    """The reference solution, which is the rounded LP if there is one, and else the best known."""

    best_centers: Ints
    """The best known solution, which costs `upper_bound`."""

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
    """Bound the optimum of an instance, and find a solution.

    `solver` is "gurobi", "highs", "auto" (Gurobi where its licence admits) or "bracket". A large
    instance always gets a bracket, which calls `progress` with its relative gap after each round.
    """
    reduced = ReducedInstance.of(instance)
    problem = Problem(reduced, parallel_map) if len(reduced.demands) else None

    if solver == "bracket" or not is_exact(instance):
        force_lists = (
            solver == "bracket"
            and instance.sites is None
            and len(instance.demands) <= MAX_DEMANDS_FOR_FORCED_LISTS
        )
        # With free sites alone, `learned` must keep the decisions that it was released with.
        may_retry = solver != "bracket" or instance.existing is not None
        return _solve_by_bracket(
            reduced, problem, progress, force_lists=force_lists, may_retry=may_retry
        )

    fallback = None
    if solver != "highs":
        try:
            with gurobi_session() as gurobi:
                return _solve_by_lp(reduced, problem, gurobi)
        except GurobiUnavailable as refusal:
            if solver == "gurobi":
                raise
            fallback = str(refusal)
    from algorithms.offline.solvers.highs import Highs

    return replace(_solve_by_lp(reduced, problem, Highs()), fallback=fallback)


def _solve_by_lp(reduced: ReducedInstance, problem: Problem | None, solver: Solver) -> Solution:
    if problem is None or problem.is_trivial:
        return _solve_trivial(reduced, problem, solver.name)
    result = round_and_improve(problem, solver)
    return _certify(
        problem,
        bound=result.lower_bound,
        reference_centers=result.reference_centers,
        best_centers=result.best_centers,
        solver=solver.name,
    )


def _solve_by_bracket(
    reduced: ReducedInstance,
    problem: Problem | None,
    progress: Progress | None,
    *,
    force_lists: bool,
    may_retry: bool,
) -> Solution:
    if problem is None or problem.is_trivial:
        return _solve_trivial(reduced, problem, "bracket")
    bracket = find_bracket(problem, progress, force_lists)
    if bracket.caveat and may_retry and not reduced.site_costs.all():
        # Free sites make poor homes where they are few, and paid ones where free ones are many.
        other_homes = replace(reduced, avoids_free_homes=not reduced.avoids_free_homes)
        other_problem = Problem(other_homes, problem.parallel_map)
        bracket = find_bracket(other_problem, progress, force_lists, earlier=bracket)
    solution = _certify(
        problem,
        bound=bracket.lower_bound,
        reference_centers=bracket.centers,
        best_centers=bracket.centers,
        solver="bracket",
    )
    return replace(solution, caveat=bracket.caveat)


def _solve_trivial(reduced: ReducedInstance, problem: Problem | None, solver: str) -> Solution:
    """Solve an instance that needs no search. `problem` is None if no demand has any weight."""
    if problem is None:
        centers = reduced.original_centers(np.zeros(0, np.int64))
        return Solution(
            lower_bound=reduced.forced_cost,
            reference_cost=reduced.forced_cost,
            upper_bound=reduced.forced_cost,
            centers=centers,
            best_centers=centers,
            solver=solver,
        )
    centers = np.unique(problem.standalone_sites)
    return _certify(
        problem,
        bound=problem.cost(centers),
        reference_centers=centers,
        best_centers=centers,
        solver=solver,
    )


def _certify(
    problem: Problem, *, bound: float, reference_centers: Ints, best_centers: Ints, solver: str
) -> Solution:
    """Restate a result in the instance's own costs and sites, and check that its bounds agree."""
    reduced = problem.reduced

    def original_cost(cost: float) -> float:
        return problem.unit * cost + reduced.forced_cost

    lower = original_cost(bound)
    reference_cost = original_cost(problem.cost(reference_centers))
    upper = original_cost(problem.cost(best_centers))
    if not lower <= upper * (1 + ROUNDING_ERROR) < np.inf:
        raise ArithmeticError(f"the certificate failed: bound {lower}, solution's cost {upper}")
    return Solution(
        lower_bound=min(lower, upper),
        reference_cost=reference_cost,
        upper_bound=upper,
        centers=reduced.original_centers(reference_centers),
        best_centers=reduced.original_centers(best_centers),
        solver=solver,
    )
