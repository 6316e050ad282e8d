import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.offline.exact_lp import dual_over_few_sites as restricted_master
from algorithms.offline.exact_lp import relaxation
from algorithms.offline.exact_lp.relaxation import solve_relaxation
from algorithms.offline.solvers.highs import Highs
from tests.algorithms import textbook
from tests.algorithms.offline.cases import matrix_instance, problem_of


def random_costs(seed, facilities=25, demands=40):
    """Costs that are no metric, so that the LP is fractional."""
    rng = np.random.default_rng(seed)
    return rng.integers(0, 30, (facilities, demands)) * 1.0, rng.integers(20, 60, facilities) * 1.0


@pytest.mark.parametrize("size", [(1, 1), (1, 9), (9, 1), (25, 40), (40, 12)])
@pytest.mark.parametrize("seed", range(4))
def test_any_cost_matrix_has_the_textbook_lp(size, seed, solver):
    costs, opening = random_costs(seed, *size)
    opening[1 : 2 * seed : 2] = 0
    problem = problem_of(matrix_instance(costs, opening))
    lp = solve_relaxation(problem, solver)
    assert lp.lower_bound * problem.unit == pytest.approx(textbook.lp_value(costs, opening), 1e-7)
    costs, opening = problem.scanner.distances, problem.reduced.site_costs
    shares = np.zeros_like(costs)
    shares[lp.pairs.sites, lp.pairs.demands] = lp.shares
    assert_allclose(shares.sum(axis=0), 1)
    primal = opening @ shares.max(axis=1) + np.vdot(costs, shares)
    assert primal == pytest.approx(lp.lower_bound * problem.unit, 1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_the_barrier_and_widening_every_box_give_the_textbook_lp(seed, solver, monkeypatch):
    monkeypatch.setattr(restricted_master, "MAX_SIMPLEX_ROWS", 0)
    monkeypatch.setattr(relaxation, "MAX_STALLED_ROUNDS", 0)
    costs, opening = random_costs(seed)
    problem = problem_of(matrix_instance(costs, opening))
    bound = solve_relaxation(problem, solver).lower_bound * problem.unit
    assert bound == pytest.approx(textbook.lp_value(costs, opening), 1e-7)


class Liar:
    name = "liar"

    def __init__(self, lie):
        self._lie = lie

    def solve(self, packing):
        return self._lie(*Highs().solve(packing), packing)


LIES = {
    "fills nothing": lambda fills, prices, packing: (0 * fills, prices),
    "fills everything": lambda fills, prices, packing: (packing.lengths, prices),
    "fills beyond all precision": lambda fills, prices, packing: (1e17 + fills, prices),
    "opens nothing": lambda fills, prices, packing: (fills, 0 * prices),
    "opens everything": lambda fills, prices, packing: (fills, 1 + prices),
    "opens a little too little": lambda fills, prices, packing: (fills, 0.999 * prices),
    "flips the sign": lambda fills, prices, packing: (fills, -prices),
    "gives no numbers": lambda fills, prices, packing: (np.nan * fills, np.nan * prices),
}


@pytest.mark.parametrize("lie", LIES)
def test_the_certificate_rejects_a_solver_that_lies(lie):
    with pytest.raises(ArithmeticError, match="certificate failed"):
        solve_relaxation(problem_of(matrix_instance(*random_costs(0))), Liar(LIES[lie]))
