from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from algorithms.instances.instance import History, Instance
from algorithms.instances.sites import Sites
from algorithms.predictors.interface import run_predictor
from algorithms.predictors.pooled import Pooled
from algorithms.spaces.catalog import METRICS
from tests.algorithms.finite import at, random_graph
from tests.algorithms.samples import WORLDS, general_trial


def advice_for(instance):
    [advice] = Pooled().advise(instance, np.random.default_rng(0))
    return advice


@pytest.mark.parametrize("has_existing", [False, True])
@pytest.mark.parametrize("world", WORLDS)
def test_the_advice_is_the_best_solution_of_the_history_at_three_times_f(world, has_existing):
    past = general_trial(world, weighted=True, priced=True)[0].instance
    space = past.space
    sites = Sites(past.sites.locations[:9], past.sites.factors[:9])
    existing = past.sites.locations[[20]] if has_existing else None
    history = History(past.demands, past.weights, centers=(), batch_sizes=(20, 20, 20))
    unknown_demands = np.full_like(past.demands[:7], np.nan)
    instance = Instance(
        space, unknown_demands, past.facility_cost, sites=sites, existing=existing, history=history
    )
    candidates = instance.with_existing(sites.locations)
    distances = space.distances(space.embed(candidates), space.embed(past.demands))
    costs = np.append([0] * has_existing, 3 * past.facility_cost * sites.factors)

    def cost_of(opened):
        nearest = distances[opened].min(axis=0)
        return costs[opened].sum() + nearest @ past.weights if nearest.max() < np.inf else np.inf

    indices = range(len(candidates))
    best = min(cost_of(list(some)) for k in indices for some in combinations(indices, k + 1))
    opened = [candidates.tolist().index(site) for site in advice_for(instance).tolist()]
    assert cost_of(opened) == pytest.approx(best)
    if has_existing:
        assert opened[0] == 0


@pytest.mark.parametrize(
    ("batch_sizes", "factor"), [((12,), 1), ((4, 4, 4), 3), ((8, 4), 1.5), ((1, 5, 6), 2.4)]
)
def test_f_is_multiplied_by_the_size_of_the_history_over_its_median_batch(batch_sizes, factor):
    # A second center saves the six demands at it a distance of 1 each.
    history = History(at(0, 1).repeat(6, axis=0), None, centers=(), batch_sizes=batch_sizes)
    instance = Instance(METRICS["euclidean"], at(5, 5), history=history)
    assert len(advice_for(replace(instance, facility_cost=0.99 * 6 / factor))) == 2
    assert len(advice_for(replace(instance, facility_cost=1.01 * 6 / factor))) == 1


@pytest.mark.parametrize("weights", [None, np.zeros(2)])
def test_a_demand_in_a_part_that_the_history_never_saw_predicts_itself(weights):
    graph, _ = random_graph(12, parts=2)
    history = History(at(2, 2), weights, centers=(), batch_sizes=(1, 1))
    output = run_predictor(Pooled(), Instance(graph, at(4, 7), history=history), None)
    assert output.predictions.original.tolist() == [[2], [7]]
