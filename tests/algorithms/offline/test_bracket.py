import pytest

from algorithms.instances.instance import Instance
from algorithms.offline import problem
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.points import scanner
from tests.algorithms import textbook
from tests.algorithms.samples import CASES, points_of, width_of

ROUNDING = 1 + 1e-7

RELEASED = {
    "covertype": (5503590.463266817, 5514435.850589178),
    "census": (129788.17411825316, 129920.87981423653),
}
"""The brackets in the paper's tables."""


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_the_bracket_contains_the_lp(metric, shape, monkeypatch):
    ample = [(1, 1, None), (40, 1e-12, None), (150, 0.05, None), (150, 1, None), (40, 1e9, None)]
    for count, share, budget in [*ample, (80, 0.05, 1), (80, 1, 1), (80, 1, 500)]:
        points = points_of(shape, count)
        cost = share * width_of(points, metric)
        lp = solve(Instance(METRICS[metric], points, cost), "highs").lower_bound
        with monkeypatch.context() as patch:
            if budget:
                patch.setattr(problem, "PAIR_BUDGET", budget)
                patch.setattr(scanner, "PAIRS_PER_BLOCK", 500)
            found = solve(Instance(METRICS[metric], points, cost), "bracket")
        assert found.lower_bound / ROUNDING <= lp <= found.upper_bound * ROUNDING
        true = textbook.solution_cost(
            textbook.distances(points, points, metric), cost, found.centers
        )
        assert found.upper_bound == found.reference_cost == pytest.approx(true, 1e-7, 0)
        if not budget:
            assert found.upper_bound <= 1.03 * found.lower_bound


@pytest.mark.parametrize("name", ["covertype", "census"])
def test_whole_public_streams_are_bracketed_within_a_percent(name, public_points, reference):
    found = solve(
        Instance(METRICS["euclidean"], public_points(name), reference[name]["half_diameter"])
    )
    low, high = reference[name]["whole_stream_optimum_between"]
    assert found.solver == "bracket"
    assert found.lower_bound <= high and low <= found.upper_bound <= 1.01 * found.lower_bound
    assert (found.lower_bound, found.upper_bound) == pytest.approx(RELEASED[name], rel=1e-12)
