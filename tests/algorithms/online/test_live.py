from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from algorithms.online.interface import Requests
from algorithms.online.running.live_run import LiveRun
from algorithms.online.running.plugin_adapter import PluginAdapter
from algorithms.spaces.catalog import METRICS
from tests.algorithms.online.rules import FACTORIES, listed
from tests.algorithms.samples import WORLDS, general_trial, random_trial, with_existing


def serve_one_at_a_time(factory, trial):
    instance, whole = trial.instance, trial.requests
    index = instance.space.index(whole.demands.embedded[:1])
    server = LiveRun(factory, index, instance.site_lookup.existing)

    def request(t):
        places = (
            replace(p, original=p.original[t : t + 1]) for p in (whole.demands, whole.predictions)
        )
        return Requests(whole.context, *places, whole.weights[[t]], whole.coins[[t]], t)

    return server, [server.serve(request(t)) for t in range(len(whole.coins))]


def assert_decides_as_the_trial(name, trial):
    run, (server, decisions) = (
        trial.run(FACTORIES[name]),
        serve_one_at_a_time(FACTORIES[name], trial),
    )
    assert listed(server.facilities.openings()) == listed(run.openings)
    assert server.cost == pytest.approx(run.cost)
    distances, space = np.array([each.distance for each in decisions]), trial.instance.space
    assert_array_equal(trial.requests.weights * distances, run.assignment)
    opened = np.vstack([decision.opened for decision in decisions])
    assert_array_equal(opened, space.restore(run.openings.locations)[run.openings.existing_count :])
    serving = space.embed(np.array([decision.facility for decision in decisions]))
    assert space.between(trial.requests.demands.embedded, serving) == pytest.approx(
        distances, abs=1e-8
    )


@pytest.mark.parametrize("name", FACTORIES)
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("shape", "share"), [("uniform", 0.1), ("grid", 0.5), ("clusters", 1)])
def test_serving_live_makes_the_decisions_of_a_trial(name, metric, shape, share):
    assert_decides_as_the_trial(name, random_trial(metric, shape, 80, share=share))


@pytest.mark.parametrize("name", FACTORIES)
@pytest.mark.parametrize("world", WORLDS)
def test_so_it_does_in_every_space_with_weights_and_site_costs(name, world):
    trial, _ = general_trial(world, weighted=True, priced=True)
    assert_decides_as_the_trial(name, trial)
    assert_decides_as_the_trial(name, with_existing(trial))


def test_leaving_the_first_demand_unserved_is_refused():
    class Idle:
        def serve(self, request, facilities):
            pass

    with pytest.raises(ValueError, match="first demand"):
        serve_one_at_a_time(lambda: PluginAdapter(Idle()), random_trial("euclidean", "uniform", 1))


@pytest.mark.parametrize(("count", "dimensions"), [(1, 2), (1, 4), (50, 3)])
def test_a_request_that_does_not_fit_never_reaches_the_kernels(count, dimensions):
    server = LiveRun(FACTORIES["follow"], METRICS["haversine"].index(np.zeros((1, dimensions))))
    with pytest.raises(ValueError, match="must have the shape"):
        server.serve(random_trial("haversine", "uniform", count).requests)


def test_a_facility_is_paid_for_although_its_rule_raises_after_opening_it():
    class Hasty:
        def serve(self, request, facilities):
            facilities.open(request.demand)
            raise KeyError

    trial = random_trial("euclidean", "uniform", 1)
    server = LiveRun(lambda: PluginAdapter(Hasty()), trial.instance.demand_index)
    with pytest.raises(KeyError):
        server.serve(trial.requests)
    assert (len(server.facilities), server.cost) == (1, trial.instance.facility_cost)
