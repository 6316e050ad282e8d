"""What the tests of every algorithm leave out: no advice, no n, and weights among free points."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms.instances.generators.star import Star
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.fotakis import Fotakis
from algorithms.online.rules.paced import Paced
from algorithms.spaces.catalog import METRICS
from tests.algorithms.online.test_algorithms import assert_follows_the_pseudocode
from tests.algorithms.samples import WORLDS, general_trial, points_of, trial_of, trial_on


def without_n(trial):
    trial.requests = trial.requests._replace(context=trial.requests.context._replace(total=None))
    return trial


def around_hubs(count, seed):
    """An instance, and each demand's hub."""
    rng = np.random.default_rng(seed)
    hubs = rng.uniform(-60, 60, (12, 2))[rng.integers(12, size=count)]
    demands = rng.normal(hubs, 2.0)
    return trial_of(demands, demands, np.zeros(count), "euclidean", 80.0).instance, hubs


def cost_of(algorithm, instance, predictions=None):
    return trial_on(instance, predictions, np.zeros(len(instance.demands))).run(algorithm).cost


@pytest.mark.parametrize("name", ["paced", "advised", "safe-paced", "safe-advised"])
@pytest.mark.parametrize("world", WORLDS)
def test_the_rule_is_followed_without_n(name, world):
    trial, table = general_trial(world, weighted=True, priced=True, seed=9)
    assert_follows_the_pseudocode(name, without_n(trial), table)


@pytest.mark.parametrize("metric", METRICS)
def test_advised_follows_its_rule_with_weights_and_predictions_of_every_quality(metric):
    instance, hubs = around_hubs(50, seed=1)
    weights = np.where(np.arange(50) % 7, np.linspace(0.2, 3, 50), 0)
    cost = 1500 if metric == "haversine" else 15
    instance = replace(instance, space=METRICS[metric], facility_cost=cost, weights=weights)
    for share, is_told in product([0, 0.4, -1.3], [True, False]):
        trial = trial_on(instance, hubs + share * (instance.demands - hubs), np.zeros(50))
        assert_follows_the_pseudocode("advised", trial if is_told else without_n(trial))


def test_when_demands_predict_themselves_advised_is_paced():
    demands = points_of("clusters", 500)
    instance = trial_of(demands, demands, np.zeros(500), "euclidean", 20.0).instance
    paced, advised = map(trial_on(instance, None, np.zeros(500)).run, (Paced, Advised))
    assert_array_equal(advised.openings.times, paced.openings.times)
    assert_allclose(advised.openings.locations, paced.openings.locations)


def test_good_predictions_help_and_hostile_ones_do_limited_harm():
    cases = [around_hubs(2_000, seed) for seed in range(3)]
    paced, fotakis = (sum(cost_of(rule, case[0]) for case in cases) for rule in (Paced, Fotakis))

    def advised(predict):
        return sum(cost_of(Advised, each, predict(each.demands, hubs)) for each, hubs in cases)

    assert advised(lambda _, hubs: hubs) < 0.95 * paced < 0.95 * fotakis
    assert advised(lambda _, hubs: hubs[::-1].copy()) < 1.05 * paced
    assert advised(lambda _, hubs: 0 * hubs) < 1.05 * paced
    assert advised(lambda _, hubs: hubs + 1e12) < 1.05 * paced
    # A near miss beats F until its cluster has a facility, so it is trusted for that first opening.
    assert advised(lambda _, hubs: hubs + 6) < 1.12 * paced
    assert advised(lambda demands, hubs: 2 * demands - hubs) < 1.12 * paced


def test_paced_finds_the_hub_of_a_star_which_is_no_demand():
    instance = Star(400).generate(np.random.default_rng(0)).instance
    run = trial_on(instance, None, np.zeros(400)).run(Paced)
    assert run.openings.locations.tolist() == [[0], [400]]


def test_predictions_that_were_wild_for_long_win_trust_back():
    instance, hubs = around_hubs(2_000, seed=1)
    moved = replace(instance, demands=np.vstack([instance.demands, instance.demands + 1_000]))
    wild, later = hubs + 1e6, hubs + 1_000
    mended, never = (cost_of(Advised, moved, np.vstack([wild, p])) for p in (later, wild))
    assert mended < 0.985 * never
