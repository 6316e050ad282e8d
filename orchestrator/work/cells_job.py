"""The job that runs a chunk of the cells of one scenario."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter

import pyarrow as pa

from algorithms.arrays import Ints
from algorithms.online.running.trial import Trial
from orchestrator.work.cell_id import ALGORITHM_COLUMN, NO_PREDICTOR, PREDICTOR_COLUMN, SEED_COLUMN
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import Failure, Outcome, describe_error
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.time_limit import GRACE_SECONDS, Alarm, TimeLimitPassed
from orchestrator.work.variant import Variant
from orchestrator.work.warm_up import warm_up_variants

CELL_ERRORS = (Exception, SystemExit, TimeLimitPassed)
"""The exceptions that make one cell fail, and leave its worker running."""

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
        "batch_costs": pa.list_(pa.float64()),
    }
)


@dataclass(frozen=True)
class CellsJob:
    scenario: Scenario
    cells: Ints
    """The cells to run, as sorted rows with the columns that `cell.py` names."""

    predictors: dict[int, Variant]
    """The predictors of the cells, by their index in the grid."""

    algorithms: list[Variant]
    time_limit: float
    """The most seconds that one cell may take."""

    target_seconds: float = 1.0
    """How long the job is meant to take. It starts no cell after twice as long."""

    def with_cells(self, cells: Ints) -> "CellsJob":
        """Return the same job for these cells, with only the predictors that they need."""
        needed = set(cells[:, PREDICTOR_COLUMN].tolist()) - {NO_PREDICTOR}
        predictors = {index: self.predictors[index] for index in needed}
        return replace(self, cells=cells, predictors=predictors)

    def max_seconds(self) -> float:
        """Return the longest that the job can take once it is prepared."""
        # The last group can start just before the cutoff, and can have a cell for each algorithm.
        longest_group = len(self._used_algorithms()) * (self.time_limit + GRACE_SECONDS)
        return self._cutoff_seconds + longest_group

    def prepare(self, dataset: Dataset) -> PreparedScenario:
        """Cut the instances and load the kernels. The process keeps both for later jobs."""
        prepared = PreparedScenario.of(self.scenario, dataset)
        variants = [*self.predictors.values(), *self._used_algorithms()]
        warm_up_variants(prepared.instances[0], variants)
        return prepared

    def run(self, dataset: Dataset) -> Outcome:
        """Run the cells in order.

        The job stops early once it is over time, so that little is lost with a worker or driver.
        """
        prepared = self.prepare(dataset)
        outcome = Outcome(attempted=0)
        rows = []
        started_at = time.perf_counter()
        with Alarm(self.time_limit) as alarm:
            for group in self._groups():
                group.run(prepared, alarm)
                for cell in group.cells:
                    if cell.failure:
                        outcome.failures.append(Failure(cell.failure, outcome.attempted))
                    else:
                        rows.append(self._row(dataset, prepared.key, group, cell))
                    outcome.attempted += 1
                outcome.seconds = time.perf_counter() - started_at
                if outcome.seconds > self._cutoff_seconds:
                    break
        if rows:
            outcome.rows = pa.Table.from_pylist(rows, SCHEMA)
        return outcome

    @property
    def _cutoff_seconds(self) -> float:
        return 2 * self.target_seconds

    def _used_algorithms(self) -> list[Variant]:
        indices = set(self.cells[:, ALGORITHM_COLUMN].tolist())
        return [self.algorithms[index] for index in indices]

    def _groups(self) -> Iterator["_CellGroup"]:
        predictor_and_seed = itemgetter(PREDICTOR_COLUMN, SEED_COLUMN)
        for (predictor_index, seed), cells in groupby(self.cells.tolist(), predictor_and_seed):
            totals = [_CellTotals(self.algorithms[cell[ALGORITHM_COLUMN]]) for cell in cells]
            yield _CellGroup(self.predictors.get(predictor_index), seed, totals)

    def _row(
        self, dataset: Dataset, scenario_key: str, group: "_CellGroup", cell: "_CellTotals"
    ) -> dict[str, object]:
        if dataset.instance.sites is None:
            # All facilities cost the same, and a sum could differ from this in its last digit.
            opening_cost = self.scenario.facility_cost * cell.facilities
        else:
            opening_cost = cell.opening_cost
        return {
            "setting_key": scenario_key,
            "predictor_key": group.predictor.key if group.predictor else "",
            "seed": group.seed,
            "algorithm_key": cell.algorithm.key,
            "facilities": cell.facilities,
            "opening_cost": opening_cost,
            "assignment_cost": cell.assignment_cost,
            "eta_1": group.eta_1 if group.predictor else None,
            "eta_inf": group.eta_inf if group.predictor else None,
            "better_side_cost": cell.better_side_cost,
            "batch_costs": cell.batch_costs,
        }


@dataclass
class _CellTotals:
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
    failure: str | None = None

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
class _CellGroup:
    """The cells of one predictor and one seed, which run together to share predictions and runs."""

    predictor: Variant | None
    seed: int
    cells: list[_CellTotals]
    eta_1: float = 0.0
    """The total error of the predictions."""

    eta_inf: float = 0.0
    """The largest error of a prediction."""

    predictor_seconds: float = 0.0
    """The time spent on predictions, which counts against the time limit of every cell."""

    def run(self, prepared: PreparedScenario, alarm: Alarm) -> None:
        """Fill in the errors and each cell's totals. If the predictor fails, every cell fails."""
        trials = prepared.trials(self.predictor, self.seed)
        for _ in prepared.instances:
            started_at = time.perf_counter()
            try:
                trial: Trial = alarm.call(self.predictor_seconds, next, trials)
            except CELL_ERRORS as error:
                for cell in self.cells:
                    cell.failure = describe_error(error)
                return
            self.predictor_seconds += time.perf_counter() - started_at
            if self.predictor:
                total_error, largest_error = trial.predictor_output.etas
                self.eta_1 += total_error
                self.eta_inf = max(self.eta_inf, largest_error)
            for cell in self.cells:
                if not cell.failure:
                    self._run_cell(cell, trial, alarm)

    def _run_cell(self, cell: _CellTotals, trial: Trial, alarm: Alarm) -> None:
        started_at = time.perf_counter()
        try:
            alarm.call(self.predictor_seconds + cell.seconds, cell.run_and_add, trial)
        except CELL_ERRORS as error:
            cell.failure = describe_error(error)
        cell.seconds += time.perf_counter() - started_at
