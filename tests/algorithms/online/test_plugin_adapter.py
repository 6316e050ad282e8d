import math
from types import SimpleNamespace

import numpy as np
import pytest

from algorithms.online.rules.predofl import PredOFL
from algorithms.online.running.plugin_adapter import PluginAdapter
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.online.rules import listed
from tests.algorithms.samples import CASES, random_trial


def run(serve, trial):
    return trial.run(lambda: PluginAdapter(SimpleNamespace(serve=serve)))


def plain_predofl(request, facilities):
    if request.coin < facilities.distance(request.prediction) / facilities.cost:
        facilities.open(request.prediction)


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_predofl_in_plain_python_equals_the_compiled_one(metric, shape):
    trial = random_trial(metric, shape, 100, share=0.2)
    assert listed(run(plain_predofl, trial).openings) == listed(trial.run(PredOFL).openings)


@pytest.mark.parametrize("metric", METRICS)
def test_a_rule_sees_the_facilities_so_far_in_its_own_coordinates(metric):
    trial, seen = random_trial(metric, "uniform", 50), []

    def serve(request, facilities):
        point = request.demand
        seen.append((len(facilities), facilities.nearest(point), facilities.distance(point)))
        facilities.open(point)

    run(serve, trial)
    assert seen[0] == (0, None, math.inf)
    demands = trial.instance.demands
    for t, (count, nearest, distance) in enumerate(seen[1:], 1):
        [expected] = textbook.distances(demands[t], demands[:t], metric)
        assert (count, distance) == (t, pytest.approx(expected.min()))
        assert nearest == pytest.approx(demands[expected.argmin()])


@pytest.mark.parametrize("metric", METRICS)
def test_opening_again_at_the_nearest_facility_is_free(metric):
    def serve(request, facilities):
        facilities.open(request.demand)
        facilities.open(facilities.nearest(request.demand))

    assert len(run(serve, random_trial(metric, "uniform", 50)).openings.times) == 50


def test_a_rule_may_open_any_number_of_facilities_at_once():
    def serve(request, facilities):
        for step in range(100):
            facilities.open([request.time, step])

    openings = run(serve, random_trial("euclidean", "uniform", 2)).openings
    assert listed(openings) == [(t, [t, step]) for t in range(2) for step in range(100)]


def test_a_rule_cannot_change_the_instance():
    def serve(request, facilities):
        facilities.open(request.demand)
        request.demand[:] = request.prediction[:] = 0

    trial = random_trial("euclidean", "uniform", 5)
    before = np.array([trial.instance.demands, trial.predictor_output.predictions.original])
    run(serve, trial)
    assert np.array_equal(
        [trial.instance.demands, trial.predictor_output.predictions.original], before
    )


@pytest.mark.parametrize("point", [[1.0], [1.0, math.nan], [[1.0, 2.0]]])
def test_opening_at_what_is_no_point_is_refused(point):
    with pytest.raises(ValueError, match="a point must"):
        run(lambda _, facilities: facilities.open(point), random_trial("euclidean", "uniform", 1))
