"""Try a plugin's algorithm, predictor or generator on small instances, as a sweep would run it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from algorithms.instances.instance import History, Instance, center_of_each
from algorithms.instances.sites import Sites
from algorithms.online.running.plugin_adapter import OpenFacilities, PluginAdapter, Request
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.cost_matrix.space import CostMatrix
from algorithms.spaces.graph.space import Graph
from algorithms.spaces.interface import HasAxes
from orchestrator.content_keys import key_of
from orchestrator.data.settings import DataSettings
from orchestrator.plan.run_generator import generate
from orchestrator.work.cells_job import FAULTS
from orchestrator.work.outcome import cause
from orchestrator.work.time_limit import Alarm
from orchestrator.work.variant import Component, Kind, Variant

SECONDS = 60.0

Case = tuple[str, Callable[[], str]]
"""Its name, and what gives a digest of the plugin's output."""


def faults(component: Component) -> Iterator[str]:
    """With its default parameters, each instance is run twice under the same randomness."""
    variant = Variant(component, component.defaults)
    if component.kind == "dataset":
        return _faults(component, [("its defaults", partial(_generated, variant))])
    return _faults(component, _cases(variant, _of_points()))


def limits(component: Component) -> Iterator[str]:
    """The same where locations are numbered. A plugin may well be meant for points alone."""
    if component.kind == "dataset" or component.traits.needs_axes:
        return iter(())
    return _faults(component, _cases(Variant(component, component.defaults), _numbered()))


def _cases(variant: Variant, instances: Iterable[tuple[str, Instance]]) -> Iterator[Case]:
    """Our own kernels are compiled before the plugin's clock starts."""
    for name, instance in instances:
        _output(lambda: PluginAdapter(_AsksEverything()), "algorithm", instance)
        yield name, partial(_output, variant, variant.component.kind, instance)


class _AsksEverything:
    def serve(self, request: Request, facilities: OpenFacilities) -> None:
        if request.time == 0 or facilities.distance(request.demand) == np.inf:
            facilities.between(request.demand, request.prediction)
            facilities.open(request.demand)


def _faults(component: Component, cases: Iterable[Case]) -> Iterator[str]:
    for name, output in cases:
        try:
            with Alarm(SECONDS) as alarm:
                first, second = (alarm.call(0, output) for _ in range(2))
        except FAULTS as error:
            yield f"fails on {name}: {cause(error)}"
            continue
        if first != second:
            source = "request.coin" if component.kind == "algorithm" else "rng"
            yield (
                f"is not deterministic: two runs on {name} differ. Take all randomness from "
                f"{source}, and keep state in self, not in the class or module"
            )


def _generated(variant: Variant) -> str:
    output = generate(variant, DataSettings())
    return key_of(output.data.instance, output.facility_cost, output.batch_size)


def _output(create: Callable[[], Any], kind: Kind, instance: Instance) -> str:
    rng, count = np.random.default_rng(0), len(instance.demands)
    sites = instance.site_locations[:8]
    past = History(instance.demands, instance.weights, (sites[:3], sites))
    centers = center_of_each(instance.demands, sites, instance.space)
    own = instance.demands if isinstance(instance.space, HasAxes) else None
    instance = replace(instance, centers=centers, own_predictions=own, history=past)
    if kind == "predictor":
        told = run_predictor(create(), instance, rng)
        return key_of(told.predictions.given, told.advice and told.advice.sets)
    told = PredictorOutput(
        instance, instance.between_center_and_demand(rng.random(count)), past.centers
    )
    return key_of(*Trial(told, rng.random(count), lambda: rng).run(create).openings)


def _of_points() -> Iterator[tuple[str, Instance]]:
    rng = np.random.default_rng(0)
    for name, points, metric, cost in [
        ("300 points in the plane", rng.random((300, 2)), "euclidean", 0.7),
        ("200 points in 5 dimensions (manhattan)", rng.random((200, 5)), "manhattan", 2.0),
        ("200 points on the globe (haversine)", rng.uniform(40, 50, (200, 2)), "haversine", 700.0),
        ("20 equal points", np.ones((20, 2)), "euclidean", 1.0),
        ("one point", np.ones((1, 2)), "euclidean", 1.0),
    ]:
        yield name, Instance(METRICS[metric], points, cost)


def _numbered() -> Iterator[tuple[str, Instance]]:
    rng = np.random.default_rng(0)
    points, sites = rng.random((100, 2)), Sites(rng.random((20, 2)), rng.uniform(1, 8, 20))
    weights = rng.uniform(0.5, 2, 100)
    yield "weighted points with sites", Instance(METRICS["euclidean"], points, 0.2, weights, sites)
    later = np.arange(1, 100)
    graph = Graph.of(100, later, rng.integers(later), rng.uniform(1, 2, 99))
    everywhere = Sites(graph.locations, np.ones(100))
    yield "a graph", Instance(graph, rng.permutation(graph.locations), 8.0, sites=everywhere)
    matrix = CostMatrix(rng.uniform(1, 10, (20, 60)))
    yield (
        "a cost matrix",
        Instance(matrix, matrix.clients, 9, sites=Sites(matrix.sites, sites.factors)),
    )
