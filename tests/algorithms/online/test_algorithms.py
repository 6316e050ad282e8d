from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms.catalog import ALGORITHMS
from algorithms.instances.instance import nearest_centers
from algorithms.online.rules.meyerson import Meyerson, ScaledMeyerson
from algorithms.online.rules.predofl import PredOFL
from algorithms.predictors.alpha import Alpha
from algorithms.spaces.catalog import METRICS
from tests.algorithms.online import pseudocode
from tests.algorithms.online.rules import FACTORIES, RULES, in_plain_terms, listed
from tests.algorithms.samples import (
    CASES,
    WORLDS,
    general_trial,
    random_trial,
    trial_of,
    trial_on,
    with_existing,
)

OPEN_AT_MEANS = {"paced", "advised", "safe-paced", "safe-advised"}


def assert_follows_the_pseudocode(name, trial, table=None):
    (factory, rule), (world, requests) = RULES[name], in_plain_terms(trial, table)
    history, run = list(rule(world, requests)), trial.run(factory)
    opened = np.diff([len(facilities) for facilities in history], prepend=0)
    assert_array_equal(run.openings.times, np.repeat(np.arange(len(history)), opened))
    locations, rounding = trial.instance.space.embed(np.array(history[-1])), name in OPEN_AT_MEANS
    assert_allclose(run.openings.locations, locations, 1e-9 * rounding)
    expected = pseudocode.costs_so_far(history, world, requests)
    assert_allclose(run.costs_so_far(), expected, rtol=1e-9)
    assert run.cost == pytest.approx(expected[-1], 1e-9, 0)
    assert run.opening_cost == pytest.approx(world.spent(history[-1]), 1e-9, 0)


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("world", WORLDS)
def test_the_pseudocode_is_followed_in_every_space_with_weights_and_site_costs(name, world):
    for seed, (weighted, priced) in enumerate(2 * list(product([False, True], repeat=2))):
        assert_follows_the_pseudocode(name, *general_trial(world, weighted, priced, seed))


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("world", WORLDS)
def test_the_pseudocode_is_followed_from_existing_facilities_in_every_space(name, world):
    for seed, (weighted, priced) in enumerate(product([False, True], repeat=2)):
        trial, table = general_trial(world, weighted, priced, seed)
        assert_follows_the_pseudocode(name, with_existing(trial), table)


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("metric", METRICS)
def test_so_it_is_where_sites_are_anywhere(name, metric):
    for seed, shape in enumerate(["uniform", "clusters", "repeated"]):
        trial = random_trial(metric, shape, 70, seed, share=0.2913)
        assert_follows_the_pseudocode(name, with_existing(trial))


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("world", WORLDS)
def test_nothing_opens_while_existing_facilities_serve_best_and_are_predicted(name, world):
    trial, _ = general_trial(world, weighted=False, priced=False)
    instance = with_existing(trial).instance
    nearest = nearest_centers(instance.demands, instance.existing, instance.space)
    distances = instance.space.between(*map(instance.space.embed, (instance.demands, nearest)))
    is_served = (nearest[:, None] == instance.existing).all(axis=2).any(axis=1)
    instance = replace(instance.take(is_served), facility_cost=1e15)
    coins = trial.requests.coins[is_served]
    run = trial_on(instance, nearest[is_served], coins, [nearest[:1]]).run(FACTORIES[name])
    assert (run.openings.new_count, run.opening_cost) == (0, 0)
    assert run.cost == pytest.approx(distances[is_served].sum()) and run.cost > 0


def test_with_equal_costs_class_meyerson_is_meyerson_at_half_the_chance():
    trial = random_trial("euclidean", "clusters", 400, share=0.1)
    assert listed(trial.run(FACTORIES["class-meyerson"]).openings) == listed(
        trial.run(ScaledMeyerson).openings
    )


def test_every_built_in_algorithm_has_a_transcription():
    assert {algorithm.name for algorithm in ALGORITHMS} <= set(RULES)


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("metric", METRICS)
def test_openings_and_costs_are_those_of_the_pseudocode(name, metric):
    for seed, shape in enumerate(shape for other, shape in CASES if other == metric):
        for count, share in [(1, 1), (70, 0.0913), (70, 0.7312)]:
            assert_follows_the_pseudocode(name, random_trial(metric, shape, count, seed, 2, share))


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("dimensions", [1, 5, 70])
def test_the_pseudocode_is_followed_in_any_dimension(name, dimensions):
    assert_follows_the_pseudocode(name, random_trial("euclidean", "uniform", 90, 1, dimensions))


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("name", RULES)
def test_the_pseudocode_is_followed_where_distances_span_eighteen_digits(metric, name):
    rng = np.random.default_rng(0)
    demands = rng.uniform(0, 1e-9, (60, 2))
    demands[2::3] = rng.uniform(-1e9, 1e9, (20, 2))
    trial = trial_of(demands, demands[::-1].copy(), rng.random(60), metric, 1e-9)
    assert_follows_the_pseudocode(name, trial)


@pytest.mark.parametrize("metric", METRICS)
def test_of_sites_with_equal_potential_fotakis_opens_the_earliest(metric):
    for seed in range(1, 25, 3):
        assert_follows_the_pseudocode("fotakis", random_trial(metric, "uniform", 60, seed))


@pytest.mark.parametrize("factory", [Meyerson, PredOFL, FACTORIES["paired"]])
def test_a_coin_must_be_strictly_under_the_probability(factory):
    points, coins = np.array([[0.0], [0.0], [1.0], [1.0]]), np.array([0.9, 0.0, 0.25, 0.2499])
    run = trial_of(points, points, coins, "euclidean", 4.0).run(factory)
    assert run.openings.times.tolist() == [0, 3]


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_predofl_at_alpha_one_is_exactly_meyerson(metric, shape):
    trial = random_trial(metric, shape, 200)
    demands, centers = trial.instance.demands, trial.predictor_output.predictions.original
    cost = trial.instance.facility_cost
    instance = trial_of(demands, demands, trial.requests.coins, metric, cost, centers).instance
    predictions = Alpha(1.0).predict(instance, np.random.default_rng(0))
    run = trial_of(demands, predictions, trial.requests.coins, metric, cost).run(PredOFL)
    assert listed(run.openings) == listed(trial.run(Meyerson).openings)
    assert run.cost == trial.run(Meyerson).cost


@pytest.mark.parametrize("q", [0, -1, float("nan")])
def test_scaled_meyerson_needs_a_positive_scale(q):
    with pytest.raises(ValueError, match="q must be above 0"):
        ScaledMeyerson(q)
