"""The job that runs a chunk of the cells of one scenario."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

import pyarrow as pa

from algorithms.arrays import Ints
from orchestrator.work.cell_group import CellGroup, CellTotals
from orchestrator.work.cell_id import ALGORITHM_COLUMN, NO_PREDICTOR, PREDICTOR_COLUMN, SEED_COLUMN
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import Outcome
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.time_limit import GRACE_SECONDS, Alarm
from orchestrator.work.variant import Variant
from orchestrator.work.warm_up import warm_up_variants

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
    """The cells to run, as sorted rows with the columns that `cell_id.py` names."""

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
            for group in self._groups(prepared):
                group.run_guarded(alarm)
                for cell in group.cells:
                    if cell.failure:
                        outcome.failures.append(cell.failure._replace(cell_index=outcome.attempted))
                    else:
                        rows.append(group.row(cell))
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

    def _groups(self, prepared: PreparedScenario) -> Iterator[CellGroup]:
        predictor_and_seed = itemgetter(PREDICTOR_COLUMN, SEED_COLUMN)
        for (predictor_index, seed), cells in groupby(self.cells.tolist(), predictor_and_seed):
            totals = [CellTotals(self.algorithms[cell[ALGORITHM_COLUMN]]) for cell in cells]
            predictor = self.predictors.get(predictor_index)
            yield CellGroup(prepared, predictor, seed, totals, horizon=self.scenario.horizon)
