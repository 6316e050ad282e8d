import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.instances.instance import Instance
from algorithms.offline import problem as module
from algorithms.offline.problem import dual_bound, shrunk_bound
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.points import scanner
from tests.algorithms import textbook
from tests.algorithms.offline.cases import SPACES, case_of, problem_of
from tests.algorithms.samples import CASES, points_of, width_of


def of_points(metric, shape, count):
    points = points_of(shape, count)
    problem = problem_of(Instance(METRICS[metric], points, width_of(points, metric)))
    points = points[problem.reduced.site_indices]
    return problem, textbook.distances(points, points, metric)


def of_case(space):
    case = case_of(space, "varied", "varied", 120, 90)
    problem = problem_of(case.instance)
    everyone = case.instance.space.embed(case.instance.demands)
    columns = [(everyone == row).all(axis=1).argmax() for row in problem.reduced.demands]
    return problem, case.distances[np.ix_(problem.reduced.site_indices, columns)]


def assert_scans_are_true(problem, distances):
    rng, costs = np.random.default_rng(1), distances * problem.scaled_weights
    sites, demands = costs.shape
    duals, rows = rng.random(demands) ** 4 * problem.standalone_costs, rng.permutation(sites)[:350]
    for rough in (False, True):
        loads = np.maximum(duals - costs, 0).sum(axis=1)
        assert_allclose(problem.loads(duals, rough), loads, atol=1e-9)

    pairs, found = problem.pairs(rows, duals), np.full(costs.shape, -1.0)
    found[np.repeat(pairs.sites, np.diff(pairs.starts)), pairs.demands] = pairs.costs
    assert_allclose(found[rows], np.where(costs < duals, costs, -1)[rows], atol=1e-9)
    assert len(pairs.costs) == (costs < duals)[rows].sum()

    radii = problem.balls(rows).radii[:, None]
    assert_allclose(
        np.maximum(radii - distances[rows], 0) @ problem.scaled_weights, problem.opening_costs[rows]
    )
    least = (costs + problem.opening_costs[:, None]).min(axis=0)
    assert (least * (1 - 1e-9) <= problem.standalone_costs).all() and (
        problem.standalone_costs <= 2 * least
    ).all()
    assert sorted(problem.scanner.nearby_order()) == list(range(demands))


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_pruned_scans_of_points_find_what_the_full_matrix_holds(metric, shape, monkeypatch):
    monkeypatch.setattr(scanner, "PAIRS_PER_BLOCK", 300_000)
    assert_scans_are_true(*of_points(metric, shape, 1100 if shape == "uniform" else 200))


@pytest.mark.parametrize("space", SPACES)
def test_scans_of_sites_find_what_the_full_matrix_holds(space):
    assert_scans_are_true(*of_case(space))


@pytest.mark.parametrize("space", ["euclidean", "graph", "costs"])
def test_a_sample_tells_how_many_pairs_are_in_reach(space):
    problem, distances = of_points(space, "uniform", 1100) if space in METRICS else of_case(space)
    reach = np.quantile(distances, 0.2)
    pairs, steps = problem.scanner.effort(np.full(distances.shape[1], reach))
    assert pairs == pytest.approx(0.2 * distances.size, rel=0.2) and steps > 0.5 * pairs


def test_the_shrunk_bound_is_the_best_of_all_shares():
    rng = np.random.default_rng(0)
    duals, loads, opening = rng.random(20), 3 * rng.random(30), rng.random(30)
    best = max(dual_bound(s * duals, s * loads, opening) for s in np.linspace(0, 1, 2001))
    assert best <= shrunk_bound(duals, loads, opening) <= best * 1.001


@pytest.mark.parametrize(("count", "budget"), [(5, 10**6), (60, 10**6), (60, 50)])
def test_a_graphs_pairs_are_the_same_from_either_end(count, budget, monkeypatch):
    monkeypatch.setattr(module, "PAIR_BUDGET", budget)
    problem, distances = of_case("ties")
    sites, costs = np.arange(count)[::-1].copy(), distances * problem.scaled_weights
    pairs = problem.pairs(sites, caps := 1.01 * problem.standalone_costs)
    for site, start, stop in zip(sites, pairs.starts[:-1], pairs.starts[1:], strict=True):
        assert sorted(pairs.demands[start:stop]) == np.flatnonzero(costs[site] < caps).tolist()
        assert_allclose(pairs.costs[start:stop], costs[site, pairs.demands[start:stop]])


def test_rough_arcs_keep_twelve_digits():
    points = np.random.default_rng(0).uniform(0, 1, (100, 2))
    problem = problem_of(Instance(METRICS["haversine"], points, 1.0))
    duals = np.full(100, 99.0)
    assert_allclose(problem.loads(duals, rough=True), problem.loads(duals), rtol=1e-12)


def test_pairs_beyond_the_budget_are_left_off_from_the_last_sites(monkeypatch):
    monkeypatch.setattr(scanner, "PAIRS_PER_BLOCK", 1000)
    monkeypatch.setattr(module, "PAIR_BUDGET", 2500)
    problem, _ = of_points("euclidean", "uniform", 100)
    pairs = problem.pairs(np.arange(100)[::-1].copy(), np.full(100, 99.0))
    assert pairs.sites.tolist() == list(range(99, 69, -1))
    assert len(pairs.costs) == 3000


@pytest.mark.parametrize("metric", METRICS)
def test_the_k_d_tree_finds_the_first_of_the_nearest(metric, monkeypatch):
    problem, _ = of_points(metric, "grid", 300)
    sites = np.random.default_rng(0).permutation(len(problem.opening_costs))[:20]
    which, distances = problem.scanner.nearest(sites)
    monkeypatch.setattr(scanner, "MAX_PAIRS_WITHOUT_TREE", 0)
    monkeypatch.setattr(scanner, "suits_tree", lambda _: True)
    assert problem.scanner.nearest(sites)[0].tolist() == which.tolist()
    assert_allclose(problem.scanner.nearest(sites)[1], distances)
