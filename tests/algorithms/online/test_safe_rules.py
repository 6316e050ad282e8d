"""The safe rules on instances that make each of their steps matter."""

import numpy as np
import pytest

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.safe_advised import SafeAdvised
from algorithms.online.rules.safe_paced import SafePaced
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.graph.space import Graph
from orchestrator.errors import InputError
from predofl import Online
from tests.algorithms.finite import at
from tests.algorithms.online.test_algorithms import assert_follows_the_pseudocode
from tests.algorithms.online.test_live import assert_decides_as_the_trial
from tests.algorithms.online.test_proofs import SAFE_RULES, assert_the_lemmas, told
from tests.algorithms.samples import WORLDS, general_trial, trial_on

FOUND = {
    # Each has its tree's edges as (parent, length), from node 1 on, and its runs of requests as
    # (node, count, predicted node). A search found them, and they are simplified.
    "eager start": (
        4 * [(0, 0.102)] + 2 * [(0, 0.0735)] + [(0, 0.0246)],
        [(1, 1, 1), (2, 1, 2), (3, 1, 3), (4, 1, 4), (5, 2, 5), (6, 2, 6), (7, 3, 7), (0, 89, 0)],
    ),
    "useless predictions": (
        33 * [(0, 0.053)] + [(leaf, 0.0693) for leaf in range(1, 34)],
        [(leaf, 1, leaf + 33) for leaf in range(1, 34)] + [(0, 67, 0)],
    ),
}


def on_a_line(demands, predictions, weights=None, sites=None):
    instance = Instance(METRICS["euclidean"], at(*demands), 1.0, weights, sites)
    return trial_on(instance, at(*predictions), np.zeros(len(demands)))


def on_a_tree(edges, runs, has_advice):
    """The trial, and the table of distances."""
    size = len(edges) + 1
    table = np.zeros((size, size))
    for node, (parent, length) in enumerate(edges, start=1):
        table[node, :node] = table[:node, node] = table[parent, :node] + length
    parents, lengths = map(np.array, zip(*edges, strict=True))
    space = Graph.of(size, np.arange(1, size), parents, lengths)
    nodes, counts, predicted = zip(*runs, strict=True)
    demands, predictions = at(*np.repeat(nodes, counts)), at(*np.repeat(predicted, counts))
    instance = Instance(space, demands, 1.0, sites=Sites(at(*range(size)), np.ones(size)))
    advice = [at(*set(predicted))] if has_advice else []
    return trial_on(instance, predictions, np.zeros(len(demands)), advice), table


def assert_all_holds(rule, trial, table=None):
    assert_follows_the_pseudocode(rule.name, trial, table)
    assert_decides_as_the_trial(rule.name, trial)
    return assert_the_lemmas(rule, trial, table)


@pytest.mark.parametrize("rule", SAFE_RULES)
@pytest.mark.parametrize("has_advice", [False, True])
@pytest.mark.parametrize("name", FOUND)
def test_the_rule_and_its_lemmas_hold_on_found_instances(rule, has_advice, name):
    assert_all_holds(rule, *on_a_tree(*FOUND[name], has_advice))


def test_the_budget_stops_predictions_from_opening_a_facility_for_each_demand():
    trial, _ = on_a_tree(*FOUND["useless predictions"], has_advice=False)
    assert trial.run(Advised).opening_cost >= 33
    assert trial.run(SafeAdvised).cost < 3 * (1 + 33 * 0.053)


def test_the_larger_budget_of_advice_does_not():
    trial, _ = on_a_tree(*FOUND["useless predictions"], has_advice=True)
    assert trial.run(SafeAdvised).cost > 13 * (1 + 33 * 0.053)


@pytest.mark.parametrize(("parent", "rule"), [(Paced, SafePaced), (Advised, SafeAdvised)])
def test_the_ceiling_mends_the_late_second_point(parent, rule):
    """The optimum is 2. The late demands take turns with others, so that they are no burst."""
    demands = 360 * [0] + 6 * [0.99, 0, 0]
    trial = on_a_line(demands, demands)
    assert trial.run(parent).cost == pytest.approx(1 + 6 * 0.99)
    assert assert_the_lemmas(rule, trial).run.cost <= 2 + 3 * 0.99


def test_weights_that_grow_exponentially_make_the_ratio_linear():
    demands = 10.0 ** -np.arange(1, 11)
    weights = 0.2 / demands
    assert 1 + weights @ demands == pytest.approx(3)
    assert assert_all_holds(SafePaced, on_a_line(demands, demands, weights)).run.cost == 10


def test_a_claim_opens_the_center_that_the_demands_close_in_on():
    """Each demand is worth a facility of its own, and costs 0.45 at the center that all predict."""
    demands = 8.0 ** -np.arange(14)
    trial = on_a_line(demands, np.zeros(14), weights=0.45 / demands)
    assert trial.run(Advised).cost == 14
    openings = assert_all_holds(SafeAdvised, trial).run.openings
    assert openings.times.tolist() == [0, 1, 2, 3, 4, 5, 5]
    assert openings.locations[-1] == 0


@pytest.mark.parametrize("rule", SAFE_RULES)
def test_one_request_may_open_many_sites(rule):
    """Each site is a little nearer to the demand than the last, and a little worse value."""
    steps = np.arange(5)
    sites = Sites(at(*(1 - steps / 100)), steps / 90 * (1 + steps / 1000))
    trial = told(on_a_line([0], [5], sites=sites), 1000)
    assert assert_all_holds(rule, trial).run.openings.new_count > 2


@pytest.mark.parametrize("rule", SAFE_RULES)
def test_a_site_opens_when_the_pace_falls_below_it(rule):
    """The site at 0.72 has a potential of 2.16, and no later demand backs it."""
    demands = 20 * [0] + 3 * [0.72, 0, 0] + 30 * [0]
    run = assert_all_holds(rule, told(on_a_line(demands, demands), 20)).run
    assert run.openings.times.tolist() == [0, 34]


@pytest.mark.parametrize("rule", SAFE_RULES)
@pytest.mark.parametrize("world", WORLDS)
def test_the_rule_is_followed_past_n_in_every_space(rule, world):
    trial, table = general_trial(world, weighted=True, priced=True, seed=3)
    assert_follows_the_pseudocode(rule.name, told(trial, 12), table)
    assert_decides_as_the_trial(rule.name, trial)


@pytest.mark.parametrize("rule", SAFE_RULES)
def test_a_burst_opens_a_facility_that_the_same_demands_spread_out_do_not(rule):
    def facility_count(late):
        demands = 60 * [0] + late
        return assert_all_holds(rule, on_a_line(demands, demands)).run.openings.new_count

    assert facility_count(8 * [0.2] + 8 * [0]) == 2
    assert facility_count(8 * [0.2, 0]) == 1


@pytest.mark.parametrize("rule", SAFE_RULES)
def test_a_live_run_goes_past_n_and_is_saved_and_loaded_there(rule, tmp_path):
    points = np.random.default_rng(0).random((40, 2))
    online = Online(rule.name, facility_cost=0.5, n=5)
    for point in points[:20]:
        online.serve(point, point.round(1))
    online.save(tmp_path / "run")
    loaded = Online.load(tmp_path / "run")
    for point in points[20:]:
        for run in (online, loaded):
            run.serve(point, point.round(1))

    instance = Instance(METRICS["euclidean"], points, 0.5)
    expected = told(trial_on(instance, points.round(1), np.zeros(40)), 5).run(rule)
    assert loaded.cost == online.cost == pytest.approx(expected.cost)


def test_a_parent_still_refuses_a_request_past_n():
    online = Online("paced", facility_cost=1, n=1)
    online.serve([0, 0])
    with pytest.raises(InputError, match="all n = 1 requests"):
        online.serve([0, 0])
