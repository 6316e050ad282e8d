"""What a plugin can ask of its instance is answered in the instance's own space."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms.instances.instance import History
from algorithms.offline.solve import solve
from algorithms.online.running.plugin_adapter import PluginAdapter
from algorithms.predictors.plugin_instance import copy_for_plugin
from tests.algorithms import textbook
from tests.algorithms.samples import WORLDS, general_trial, random_trial, trial_on, with_existing


def last_call(trial):
    """The last request and the facilities, of a rule that opens at every demand's site."""
    calls = []

    def serve(request, facilities):
        facilities.open(request.demand)
        calls.append((request, facilities))

    run = trial.run(lambda: PluginAdapter(SimpleNamespace(serve=serve)))
    return *calls[-1], run


def plain_distances(instance, table, points, others):
    if table is None:
        return textbook.distances(points, others, instance.space.name)
    return table[np.ix_(points[:, 0].astype(int), others[:, 0].astype(int))]


@pytest.mark.parametrize("world", WORLDS)
def test_distances_are_those_of_the_space(world):
    trial, table = general_trial(world, weighted=False, priced=True)
    instance = trial.instance
    points, others = instance.demands[:7], instance.sites.locations
    expected = plain_distances(instance, table, points, others)
    for asked in (last_call(trial)[1], copy_for_plugin(instance)):
        assert_allclose(asked.distances(points, others), expected, atol=1e-9)
        assert_allclose(asked.distances(others.tolist(), list(points)), expected.T, atol=1e-9)
        assert_allclose(asked.distances(points[0], others), expected[:1], atol=1e-9)
        assert asked.distances(points, []).shape == (7, 0)
        assert asked.distances([], others).shape == (0, len(others))
        with pytest.raises(ValueError, match="the others must"):
            asked.distances(points, np.zeros((2, 3)))


@pytest.mark.parametrize("world", WORLDS)
def test_a_rule_sees_the_sites_and_all_that_is_open(world):
    trial = with_existing(general_trial(world, weighted=False, priced=True)[0])
    _, facilities, run = last_call(trial)
    assert_array_equal(facilities.sites, trial.instance.sites.locations)
    assert_allclose(facilities.locations[:2], trial.instance.existing[:2])
    assert_array_equal(facilities.locations, trial.instance.space.restore(run.openings.locations))
    for location in facilities.locations:
        facilities.open(location)
    facilities.locations[:] = 0
    assert_array_equal(facilities.locations, trial.instance.space.restore(run.openings.locations))


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("has_existing", [False, True])
def test_a_solve_is_near_the_optimum_for_the_cost_and_weights_given(world, has_existing):
    trial, table = general_trial(world, weighted=True, priced=True)
    if has_existing:
        trial = with_existing(trial)
    instance = trial.instance
    cost = instance.facility_cost / 3
    factors = dict(zip(map(tuple, instance.sites.locations), instance.sites.factors, strict=True))
    free_count = len(instance.existing) if has_existing else 0
    lower_bound = solve(replace(instance, facility_cost=cost), "highs").lower_bound
    for asked in (last_call(trial)[1], copy_for_plugin(instance)):
        centers = asked.solve(instance.demands, cost, instance.weights)
        paid = plain_distances(instance, table, instance.demands, centers).min(axis=1)
        opening = cost * sum(factors[tuple(center)] for center in centers[free_count:])
        assert lower_bound * (1 - 1e-9) <= opening + paid @ instance.weights <= 1.03 * lower_bound
        assert len(asked.solve([])) == free_count


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"facility_cost": 0}, "above 0"),
        ({"facility_cost": float("nan")}, "above 0"),
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [1]}, "the weights must have the shape"),
    ],
)
def test_a_bad_solve_is_refused(arguments, message):
    _, facilities, _ = last_call(random_trial("euclidean", "uniform", 3))
    with pytest.raises(ValueError, match=message):
        facilities.solve([[0, 0], [1, 1]], **arguments)


def test_the_answers_have_the_signs_of_a_mirrored_instance():
    plain = random_trial("manhattan", "uniform", 20, dimensions=12)
    instance = replace(plain.instance, is_mirrored=True)
    request, facilities, _ = last_call(trial_on(instance, instance.demands, plain.requests.coins))
    assert (request.demand != instance.demands[-1]).any()
    assert facilities.sites is None
    assert_array_equal(facilities.locations[-1], request.demand)
    assert_array_equal(facilities.solve([request.demand]), [request.demand])


def test_a_rule_gets_its_own_copy_of_the_history():
    plain = random_trial("euclidean", "uniform", 5)
    past = plain.predictor_output.predictions.original
    history = History(past.copy(), np.arange(5.0), (past[:2].copy(),))
    instance = replace(plain.instance, history=history)
    request, _, _ = last_call(trial_on(instance, past, plain.requests.coins))
    assert_array_equal(request.history.demands, past)
    assert_array_equal(request.history.weights, range(5))
    request.history.demands[:] = request.history.centers[0][:] = 0
    assert_array_equal(history.demands, past)
    assert_array_equal(history.centers[0], past[:2])
    assert last_call(plain)[0].history is None
