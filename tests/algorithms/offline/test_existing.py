"""With facilities that exist already, the optimum is that of brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline.mettu_plaxton import mettu_plaxton
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.offline.cases import KINDS, SPACES, case_of

ROUNDING = 1 + 1e-7
EXISTING_COUNT = 2


def case_with_existing(space, weights, sites, seed):
    """An instance whose first two sites are existing facilities, and what a choice costs."""
    case = case_of(space, weights, "ones" if sites == "anywhere" else sites, 9, 10, seed, share=0.6)
    given = case.instance.sites
    instance = replace(case.instance, existing=given.locations[:EXISTING_COUNT])
    to_existing = case.costs[:EXISTING_COUNT].min(axis=0)
    if sites == "anywhere":
        instance = replace(instance, sites=None)
        case = case_of(space, weights, "anywhere", 9, 10, seed, share=0.6)
        costs, opening = case.costs, case.opening
    else:
        instance = replace(
            instance, sites=Sites(given.locations[EXISTING_COUNT:], given.factors[EXISTING_COUNT:])
        )
        costs, opening = case.costs[EXISTING_COUNT:], case.opening[EXISTING_COUNT:]

    def cost_of(centers):
        centers = list(centers)
        return opening[centers].sum() + np.vstack([to_existing, costs[centers]]).min(axis=0).sum()

    return instance, cost_of


@pytest.mark.parametrize("space", SPACES)
def test_the_optimum_is_that_of_brute_force(space):
    for seed, (weights, sites) in enumerate(KINDS):
        if sites == "anywhere" and weights != "ones":
            continue  # The two cases would draw different weights.
        instance, cost_of = case_with_existing(space, weights, sites, seed)
        indices = range(len(instance.site_locations))
        best = min(
            cost_of(subset)
            for size in range(len(indices) + 1)
            for subset in combinations(indices, size)
        )
        for method in ("highs", "bracket"):
            found = solve(instance, method)
            assert found.lower_bound / ROUNDING <= best, (weights, sites)
            assert found.lower_bound >= 0.95 * best
            assert found.upper_bound == pytest.approx(cost_of(found.best_centers), 1e-7, 0)
            assert found.reference_cost == pytest.approx(cost_of(found.centers), 1e-7, 0)
        assert solve(instance, "highs").upper_bound == pytest.approx(best, 1e-7, 0)
        if instance.space.is_metric:
            assert cost_of(mettu_plaxton(instance)) <= 3 * best * ROUNDING


def test_a_solution_may_open_nothing():
    demands = np.array([[0.0, 1], [0, -2]])
    instance = Instance(METRICS["euclidean"], demands, 10.0, existing=np.zeros((1, 2)))
    found = solve(instance, "highs")
    assert (found.centers.tolist(), found.upper_bound) == ([], pytest.approx(3))
    assert anywhere_cost(instance, found.best_centers) == pytest.approx(3)


def test_centers_move_and_existing_facilities_stay():
    triangle = np.array([[100.0, 0], [101, 0], [100.5, 0.75**0.5]])
    demands = np.vstack([triangle, [[0, 1], [0, 1]]])
    instance = Instance(METRICS["euclidean"], demands, 10.0, existing=np.zeros((1, 2)))
    found = solve(instance, "highs")
    assert found.upper_bound == pytest.approx(10 + 2 + 2)
    to_the_middle = textbook.distances(triangle.mean(axis=0), triangle, "euclidean").sum()
    assert anywhere_cost(instance, found.best_centers) == pytest.approx(12 + to_the_middle, 1e-3)


def test_a_bracket_is_narrow_although_most_demands_alone_would_use_an_existing_facility():
    demands = np.random.default_rng(0).normal(size=(8000, 2))
    instance = Instance(METRICS["euclidean"], demands, 40.0, existing=demands[:3] + 0.01)
    free_sites = Sites(instance.with_existing(demands), np.append(np.zeros(3), np.ones(8000)))
    for each in (instance, replace(instance, existing=None, sites=free_sites)):
        found = solve(each)
        assert found.solver == "bracket" and found.upper_bound <= 1.01 * found.lower_bound
