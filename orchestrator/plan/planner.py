"""Lay out a sweep: its optima and settings, and the key of each."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from algorithms.code_version import version
from algorithms.offline.solve import BRACKET_LIMIT
from orchestrator.content_keys import key_of
from orchestrator.errors import InputError
from orchestrator.plan.choose_recordings import choose_recordings
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.possible_predictors import possible_predictors
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.schema import Spec
from orchestrator.spec.value_types import HALF_DIAMETER
from orchestrator.store.grid import Entry, Grid, Labels, Optima, ScenarioEntry
from orchestrator.work.dataset import ArrivalOrder, Dataset
from orchestrator.work.optimum_job import OptimumJob, opening_cost
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

MOST_OPTIMA = 200_000


@dataclass
class Plan:
    grid: Grid
    algorithms: list[Variant]
    predictors: list[Variant] = field(default_factory=list)
    scenarios: list[tuple[Dataset, Scenario]] = field(default_factory=list)
    """In the grid's order, and still without centers."""

    solves: dict[str, tuple[Dataset, OptimumJob]] = field(default_factory=dict)
    known: list[dict[str, Any]] = field(default_factory=list)
    """Optima that come with their data set."""

    notices: list[str] = field(default_factory=list)
    """What was left out, and what was cut into batches unasked."""

    def scenario(self, index: int, optima: Optima) -> tuple[Dataset, Scenario]:
        (dataset, scenario), entry = self.scenarios[index], self.grid.scenarios[index]
        return dataset, replace(scenario, centers=[optima[key]["centers"] for key in entry.batches])


def make_plan(
    spec: Spec,
    selection: Selection,
    sources: list[LoadedDataset],
    solver: str,
    measured: dict[str, float],
) -> Plan:
    """`measured` has the half-diameters of an earlier sweep, to spare measuring them again."""
    sources = sorted(sources, key=lambda s: (s.spec.name, *s.labels.values(), len(s.data.rows)))
    places = {id(dataset): place for place, dataset in enumerate(spec.datasets)}
    wanted = [selection.predictors[places[id(source.spec)]] for source in sources]
    predictors, notices = possible_predictors(sources, wanted, selection.algorithms)
    notices += _batch_notices(sources)
    planner = _Planner(spec, selection, solver, measured)
    planner.check_sizes(sources)
    for source, own in zip(sources, predictors, strict=True):
        planner.add(source, own)
    plan, grid = planner.plan, planner.plan.grid
    plan.notices, grid.predictors = notices, [Entry(p.key, p.labels) for p in plan.predictors]
    grid.need_advice = [i for i, a in enumerate(plan.algorithms) if a.needs_advice]
    grid.give_advice = [i for i, p in enumerate(plan.predictors) if p.component.traits.gives_advice]
    grid.recordings = choose_recordings(grid, [dataset for dataset, _ in plan.scenarios])
    return plan


def _batch_notices(sources: list[LoadedDataset]) -> list[str]:
    sizes = {source.spec.name: source.batch_size for source in sources if source.is_cut_by_default}
    return [
        f"{name} is cut into batches of {size:,} demands, the default. Each batch has its own "
        'optimum, and the protocol "batch" restarts the algorithm with each. To keep it whole, '
        "set batch_size to at least its number of demands."
        for name, size in sizes.items()
    ]


def _refuse_free_optimum(source: LoadedDataset, arrival: ArrivalOrder) -> None:
    if not source.costs_nothing.any():
        return
    served = arrival.positions(source.dataset)[source.batches.start :]
    if source.costs_nothing[served].all():
        under_seed = "" if arrival.seed is None else f" under the seed {arrival.seed}"
        raise InputError(
            f"{source.spec.name}: free sites serve every demand at no cost{under_seed}, history "
            "aside, so the optimum is 0 and has no ratio; give those sites a cost"
        )


class _Planner:
    def __init__(
        self, spec: Spec, selection: Selection, solver: str, measured: dict[str, float]
    ) -> None:
        self._spec, self._solver, self._measured = spec, solver, measured
        self._places: dict[Variant, int] = {}
        entries = [Entry(a.key, a.labels) for a in selection.algorithms]
        uses = [algorithm.uses_predictions for algorithm in selection.algorithms]
        self.plan = Plan(Grid(selection.parameters, entries, uses, []), selection.algorithms)

    def check_sizes(self, sources: list[LoadedDataset]) -> None:
        count = 0
        for source in sources:
            cuts, served = source.batches.cuts, len(source.data.rows) - source.batches.start
            largest = max(np.diff(cuts).max(), served * ("stream" in self._spec.protocols))
            if largest > BRACKET_LIMIT and not source.optimum:
                raise InputError(
                    f"{source.spec.name}: an instance of {largest:,} points is over the limit of "
                    f'{BRACKET_LIMIT:,}; use the protocol "batch" with a smaller batch_size, or '
                    "fewer rows"
                )
            count += (len(cuts) - 1) * len(source.facility_costs) * len(self._arrivals(source))
        if count > MOST_OPTIMA:
            raise InputError(
                f"the sweep has {count:,} batches to solve, and the limit is {MOST_OPTIMA:,}; "
                "use a larger batch_size, or split it into sweeps"
            )

    def add(self, source: LoadedDataset, predictors: list[Variant]) -> None:
        for predictor in predictors:
            if self._places.setdefault(predictor, len(self._places)) == len(self.plan.predictors):
                self.plan.predictors.append(predictor)
        places, n = [self._places[predictor] for predictor in predictors], len(source.data.rows)
        for cost in self._facility_costs(source):
            labels = {"dataset": source.spec.name, "facility_cost": cost, **source.labels}
            everything = None
            if "stream" in self._spec.protocols and not source.batches.history:
                everything = self._optimum(source, ArrivalOrder(), 0, n, labels)
            for arrival in self._arrivals(source):
                _refuse_free_optimum(source, arrival)
                ordered = labels | {"order": arrival.order}
                self._add_scenarios(source, arrival, ordered, places, everything)

    def _add_scenarios(
        self,
        source: LoadedDataset,
        arrival: ArrivalOrder,
        labels: Labels,
        predictors: list[int],
        whole: Any,
    ) -> None:
        """`whole` is the optimum of the stream, if that is the same in every order."""
        dataset, (cuts, history), start = source.dataset, source.batches, source.batches.start
        seeded, n = labels | {"seed": arrival.seed}, len(dataset)
        batches = [
            self._optimum(source, arrival, first, last, seeded | {"batch": batch})
            for batch, (first, last) in enumerate(pairwise(cuts.tolist()))
        ]
        seeds = self._spec.seeds_of(source.spec) if arrival.seed is None else [arrival.seed]
        weights = dataset.instance.weights
        weight = (
            None if weights is None else float(weights[arrival.positions(dataset)[start:]].sum())
        )
        for protocol in sorted(self._spec.protocols):
            bounds = batches[history:]
            if protocol == "stream":
                bounds = [whole or self._optimum(source, arrival, start, n, seeded)]
            restarts = protocol == "batch" and source.batches.served > 1
            scenario = Scenario(arrival, labels["facility_cost"], cuts, history, restarts)
            named = labels | {"protocol": protocol, "n": n - start}
            self.plan.scenarios.append((dataset, scenario))
            self.plan.grid.scenarios.append(
                ScenarioEntry(
                    scenario.stem(dataset),
                    named,
                    seeds,
                    predictors,
                    batches,
                    bounds,
                    history,
                    weight,
                )
            )

    def _arrivals(self, source: LoadedDataset) -> list[ArrivalOrder]:
        return [
            ArrivalOrder(order, seed)
            for order in sorted(source.spec.orders)
            for seed in (self._spec.seeds_of(source.spec) if order == "shuffled" else [None])
        ]

    def _facility_costs(self, source: LoadedDataset) -> list[float]:
        costs = set(source.facility_costs)
        if HALF_DIAMETER in costs:
            code = version(half_diameter.__module__, "algorithms.spaces.catalog")
            key, instance = key_of(source.unpredicted.key, code), source.unpredicted.instance
            half = self._measured.get(key) or half_diameter(instance, source.spec.name)
            self.plan.grid.half_diameters[key] = half
            costs = costs - {HALF_DIAMETER} | {half}
        return sorted(costs)

    def _optimum(
        self, source: LoadedDataset, arrival: ArrivalOrder, start: int, stop: int, labels: Labels
    ) -> str:
        dataset, cost = source.unpredicted, labels["facility_cost"]
        if source.optimum:
            value, centers = source.optimum
            key = key_of(dataset.key, cost, value, centers)
            row = dict.fromkeys(["lower_bound", "reference_cost", "upper_bound"], value)
            row["opening_cost"] = opening_cost(
                replace(dataset.instance, facility_cost=cost), centers
            )
            self.plan.known.append(
                {"key": key, "centers": centers.tolist(), "solver": "enumeration", **row}
            )
        else:
            if stop - start == len(dataset):
                arrival = ArrivalOrder()  # The optimum of all the demands is that of any order.
            job = OptimumJob(arrival, start, stop, cost, self._solver)
            self.plan.solves[key := job.key(dataset)] = dataset, job
        self.plan.grid.optima.append(Entry(key, labels | {"n": stop - start}))
        return key
