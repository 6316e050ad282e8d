"""The job that runs a chunk of cells which share a setting."""

import time
from dataclasses import dataclass, replace
from itertools import groupby

import pyarrow as pa

from algorithms.arrays import Ints
from algorithms.online.running.trial import Trial
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import Outcome, cause
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.time_limit import GRACE_SECONDS, Alarm, TimeLimitPassed
from orchestrator.work.variant import Variant
from orchestrator.work.warm_up import rehearse

NO_PREDICTOR = -1
FAULTS = Exception, SystemExit, TimeLimitPassed

SCHEMA = pa.schema(
    {
        "setting_key": pa.string(),
        "predictor_key": pa.string(),
        "seed": pa.int64(),
        "algorithm_key": pa.string(),
        "facilities": pa.int64(),
        "opening_cost": pa.float64(),
        "assignment_cost": pa.float64(),
        "eta_1": pa.float64(),
        "eta_inf": pa.float64(),
        "better_side_cost": pa.float64(),
    }
)


@dataclass(frozen=True)
class CellsJob:
    scenario: Scenario
    cells: Ints
    """A row for each cell, in rising order: predictor, seed, algorithm."""

    predictors: dict[int, Variant]
    algorithms: list[Variant]
    time_limit: float
    seconds: float = 1.0
    """How long the chunk is meant to take. It starts no cell after twice as long."""

    def only(self, cells: Ints) -> "CellsJob":
        needed = set(cells[:, 0].tolist()) - {NO_PREDICTOR}
        return replace(self, cells=cells, predictors={i: self.predictors[i] for i in needed})

    def most_seconds(self) -> float:
        """The longest that a prepared job can take. Cells that share predictions run together."""
        return 2 * self.seconds + len(self._used_algorithms()) * (self.time_limit + GRACE_SECONDS)

    def prepare(self, dataset: Dataset) -> PreparedScenario:
        """Cut the instances and load the kernels. The process keeps both."""
        prepared = PreparedScenario.of(self.scenario, dataset)
        rehearse(prepared.instances[0], [*self.predictors.values(), *self._used_algorithms()])
        return prepared

    def run(self, dataset: Dataset) -> Outcome:
        """Stop early once over time, so that little is lost with a worker or the driver."""
        prepared = self.prepare(dataset)
        outcome, started = Outcome(attempted=0), time.perf_counter()
        rows: list[tuple[object, ...]] = []
        with Alarm(self.time_limit) as alarm:
            for (p, seed), cells in groupby(self.cells.tolist(), lambda cell: cell[:2]):
                predictor = self.predictors.get(p)
                tallies = [Tally(self.algorithms[cell[2]]) for cell in cells]
                errors = run_together(prepared, predictor, seed, tallies, alarm)
                shared = prepared.key, predictor.key if predictor else "", seed
                for place, tally in enumerate(tallies, outcome.attempted):
                    if tally.failure:
                        outcome.failures.append((place, tally.failure))
                    else:
                        opening = self._opening_cost(dataset, tally)
                        costs = tally.facilities, opening, tally.assignment_cost
                        rows.append(
                            (*shared, tally.algorithm.key, *costs, *errors, tally.better_side)
                        )
                outcome.attempted += len(tallies)
                outcome.seconds = time.perf_counter() - started
                if outcome.seconds > 2 * self.seconds:
                    break
        if rows:
            outcome.rows = pa.table(list(zip(*rows, strict=True)), schema=SCHEMA)
        return outcome

    def _used_algorithms(self) -> list[Variant]:
        return [self.algorithms[a] for a in set(self.cells[:, 2].tolist())]

    def _opening_cost(self, dataset: Dataset, tally: "Tally") -> float:
        """With one cost for all, it is that times their number, to the last digit."""
        if dataset.instance.sites is None:
            return self.scenario.facility_cost * tally.facilities
        return tally.opening_cost


@dataclass
class Tally:
    """One cell's totals over the batches."""

    algorithm: Variant
    facilities: int = 0
    opening_cost: float = 0.0
    assignment_cost: float = 0.0
    better_side: float | None = None
    seconds: float = 0.0
    failure: str | None = None

    def add(self, trial: Trial) -> None:
        run = trial.run(self.algorithm.factory)
        self.facilities += len(run.openings.times)
        self.opening_cost += run.opening_cost
        self.assignment_cost += run.assignment_cost
        if self.algorithm.component.name == "min":
            sides = (trial.run(side.factory).cost for side in self.algorithm.sides)
            self.better_side = (self.better_side or 0) + min(sides)


def run_together(
    prepared: PreparedScenario,
    predictor: Variant | None,
    seed: int,
    tallies: list[Tally],
    alarm: Alarm,
) -> tuple[float | None, float | None]:
    """Fill the tallies, sharing predictions and runs. Return eta_1 and eta_inf."""
    trials, eta_1, eta_inf, predicting = prepared.trials(predictor, seed), 0.0, 0.0, 0.0
    for _ in prepared.instances:
        started = time.perf_counter()
        try:
            trial = alarm.call(predicting, trials.__next__)
        except FAULTS as error:
            for tally in tallies:
                tally.failure = cause(error)
            break
        predicting += time.perf_counter() - started
        if predictor:
            total, largest = trial.predictor_output.etas
            eta_1, eta_inf = eta_1 + total, max(eta_inf, largest)
        for tally in tallies:
            if not tally.failure:
                started = time.perf_counter()
                try:
                    alarm.call(predicting + tally.seconds, tally.add, trial)
                except FAULTS as error:
                    tally.failure = cause(error)
                tally.seconds += time.perf_counter() - started
    return (eta_1, eta_inf) if predictor else (None, None)
