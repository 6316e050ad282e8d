import numpy as np
import pytest

from algorithms.offline.local_search import improve
from tests.algorithms import textbook
from tests.algorithms.offline.cases import matrix_instance, problem_of
from tests.algorithms.samples import points_of


@pytest.mark.parametrize("shape", ["uniform", "grid", "clusters"])
@pytest.mark.parametrize("share", [0.1, 0.5, 3])
@pytest.mark.parametrize("start", [1, 30])
def test_no_addition_drop_or_swap_improves_the_result(shape, share, start):
    points, sites = points_of(shape, 30), np.arange(30)
    costs = textbook.distances(points, points, "euclidean")
    cost = share * costs.max()
    problem = problem_of(matrix_instance(costs, np.full(30, cost)))
    costs = costs[problem.reduced.site_indices]
    opened = set(
        improve(problem, problem.pairs(sites, 2 * problem.standalone_costs), sites[:start])
    )
    moves = [(opened | {a}) - {b} for a in sites for b in [None, *opened]]
    best = min(textbook.solution_cost(costs, cost, move) for move in moves if move)
    assert textbook.solution_cost(costs, cost, opened) == pytest.approx(best)
