from dataclasses import replace

import numpy as np
import pytest

from algorithms.instances.instance import Instance, nearest_centers
from algorithms.instances.sites import Sites
from algorithms.predictors.corrupt import Corrupt
from algorithms.spaces.catalog import METRICS
from tests.algorithms.finite import at, random_graph
from tests.algorithms.samples import WORLDS, general_trial, points_of


def predict(share, instance):
    return Corrupt(share).predict(instance, np.random.default_rng(0))


def as_set(rows):
    return set(map(tuple, rows))


@pytest.mark.parametrize("metric", METRICS)
def test_a_share_of_the_predictions_are_demands_and_the_rest_are_the_centers(metric):
    demands, centers = points_of("uniform", 2000), points_of("repeated", 2000, seed=1)
    instance = Instance(METRICS[metric], demands, centers=centers)
    assert np.array_equal(predict(0, instance), centers)
    few, many = predict(0.2, instance), predict(0.6, instance)
    is_wrong = (few != centers).any(axis=1)
    assert is_wrong.mean() == pytest.approx(0.2, abs=0.03)
    assert (many != centers).any(axis=1).mean() == pytest.approx(0.6, abs=0.03)
    assert as_set(few[is_wrong]) <= as_set(demands) and len(as_set(few[is_wrong])) > 300
    assert np.array_equal(many[is_wrong], few[is_wrong])


@pytest.mark.parametrize("world", WORLDS)
def test_with_sites_every_site_and_existing_facility_is_drawn_and_nothing_else(world):
    instance = general_trial(world, weighted=True, priced=True, count=600)[0].instance
    sites = instance.sites.locations
    centers = nearest_centers(instance.demands, sites[:6], instance.space)
    instance = replace(
        instance, centers=centers, sites=Sites(sites[1:], np.ones(29)), existing=sites[:1]
    )
    assert as_set(predict(1, instance)) == as_set(sites)


def test_on_a_graph_in_several_parts_a_prediction_stays_in_its_demands_part():
    graph, _ = random_graph(30, parts=3)
    demands = at(*range(30)).repeat(20, axis=0)
    predictions = predict(1, Instance(graph, demands, centers=demands % 3))
    assert np.array_equal(predictions % 3, demands % 3)
    assert as_set(predictions) == as_set(demands)


@pytest.mark.parametrize("share", [-0.1, 1.5, float("nan")])
def test_a_share_outside_0_and_1_is_refused(share):
    with pytest.raises(ValueError, match="share must be between 0 and 1"):
        Corrupt(share)
