"""Run the cells of one predictor and seed and add up their costs, in a sweep or in a study."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from algorithms.instances.horizon import Horizon
from algorithms.online.running.trial import Trial
from orchestrator.work.outcome import Failure, note_batch, noting_batch
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.time_limit import Alarm, TimeLimitPassed
from orchestrator.work.variant import Variant

CELL_ERRORS = (Exception, SystemExit, TimeLimitPassed)
"""The exceptions that make one cell fail, and leave its worker running."""


@dataclass
class CellTotals:
    """One cell's totals over the instances of its scenario."""

    algorithm: Variant
    facilities: int = 0
    opening_cost: float = 0.0
    assignment_cost: float = 0.0
    better_side_cost: float | None = None
    """For the algorithm `min`, this is the sum of the cheaper side's cost on each instance."""

    batch_costs: list[float] = field(default_factory=list)
    """The cost on each instance. A stream is one instance."""

    seconds: float = 0.0
    failure: Failure | None = None

    def run_and_add(self, trial: Trial) -> None:
        run = trial.run(self.algorithm.factory)
        self.facilities += run.openings.new_count
        self.opening_cost += run.opening_cost
        self.assignment_cost += run.assignment_cost
        self.batch_costs.append(run.cost)
        if self.algorithm.component.name == "min":
            side_costs = [trial.run(side.factory).cost for side in self.algorithm.sides]
            self.better_side_cost = (self.better_side_cost or 0) + min(side_costs)


@dataclass
class CellGroup:
    """The cells of one predictor and one seed, which run together to share predictions and runs."""

    prepared: PreparedScenario
    predictor: Variant | None
    seed: int
    cells: list[CellTotals]
    horizon: Horizon = "exact"
    eta_1: float = 0.0
    """The total error of the predictions."""

    eta_inf: float = 0.0
    """The largest error of a prediction."""

    predictor_seconds: float = 0.0
    """The time spent on predictions, which counts against the time limit of every cell."""

    running_cell: CellTotals | None = None
    """After `run` has raised, this is the cell at fault, or None if it was the predictor."""

    def run(self) -> None:
        """Fill in the errors and each cell's totals. The first exception ends the run."""
        trials = self.prepared.trials(self.predictor, self.seed, self.horizon)
        for batch in self.prepared.batch_numbers:
            with noting_batch(batch):
                trial = self._next_trial(trials)
                for cell in self.cells:
                    self.running_cell = cell
                    cell.run_and_add(trial)
                    self.running_cell = None

    def run_guarded(self, alarm: Alarm) -> None:
        """Act like `run` under a time limit, and let a cell fail alone.

        If the predictor fails, every cell fails.
        """
        trials = self.prepared.trials(self.predictor, self.seed, self.horizon)
        for batch in self.prepared.batch_numbers:
            started_at = time.perf_counter()
            try:
                trial = alarm.call(self.predictor_seconds, self._next_trial, trials)
            except CELL_ERRORS as error:
                note_batch(error, batch)
                for cell in self.cells:
                    cell.failure = Failure.of(error)
                return
            self.predictor_seconds += time.perf_counter() - started_at
            for cell in self.cells:
                if not cell.failure:
                    self._run_cell_guarded(cell, trial, batch, alarm)

    def row(self, cell: CellTotals) -> dict[str, object]:
        """Return the cache's row for one of the cells, which has run."""
        instance = self.prepared.instances[0]
        if instance.sites is None:
            # All facilities cost the same, and a sum could differ from this in its last digit.
            opening_cost = instance.facility_cost * cell.facilities
        else:
            opening_cost = cell.opening_cost
        return {
            "setting_key": self.prepared.key,
            "predictor_key": self.predictor.key if self.predictor else "",
            "seed": self.seed,
            "algorithm_key": cell.algorithm.key_under(self.horizon),
            "facilities": cell.facilities,
            "opening_cost": opening_cost,
            "assignment_cost": cell.assignment_cost,
            "eta_1": self.eta_1 if self.predictor else None,
            "eta_inf": self.eta_inf if self.predictor else None,
            "better_side_cost": cell.better_side_cost,
            "batch_costs": cell.batch_costs,
        }

    def _next_trial(self, trials: Iterator[Trial]) -> Trial:
        """Take the next trial, and add the errors of its predictions to the totals."""
        trial = next(trials)
        if self.predictor:
            total_error, largest_error = trial.predictor_output.etas
            self.eta_1 += total_error
            self.eta_inf = max(self.eta_inf, largest_error)
        return trial

    def _run_cell_guarded(self, cell: CellTotals, trial: Trial, batch: int, alarm: Alarm) -> None:
        started_at = time.perf_counter()
        try:
            alarm.call(self.predictor_seconds + cell.seconds, cell.run_and_add, trial)
        except CELL_ERRORS as error:
            note_batch(error, batch)
            cell.failure = Failure.of(error)
        cell.seconds += time.perf_counter() - started_at
