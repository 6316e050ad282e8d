"""The ways of a large bracket, with small instances forced down them."""

import cloudpickle
import numpy as np
import pytest

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline import problem, size_limits
from algorithms.offline.brackets import coarse_start, find_bracket
from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate, Representatives
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.graph import scanner as graph_scanner
from algorithms.spaces.points import nearby_order, scanner
from orchestrator.data.fetch.public import load_public
from orchestrator.data.settings import DataSettings
from tests.algorithms.offline.cases import KINDS, SPACES, case_of
from tests.algorithms.samples import CASES, points_of, width_of

ROUNDING = 1 + 1e-7
METRIC_SPACES = [space for space in SPACES if space != "costs"]


@pytest.fixture
def estimated(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_EXACT_DEMANDS", 0)
    monkeypatch.setattr(find_bracket, "FEW_PAIRS", 0)


@pytest.fixture
def forced(estimated, monkeypatch):
    monkeypatch.setattr(find_bracket, "MAX_NEIGHBOURS", -1)
    monkeypatch.setattr(find_bracket, "neighbour_lists", None)
    monkeypatch.setattr(coarse_start, "REPRESENTATIVES_PER_CLUSTER", 3)


def assert_contains_the_lp(found, case):
    assert found.lower_bound / ROUNDING <= case.lp() <= found.upper_bound * ROUNDING
    assert found.upper_bound == pytest.approx(case.cost(found.centers), 1e-7, 0)
    assert (found.caveat is None) == (found.upper_bound <= 1.01 * found.lower_bound)


@pytest.mark.parametrize("space", METRIC_SPACES)
def test_coarse_to_fine_comes_close_to_the_textbook_lp(space, forced):
    for seed, kind in enumerate(KINDS):
        case = case_of(space, *kind, 40, 25, seed, share=[0.1, 1, 8][seed % 3])
        assert_contains_the_lp(found := solve(case.instance, "highs"), case)
        assert found.upper_bound <= 1.05 * found.lower_bound, kind


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_coarse_to_fine_is_valid_at_any_scale_and_short_of_memory(
    metric, shape, forced, monkeypatch
):
    monkeypatch.setattr(problem, "PAIR_BUDGET", 100)
    monkeypatch.setattr(scanner, "PAIRS_PER_BLOCK", 200)
    monkeypatch.setattr(find_bracket, "MAX_ROUNDS", 4)
    for count, share in [(1, 1), (40, 1e-12), (60, 1), (40, 1e9)]:
        points = points_of(shape, count)
        instance = Instance(METRICS[metric], points, share * width_of(points, metric))
        found = solve(instance, "highs")
        with monkeypatch.context() as patch:
            patch.setattr(size_limits, "MAX_EXACT_DEMANDS", 100)
            patch.setattr(problem, "PAIR_BUDGET", 10_000)
            lp = solve(instance, "highs").lower_bound
        assert found.lower_bound / ROUNDING <= lp <= found.upper_bound * ROUNDING


@pytest.mark.parametrize("space", METRIC_SPACES)
@pytest.mark.parametrize("share", [3, 300])
def test_with_too_little_work_for_all_demands_the_bracket_is_wide_but_valid(
    space, share, estimated, monkeypatch
):
    case = case_of(space, "varied", "anywhere" if share > 3 else "varied", 60, 30, 1, share)
    monkeypatch.setattr(find_bracket, "MAX_STEPS", 2e3 if space in METRICS else 3e4)
    assert_contains_the_lp(found := solve(case.instance, "highs"), case)
    assert found.lower_bound > 0 and "representative demands" in found.caveat


def test_the_gap_is_told_as_it_closes_until_the_rounds_run_out(forced, monkeypatch):
    monkeypatch.setattr(find_bracket, "MAX_ROUNDS", 3)
    monkeypatch.setattr(find_bracket, "TARGET_GAP", 0)
    monkeypatch.setattr(find_bracket, "CAVEAT_GAP", 0)
    gaps, instance = [], Instance(METRICS["euclidean"], points_of("uniform", 300), 200.0)
    found = solve(instance, "highs", progress=gaps.append)
    assert len(gaps) == 3 and gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] == pytest.approx(found.upper_bound / found.lower_bound - 1)
    assert f"{gaps[2]:.1%} apart" in found.caveat and "limit of work" in found.caveat


@pytest.mark.parametrize("space", ["haversine", "parts"])
def test_tasks_run_on_copies_and_in_any_order_give_the_same_result(space, forced, monkeypatch):
    def elsewhere(function, blocks):
        sizes.append(len(blocks))
        return [cloudpickle.loads(cloudpickle.dumps(function))(block) for block in blocks[::-1]][
            ::-1
        ]

    monkeypatch.setattr(scanner, "MIN_SITES_PER_TASK", 16)
    monkeypatch.setattr(graph_scanner, "MIN_SEARCHES_PER_TASK", 16)
    monkeypatch.setattr(nearby_order, "MAX_POINTS_PER_TASK", 16)
    monkeypatch.setattr(scanner, "PAIRS_PER_BLOCK", 1000)
    monkeypatch.setattr(find_bracket, "TARGET_GAP", 0)
    monkeypatch.setattr(find_bracket, "MAX_ROUNDS", 4)
    instance, sizes = case_of(space, "varied", "varied", 100, 100, share=5).instance, []
    np.testing.assert_equal(
        vars(solve(instance, "highs", elsewhere)), vars(solve(instance, "highs"))
    )
    assert max(sizes) > 2


def test_a_day_of_pickups_has_its_known_optimum(data_dir):
    data = load_public("uber", DataSettings(metric="haversine"), data_dir, True)
    day = data.instance.demands[data.times < np.datetime64("2014-04-02")]
    found = solve(Instance(data.instance.space, day, 100.0))
    assert found.lower_bound <= 12_998.3 and found.upper_bound >= 12_983.3
    assert found.upper_bound <= 1.005 * found.lower_bound


def test_the_moving_cost_keeps_the_bound_valid_when_demands_move_away_from_their_site(
    estimated, monkeypatch
):
    demands = np.vstack([[[-50.0, 0.0]], points_of("uniform", 30) / 80 + 1])
    instance = Instance(METRICS["euclidean"], demands, 1e5, sites=Sites(demands[1:2], np.ones(1)))
    monkeypatch.setattr(find_bracket, "MAX_STEPS", 1.0)
    monkeypatch.setattr(ClusterEstimate, "representatives", _all_to_the_outlier)
    optimum = 1e5 + np.linalg.norm(demands - demands[1], axis=1).sum()
    found = solve(instance, "highs")
    assert 0.9 * optimum <= found.lower_bound <= optimum


def _all_to_the_outlier(_, problem, chances):
    demands = problem.reduced.demands
    outlier = demands[:, 0].argmin(keepdims=True)
    distances = np.linalg.norm(demands - demands[outlier], axis=1)
    return Representatives(outlier, np.zeros(len(demands), int), distances)
