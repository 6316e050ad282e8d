"""Plan a sweep: list its optima and scenarios, with the key and the labels of each."""

from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from typing import Any, NamedTuple

from algorithms.arrays import Ints
from algorithms.code_version import version
from orchestrator.content_keys import key_of
from orchestrator.plan.check_datasets import (
    check_cell_count,
    check_optimum_is_positive,
    check_sizes,
    default_batch_notices,
)
from orchestrator.plan.choose_traces import choose_traces
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.plan.horizon_notices import horizon_notices
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.possible_predictors import possible_predictors
from orchestrator.plan.random_draws import draw_notices
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.schema import Spec
from orchestrator.spec.value_types import HALF_DIAMETER
from orchestrator.store.grid import Entry, Grid, Labels, Optima, ScenarioEntry
from orchestrator.work.dataset import ArrivalOrder, Dataset
from orchestrator.work.optimum_job import OptimumJob, opening_cost
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant


class PlannedScenario(NamedTuple):
    dataset: Dataset
    scenario: Scenario


class PlannedSolve(NamedTuple):
    dataset: Dataset
    job: OptimumJob


@dataclass
class Plan:
    """A sweep's grid, and the objects that workers need to compute it, in the grid's order."""

    grid: Grid
    algorithms: list[Variant]
    predictors: list[Variant]
    notices: list[str]
    """Messages on what was left out, and on what was chosen for the user, such as a batch size."""

    scenarios: list[PlannedScenario] = field(default_factory=list)
    """The scenarios, still without their centers."""

    solves: dict[str, PlannedSolve] = field(default_factory=dict)
    """The optima that need solving, by key."""

    known_optima: list[dict[str, Any]] = field(default_factory=list)
    """The cache rows of the optima that come with their data set."""

    def scenario(self, index: int, optima: Optima) -> PlannedScenario:
        """Return a scenario with its centers. The optima of its batches must be in `optima`."""
        planned = self.scenarios[index]
        centers = self.grid.scenarios[index].centers(optima)
        return PlannedScenario(planned.dataset, replace(planned.scenario, centers=centers))


def make_plan(
    spec: Spec,
    selection: Selection,
    loaded_datasets: list[LoadedDataset],
    solver: str,
    earlier_half_diameters: dict[str, float],
) -> Plan:
    """Plan a sweep. The half-diameters that an earlier sweep measured are used again."""
    loaded_datasets = sorted(loaded_datasets, key=lambda loaded: (loaded.identity, loaded.seed))
    possible, notices = possible_predictors(spec, selection, loaded_datasets)
    notices += default_batch_notices(loaded_datasets)
    notices += draw_notices(loaded_datasets)
    notices += horizon_notices(spec, loaded_datasets, possible)
    check_sizes(spec, loaded_datasets)

    all_predictors = list(dict.fromkeys(chain.from_iterable(possible)))
    grid = _grid_without_scenarios(selection, all_predictors)
    plan = Plan(grid, selection.algorithms, all_predictors, notices)
    planner = _Planner(plan, spec, solver, earlier_half_diameters)
    for loaded, predictors in zip(loaded_datasets, possible, strict=True):
        planner.add_dataset(loaded, predictors)
    check_cell_count(grid.cell_count)
    grid.traces = choose_traces(grid, [planned.dataset for planned in plan.scenarios])
    return plan


def _grid_without_scenarios(selection: Selection, predictors: list[Variant]) -> Grid:
    algorithms = selection.algorithms
    return Grid(
        parameter_types=selection.parameter_types,
        algorithms=[Entry(algorithm.key, algorithm.labels) for algorithm in algorithms],
        uses_predictions=[algorithm.uses_predictions for algorithm in algorithms],
        predictors=[Entry(predictor.key, predictor.labels) for predictor in predictors],
        predictor_limits=[
            selection.predictor_limits.indices(algorithm, predictors) for algorithm in algorithms
        ],
        horizon_readers=[algorithm.key for algorithm in algorithms if algorithm.may_read_horizon],
    )


class _Planner:
    """Adds the optima and scenarios of one data set after another to a plan and its grid."""

    def __init__(
        self, plan: Plan, spec: Spec, solver: str, earlier_half_diameters: dict[str, float]
    ) -> None:
        self._plan = plan
        self._spec = spec
        self._solver = solver
        self._earlier_half_diameters = earlier_half_diameters
        self._predictor_indices = {predictor: i for i, predictor in enumerate(plan.predictors)}

    def add_dataset(self, loaded: LoadedDataset, predictors: list[Variant]) -> None:
        predictor_indices = [self._predictor_indices[predictor] for predictor in predictors]
        for cost in self._facility_costs(loaded):
            labels = {"dataset": loaded.spec.name, "facility_cost": cost, **loaded.parameters}
            # Without history, a stream serves every demand, so all orders share its optimum.
            shared_stream_key = None
            if "stream" in self._spec.protocols and not loaded.batches.history_count:
                shared_stream_key = self._add_stream_optimum(loaded, ArrivalOrder(), labels)
            for arrival in loaded.arrival_orders(loaded.seeds_in(self._spec)):
                check_optimum_is_positive(loaded, arrival)
                self._add_scenarios(
                    loaded,
                    arrival,
                    labels=labels | {"order": arrival.order},
                    predictor_indices=predictor_indices,
                    shared_stream_key=shared_stream_key,
                )

    def _facility_costs(self, loaded: LoadedDataset) -> list[float]:
        costs = set(loaded.facility_costs)
        if HALF_DIAMETER in costs:
            costs.remove(HALF_DIAMETER)
            costs.add(self._half_diameter(loaded.reference_draw or loaded))
        return sorted(costs)

    def _half_diameter(self, loaded: LoadedDataset) -> float:
        dataset = loaded.worker_dataset_without_predictions
        key = key_of(dataset.key, version(half_diameter.__module__, "algorithms.spaces.catalog"))
        half = self._earlier_half_diameters.get(key) or loaded.half_diameter
        self._plan.grid.half_diameters[key] = half
        return half

    def _add_scenarios(
        self,
        loaded: LoadedDataset,
        arrival: ArrivalOrder,
        labels: Labels,
        predictor_indices: list[int],
        shared_stream_key: str | None,
    ) -> None:
        """Add a scenario for each protocol and horizon, at one facility cost and in one order."""
        batches = loaded.batches
        batch_keys = self._add_batch_optima(loaded, arrival, labels)
        seeds = loaded.seeds_in(self._spec) if arrival.seed is None else [arrival.seed]
        total_weight = loaded.served_weight(arrival)
        for protocol in sorted(self._spec.protocols):
            if protocol == "batch":
                bound_keys = batch_keys[batches.history_count :]
            elif shared_stream_key:
                bound_keys = [shared_stream_key]
            else:
                bound_keys = [self._add_stream_optimum(loaded, arrival, labels)]
            scenario = Scenario(
                arrival=arrival,
                facility_cost=labels["facility_cost"],
                cuts=batches.cuts,
                history=batches.history_count,
                restarts=protocol == "batch" and batches.served_count > 1,
            )
            entry = ScenarioEntry(
                key=scenario.key_without_centers(loaded.worker_dataset),
                labels=labels | {"protocol": protocol, "n": loaded.served_demand_count},
                seeds=seeds,
                predictors=predictor_indices,
                batches=batch_keys,
                bound_keys=bound_keys,
                history_count=batches.history_count,
                total_weight=total_weight,
            )
            for horizon in sorted(loaded.spec.horizon):
                planned = PlannedScenario(loaded.worker_dataset, replace(scenario, horizon=horizon))
                self._plan.scenarios.append(planned)
                self._plan.grid.scenarios.append(replace(entry, horizon=horizon))

    def _add_batch_optima(
        self, loaded: LoadedDataset, arrival: ArrivalOrder, labels: Labels
    ) -> list[str]:
        return [
            self._add_optimum(loaded, arrival, range(start, stop), labels | {"batch": batch})
            for batch, (start, stop) in enumerate(pairwise(loaded.batches.cuts.tolist()))
        ]

    def _add_stream_optimum(
        self, loaded: LoadedDataset, arrival: ArrivalOrder, labels: Labels
    ) -> str:
        served = range(loaded.batches.first_served_demand, loaded.demand_count)
        return self._add_optimum(loaded, arrival, served, labels)

    def _add_optimum(
        self, loaded: LoadedDataset, arrival: ArrivalOrder, demands: range, labels: Labels
    ) -> str:
        """Add the optimum of a range of demands in the order of arrival, and return its key."""
        dataset = loaded.worker_dataset_without_predictions
        facility_cost = labels["facility_cost"]
        seed = loaded.seed if arrival.seed is None else arrival.seed
        if loaded.optimum:
            cost, centers = loaded.optimum
            row = _known_optimum_row(dataset, facility_cost, cost, centers)
            key = row["key"]
            self._plan.known_optima.append(row)
        else:
            if len(demands) == len(dataset):
                arrival = ArrivalOrder()  # The optimum of all the demands is that of any order.
            job = OptimumJob(
                arrival=arrival,
                start=demands.start,
                stop=demands.stop,
                facility_cost=facility_cost,
                solver=self._solver,
            )
            key = job.key(dataset)
            self._plan.solves[key] = PlannedSolve(dataset, job)
        self._plan.grid.optima.append(Entry(key, labels | {"seed": seed, "n": len(demands)}))
        return key


def _known_optimum_row(
    dataset: Dataset, facility_cost: float, cost: float, centers: Ints
) -> dict[str, Any]:
    instance = replace(dataset.instance, facility_cost=facility_cost)
    return {
        "key": key_of(dataset.key, facility_cost, cost, centers),
        "centers": centers.tolist(),
        "solver": "enumeration",
        "lower_bound": cost,
        "reference_cost": cost,
        "upper_bound": cost,
        "opening_cost": opening_cost(instance, centers),
    }
