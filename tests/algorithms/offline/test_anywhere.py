import numpy as np
import pytest
from scipy.optimize import minimize

from algorithms.instances.instance import Instance
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.offline.cases import AMOUNTS, case_of
from tests.algorithms.samples import CASES, points_of, width_of


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(3))
def test_one_center_ends_at_the_weighted_median(metric, seed):
    points, weights = points_of("uniform", 9, seed), np.random.default_rng(seed).uniform(1, 3, 9)
    least = minimize(
        lambda spot: textbook.distances(spot, points, metric)[0] @ weights,
        points.mean(axis=0),
        method="Nelder-Mead",
        options={"xatol": 1e-9},
    ).fun
    cost = anywhere_cost(Instance(METRICS[metric], points, 1.0, weights), np.array([0]))
    assert least * (1 - 1e-6) <= cost - 1 <= least * 1.001


def test_each_of_two_squares_is_served_from_its_middle():
    square = np.array([[0.0, 0], [0, 2], [2, 0], [2, 2]])
    instance = Instance(METRICS["euclidean"], np.vstack([square, square + 100]), 10.0)
    assert anywhere_cost(instance, np.array([0, 7])) == pytest.approx(20 + 8 * 2**0.5, 1e-3)


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_moving_never_costs_more_and_saves_at_most_half(metric, shape):
    points = points_of(shape, 60)
    for weights in AMOUNTS.values():
        amounts = weights(np.random.default_rng(0), 60)
        instance = Instance(METRICS[metric], points, width_of(points, metric), amounts)
        found = solve(instance, "highs")
        assert (
            found.lower_bound / 2
            <= anywhere_cost(instance, found.best_centers)
            <= found.upper_bound * (1 + 1e-12)
        )


@pytest.mark.parametrize("space", ["euclidean", "graph", "costs"])
def test_given_sites_do_not_move(space):
    assert anywhere_cost(case_of(space, "ones", "ones", 5, 5).instance, np.array([0])) is None
