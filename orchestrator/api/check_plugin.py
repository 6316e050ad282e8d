"""Try a plugin's algorithm, predictor or generator on small instances, as a sweep would run it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from algorithms.instances.instance import History, Instance, nearest_centers
from algorithms.instances.sites import Sites
from algorithms.online.interface import AlgorithmFactory
from algorithms.online.running.plugin_adapter import PluginAdapter, Request
from algorithms.online.running.plugin_facilities import Facilities
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.cost_matrix.space import CostMatrix
from algorithms.spaces.graph.space import Graph
from algorithms.spaces.interface import HasAxes
from orchestrator.content_keys import key_of
from orchestrator.data.settings import DataSettings
from orchestrator.plan.random_draws import REFERENCE_SEED, check_same_facility_cost, check_same_form
from orchestrator.plan.run_generator import generate
from orchestrator.work.cell_group import CELL_ERRORS
from orchestrator.work.outcome import describe_error
from orchestrator.work.time_limit import Alarm
from orchestrator.work.variant import Component, Variant

SECONDS_PER_RUN = 60.0
OTHER_SEEDS = (1, 2)
"""A random generator is tried under these seeds, besides the reference seed."""


class Case(NamedTuple):
    name: str
    run: Callable[[], str]
    """Runs the plugin, and returns a content key of its output."""


def faults(component: Component) -> Iterator[str]:
    """Describe each way in which the plugin fails on plain points, or is not deterministic.

    Each case is run twice, with the default parameters and the same random numbers.
    """
    variant = Variant(component, component.defaults)
    if component.kind == "dataset":
        return _try_cases(component, _generator_cases(variant))
    return _try_cases(component, _cases(variant, _plain_instances()))


def limits(component: Component) -> Iterator[str]:
    """Describe each way in which the plugin fails with sites, on a graph or on a cost matrix.

    These do not count against it, since a plugin may well be meant for plain points alone. Of a
    random generator, say what keeps its instances from being a sample of one scenario.
    """
    variant = Variant(component, component.defaults)
    if component.kind == "dataset":
        return _limits_of_draws(variant) if variant.is_random else iter(())
    if component.traits.needs_axes:
        return iter(())
    return _try_cases(component, _cases(variant, _general_instances()))


def _try_cases(component: Component, cases: Iterable[Case]) -> Iterator[str]:
    for case in cases:
        try:
            with Alarm(SECONDS_PER_RUN) as alarm:
                first = alarm.call(0, case.run)
                second = alarm.call(0, case.run)
        except CELL_ERRORS as error:
            yield f"fails on {case.name}: {describe_error(error)}"
            continue
        if first != second:
            random_source = "request.coin" if component.kind == "algorithm" else "rng"
            yield (
                f"is not deterministic: two runs on {case.name} differ. Take all randomness from "
                f"{random_source}, and keep state in self, not in the class or module"
            )


def _cases(variant: Variant, instances: dict[str, Instance]) -> Iterator[Case]:
    for name, instance in instances.items():
        # This compiles our own kernels, before the plugin's time limit starts.
        _algorithm_output(lambda: PluginAdapter(_UsesEveryKernel()), instance)
        if variant.component.kind == "predictor":
            yield Case(name, partial(_predictor_output, variant, instance))
        else:
            yield Case(name, partial(_algorithm_output, variant, instance))


class _UsesEveryKernel:
    def serve(self, request: Request, facilities: Facilities) -> None:
        if request.time == 0 or facilities.distance(request.demand) == np.inf:
            facilities.between(request.demand, request.prediction)
            facilities.open(request.demand)


def _generator_cases(variant: Variant) -> list[Case]:
    if not variant.is_random:
        return [Case("its defaults", partial(_generator_output, variant, seed=None))]
    return [
        Case(f"the seed {seed}", partial(_generator_output, variant, seed))
        for seed in (REFERENCE_SEED, *OTHER_SEEDS)
    ]


def _limits_of_draws(variant: Variant) -> Iterator[str]:
    reference = generate(variant, DataSettings(), seed=REFERENCE_SEED)
    instance_keys = {key_of(reference.data.instance)}
    for seed in OTHER_SEEDS:
        draw = generate(variant, DataSettings(), seed=seed)
        instance_keys.add(key_of(draw.data.instance))
        try:
            check_same_form(reference.data, draw.data)
            check_same_facility_cost(reference.facility_cost, draw.facility_cost)
        except ValueError as error:
            yield f"would be refused in a sweep. Under the seed {seed}, {error}"
            return
    if len(instance_keys) == 1:
        yield "gives the same instance under each seed tried; draw from rng, or drop is_random"


def _generator_output(variant: Variant, seed: int | None) -> str:
    output = generate(variant, DataSettings(), seed=seed)
    return key_of(output.data.instance, output.facility_cost, output.batch_size)


def _predictor_output(variant: Variant, instance: Instance) -> str:
    output = run_predictor(variant(), _with_reference(instance), np.random.default_rng(0))
    advice_sets = output.advice.sets if output.advice else None
    return key_of(output.predictions.original, advice_sets)


def _algorithm_output(factory: AlgorithmFactory, instance: Instance) -> str:
    instance = _with_reference(instance)
    assert instance.history is not None
    rng = np.random.default_rng(0)
    predictions = instance.between_center_and_demand(rng.random(len(instance.demands)))
    coins = rng.random(len(instance.demands))
    predictor_output = PredictorOutput(instance, predictions, instance.history.centers)
    openings = Trial(predictor_output, coins, lambda: rng).run(factory).openings
    return key_of(openings.times, openings.locations)


def _with_reference(instance: Instance) -> Instance:
    """Add what a sweep gives a plugin: made-up centers, a history and own predictions."""
    centers = instance.site_locations[:8]
    return replace(
        instance,
        centers=nearest_centers(instance.demands, centers, instance.space),
        own_predictions=instance.demands if isinstance(instance.space, HasAxes) else None,
        history=History(instance.demands, instance.weights, centers=(centers[:3], centers)),
    )


def _plain_instances() -> dict[str, Instance]:
    rng = np.random.default_rng(0)
    plane = METRICS["euclidean"]
    return {
        "300 points in the plane": Instance(plane, rng.random((300, 2)), facility_cost=0.7),
        "200 points in 5 dimensions (manhattan)": Instance(
            METRICS["manhattan"], rng.random((200, 5)), facility_cost=2.0
        ),
        "200 points on the globe (haversine)": Instance(
            METRICS["haversine"], rng.uniform(40, 50, (200, 2)), facility_cost=700.0
        ),
        "20 equal points": Instance(plane, np.ones((20, 2))),
        "one point": Instance(plane, np.ones((1, 2))),
    }


def _general_instances() -> dict[str, Instance]:
    rng = np.random.default_rng(0)

    points = rng.random((100, 2))
    priced_sites = Sites(rng.random((20, 2)), factors=rng.uniform(1, 8, 20))
    weights = rng.uniform(0.5, 2, 100)
    with_sites = Instance(
        METRICS["euclidean"], points, facility_cost=0.2, weights=weights, sites=priced_sites
    )

    children = np.arange(1, 100)
    parents = rng.integers(children)
    tree = Graph.of(100, children, parents, rng.uniform(1, 2, 99))
    every_node = Sites(tree.locations, factors=np.ones(100))
    on_graph = Instance(tree, rng.permutation(tree.locations), facility_cost=8.0, sites=every_node)

    matrix = CostMatrix(rng.uniform(1, 10, (20, 60)))
    matrix_sites = Sites(matrix.sites, factors=priced_sites.factors)
    on_matrix = Instance(matrix, matrix.clients, facility_cost=9, sites=matrix_sites)

    return {
        "weighted points with sites": with_sites,
        "a graph": on_graph,
        "a cost matrix": on_matrix,
    }
