"""The job that computes the offline optimum of one batch, or of a whole stream."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import pyarrow as pa

from algorithms.arrays import Ints
from algorithms.code_version import version
from algorithms.instances.instance import Instance
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import solve
from algorithms.offline.solvers.gurobi import GurobiUnavailable
from algorithms.spaces.scanner_interface import ParallelMap
from orchestrator.content_keys import key_of
from orchestrator.errors import InputError, suggest
from orchestrator.work.dataset import ArrivalOrder, Dataset
from orchestrator.work.outcome import Outcome, describe_error
from orchestrator.work.warm_up import warm_up_solvers

GapCallback = Callable[[float], None]
"""A function that a bracket calls with the relative gap between its bounds, after each round."""

SOLVERS = ("auto", "gurobi", "highs")

SCHEMA = pa.schema(
    {
        "key": pa.string(),
        "lower_bound": pa.float64(),
        "reference_cost": pa.float64(),
        "upper_bound": pa.float64(),
        "anywhere_cost": pa.float64(),
        "opening_cost": pa.float64(),
        "centers": pa.list_(pa.int64()),
        "solver": pa.string(),
        "seconds": pa.float64(),
        "caveat": pa.string(),
    }
)


@dataclass(frozen=True)
class OptimumJob:
    """A job that solves the demands from `start` up to `stop`, counted in order of arrival."""

    arrival: ArrivalOrder
    start: int
    stop: int
    facility_cost: float
    solver: str

    @property
    def demand_count(self) -> int:
        return self.stop - self.start

    def key(self, dataset: Dataset) -> str:
        return key_of(version(__name__), dataset.key, self)

    def instance(self, dataset: Dataset) -> Instance:
        batch = dataset.instance.take(self._demand_indices(dataset))
        return replace(batch, facility_cost=self.facility_cost)

    def run(
        self, dataset: Dataset, parallel_map: ParallelMap, on_gap: GapCallback | None = None
    ) -> Outcome:
        instance = self.instance(dataset)
        try:
            warm_up_solvers(instance)
            started_at = time.perf_counter()
            solution = solve(instance, self.solver, parallel_map, progress=on_gap)
            seconds = time.perf_counter() - started_at
            cost_anywhere = anywhere_cost(instance, solution.best_centers)
        except GurobiUnavailable as refusal:
            return Outcome.failed(refusal_advice(refusal))
        except Exception as error:
            return Outcome.failed(describe_error(error))

        if cost_anywhere is not None:
            cost_anywhere = min(cost_anywhere, solution.upper_bound)
        row = {
            "key": self.key(dataset),
            "lower_bound": solution.lower_bound,
            "reference_cost": solution.reference_cost,
            "upper_bound": solution.upper_bound,
            "anywhere_cost": cost_anywhere,
            "opening_cost": opening_cost(instance, solution.centers),
            "centers": dataset.center_rows(solution.centers, self._demand_indices(dataset)),
            "solver": solution.solver,
            "seconds": seconds,
            "caveat": solution.caveat,
        }
        outcome = Outcome(rows=pa.Table.from_pylist([row], SCHEMA))
        if solution.fallback:
            outcome.fallback_notice = fallback_notice(solution.fallback)
        return outcome

    def _demand_indices(self, dataset: Dataset) -> Ints:
        return self.arrival.demand_indices(dataset)[self.start : self.stop]


def opening_cost(instance: Instance, centers: Ints) -> float:
    if instance.sites is None:
        return instance.facility_cost * float(len(centers))
    return instance.facility_cost * float(instance.sites.factors[centers].sum())


def checked_solver(solver: str) -> str:
    if solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}; {suggest(str(solver), SOLVERS)}")
    return solver


def refusal_advice(refusal: GurobiUnavailable) -> str:
    return f"{refusal}; use --solver auto or --solver highs"


def fallback_notice(reason: str) -> str:
    return f"{reason.rstrip('.')}. HiGHS solves what Gurobi cannot."
