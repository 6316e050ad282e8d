"""The job that solves one batch, or a whole stream."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import pyarrow as pa

from algorithms.arrays import Ints
from algorithms.code_version import version
from algorithms.instances.instance import Instance
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import ParallelMap, solve
from algorithms.offline.solvers.gurobi import GurobiUnavailable
from orchestrator.content_keys import key_of
from orchestrator.errors import InputError, suggest
from orchestrator.work.dataset import ArrivalOrder, Dataset
from orchestrator.work.outcome import Outcome, cause
from orchestrator.work.warm_up import rehearse_solving

Progress = Callable[[float], None]

SOLVERS = "auto", "gurobi", "highs"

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
    arrival: ArrivalOrder
    start: int
    stop: int
    facility_cost: float
    solver: str

    @property
    def size(self) -> int:
        return self.stop - self.start

    def key(self, dataset: Dataset) -> str:
        return key_of(version(__name__), dataset.key, self)

    def instance(self, dataset: Dataset) -> Instance:
        part = dataset.instance.take(self._positions(dataset))
        return replace(part, facility_cost=self.facility_cost)

    def run(
        self, dataset: Dataset, parallel_map: ParallelMap, on_gap: Progress | None = None
    ) -> Outcome:
        instance = self.instance(dataset)
        try:
            rehearse_solving(instance)
            started = time.perf_counter()
            found = solve(instance, self.solver, parallel_map, progress=on_gap)
            seconds, moved = (
                time.perf_counter() - started,
                anywhere_cost(instance, found.best_centers),
            )
        except GurobiUnavailable as refusal:
            return Outcome(failures=[(0, refusal_advice(refusal))])
        except Exception as error:
            return Outcome(failures=[(0, cause(error))])
        row = vars(found) | {
            "key": self.key(dataset),
            "centers": dataset.rows_of(found.centers, self._positions(dataset)),
            "opening_cost": opening_cost(instance, found.centers),
            "anywhere_cost": None if moved is None else min(moved, found.upper_bound),
            "seconds": seconds,
        }
        notice = found.fallback and fallback_notice(found.fallback)
        return Outcome(pa.Table.from_pylist([row], SCHEMA), notice=notice)

    def _positions(self, dataset: Dataset) -> Ints:
        return self.arrival.positions(dataset)[self.start : self.stop]


def opening_cost(instance: Instance, centers: Ints) -> float:
    factors = len(centers) if instance.sites is None else instance.sites.factors[centers].sum()
    return instance.facility_cost * float(factors)


def checked_solver(solver: str) -> str:
    if solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}; {suggest(str(solver), SOLVERS)}")
    return solver


def refusal_advice(refusal: GurobiUnavailable) -> str:
    return f"{refusal}; use --solver auto or --solver highs"


def fallback_notice(reason: str) -> str:
    return f"{reason.rstrip('.')}. HiGHS solves what Gurobi cannot."
