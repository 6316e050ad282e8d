import numpy as np
import pytest

from algorithms.offline.exact_lp.rounding import round_by_filtering
from algorithms.offline.site_demand_pairs import PairsByDemand
from tests.algorithms import textbook
from tests.algorithms.samples import points_of


def rounded(shares, distances, opening=None):
    opening = np.ones(len(shares)) if opening is None else opening
    demands, sites = np.nonzero(shares.T)
    pairs = PairsByDemand(demands, sites, distances[sites, demands])
    return round_by_filtering(pairs, shares[sites, demands], np.ones(shares.shape[1]), opening)


@pytest.mark.parametrize("seed", range(10))
def test_rounding_any_fractional_solution_keeps_both_guarantees_of_filtering(seed):
    points = points_of("clusters", 40, seed)
    distances = textbook.distances(points, points, "euclidean")
    shares = np.random.default_rng(seed).random(distances.shape) * np.exp(-distances)
    shares /= shares.sum(axis=0)
    opened = rounded(shares, distances)
    assert len(set(opened)) == len(opened) <= 2 * shares.max(axis=1).sum()
    assert (distances[opened].min(axis=0) <= 6 * (shares * distances).sum(axis=0)).all()


def test_the_demand_with_the_least_fractional_cost_chooses_first():
    shares = np.array([[0.6, 0.0], [0.4, 0.3], [0.0, 0.7]])
    distances = np.array([[2.0, 9.0], [2.0, 1.0], [9.0, 1.0]])
    assert rounded(shares, distances).tolist() == [2]


def test_a_demand_takes_the_cheapest_of_its_near_sites():
    assert rounded(np.array([[0.9], [0.1]]), np.ones((2, 1)), np.array([50.0, 1])).tolist() == [1]
