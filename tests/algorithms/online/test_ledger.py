import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.online.facilities import Openings
from algorithms.online.running.ledger import price
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.finite import at, random_graph
from tests.algorithms.samples import CASES, points_of


def priced(demands, times, locations, name):
    space = METRICS[name]
    return price(Openings(times, space.embed(locations)), Instance(space, demands, 3.0))


def assert_equals_a_plain_loop(metric, shape, count, facilities, dimensions=2):
    points, rng = points_of(shape, count + facilities, count, dimensions), np.random.default_rng(0)
    demands, locations = points[:count], points[rng.permutation(len(points))[:facilities]]
    times = np.append(0, np.sort(count * rng.random(facilities - 1) ** 3)).astype(np.int64)
    distances = textbook.distances(demands, locations, metric)
    expected = [row[times <= t].min() for t, row in enumerate(distances)]
    run = priced(demands, times, locations, metric)
    assert_allclose(run.assignment, expected, 1e-12, 1e-8 if metric == "haversine" else 0)
    assert run.cost == pytest.approx(3 * facilities + sum(expected))


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_each_demand_pays_for_the_nearest_facility_open_at_its_time(metric, shape):
    for count, facilities in [(1, 1), (1, 3), (32, 1), (33, 70), (1025, 5), (2100, 150)]:
        assert_equals_a_plain_loop(metric, shape, count, facilities)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("shape", ["grid", "clusters", "repeated"])
@pytest.mark.parametrize(("facilities", "dimensions"), [(1500, 1), (1500, 3), (60, 130)])
def test_the_ledger_holds_with_many_facilities_or_dimensions(metric, shape, facilities, dimensions):
    assert_equals_a_plain_loop(metric, shape, 1100, facilities, dimensions)


@pytest.mark.parametrize("times", [[], [1]])
def test_leaving_the_first_demand_unserved_is_refused(times):
    points = points_of("uniform", 3)
    with pytest.raises(ValueError, match="first demand"):
        priced(points, np.array(times, np.int64), points[: len(times)], "euclidean")


@pytest.mark.parametrize("weight", [0.0, 1.0])
def test_a_demand_that_can_reach_no_facility_is_refused_whatever_its_weight(weight):
    graph, _ = random_graph(10, parts=2)
    instance = Instance(graph, at(0, 2, 5), weights=np.array([1, 1, weight]))
    with pytest.raises(ValueError, match=r"demand 2 .* can reach no open facility"):
        price(Openings(np.array([0]), at(0)), instance)


def test_a_facility_costs_what_the_cheapest_site_there_does_and_needs_one():
    sites = Sites(at(5, 1, 5, -0.0), np.array([7.0, 2, 3, 4]))
    instance = Instance(METRICS["euclidean"], at(5, 5), 10.0, sites=sites)
    assert price(Openings(np.array([0, 1]), at(5, 0)), instance).opening_cost == 70
    with pytest.raises(ValueError, match="no site"):
        price(Openings(np.array([0]), at(4)), instance)
