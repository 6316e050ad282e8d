"""The cells that the cache lacks, handed out in chunks of a few seconds at most.

A scenario's cells wait until all its optima are solved. They are then released, and are ready to
be taken.
"""

from collections import defaultdict, deque
from dataclasses import replace
from functools import cached_property

import numpy as np
import polars as pl

from algorithms.arrays import Flags, Ints
from orchestrator.engine.scheduling.tasks import CellsTask
from orchestrator.plan.planner import Plan
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.grid import Optima
from orchestrator.work.cell_id import ALGORITHM_COLUMN, PREDICTOR_COLUMN, SEED_COLUMN
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.outcome import Outcome

JOB_COLUMNS = ["_predictor", "seed", "_algorithm"]
"""The columns of `Grid.cells` that make a job's array of cells, as in `work/cell_id.py`."""

KEY_WITHIN_SCENARIO = [column for column in CELL_KEY if column != "setting_key"]

MAX_CELLS_PER_CHUNK = 20_000
MAX_EXTRA_CELLS = 16
"""A chunk grows by up to this many cells, to keep together those that share their predictions."""

RANDOM_SAMPLE_CELLS = 12

TASKS_PER_SECOND = 100
"""The rate to aim for. The driver can handle a few times as many, so it has time to store rows."""


def seconds_per_chunk(cpus: int) -> float:
    """Return how long a chunk should take: a second, or more if the CPUs would swamp the driver."""
    return max(1.0, cpus / TASKS_PER_SECOND)


class CellQueue:
    def __init__(
        self, plan: Plan, optima: Optima, cached_cells: pl.DataFrame, time_limit: float
    ) -> None:
        """The caller adds to `optima` as more of them are solved."""
        self._plan = plan
        self._optima = optima
        self._time_limit = time_limit
        self._cached_cells = cached_cells.select(CELL_KEY)
        missing = plan.grid.cells(optima).join(self._cached_cells, on=CELL_KEY, how="anti")
        self.missing_count = len(missing)

        # Scenarios are identified by their index in the grid, and optima by their key.
        self._waiting_cells: dict[int, pl.DataFrame] = {}
        self._unsolved_optima: dict[int, set[str]] = {}
        self._scenarios_waiting_for: dict[str, list[int]] = defaultdict(list)
        self._solved_scenarios: list[int] = []
        """The optima of these scenarios were all known at the start."""

        by_scenario = missing.drop("setting_key").partition_by("_scenario", as_dict=True)
        for (scenario_index,), cells in sorted(by_scenario.items()):
            self._add_waiting_scenario(scenario_index, cells)

        self._ready: deque[CellsTask] = deque()
        """The cells that can run. Chunks are cut from the front of the first of these tasks."""

        self._ready_cell_count = 0
        self._cell_seconds_by_scenario: dict[int, float] = {}
        self._cell_seconds_by_dataset: dict[str, float] = {}

    @property
    def has_ready_cells(self) -> bool:
        return bool(self._ready)

    def release_solved_scenarios(self) -> int:
        """Release the scenarios that wait for no optimum. Return how many cells were skipped."""
        skipped_cells = sum(self._release(index) for index in self._solved_scenarios)
        self._solved_scenarios = []
        return skipped_cells

    def release_scenarios_waiting_for(self, optimum_key: str) -> int:
        """Release the scenarios that lacked only this optimum, and count the skipped cells."""
        skipped_cells = 0
        for scenario_index in self._scenarios_waiting_for.pop(optimum_key, []):
            unsolved = self._unsolved_optima[scenario_index]
            unsolved.discard(optimum_key)
            if not unsolved:
                skipped_cells += self._release(scenario_index)
        return skipped_cells

    def take_chunk(self, cpus: int) -> CellsTask | None:
        """Remove the next chunk of ready cells from the queue, if there are any."""
        if not self._ready:
            return None
        first = self._ready.popleft()
        cells = first.job.cells
        target_seconds = seconds_per_chunk(cpus)
        size = self._chunk_size(first, target_seconds, cpus)
        if size < len(cells):
            # `with_cells` would read all the remaining cells, and they can be very many.
            remaining_job = replace(first.job, cells=cells[size:])
            self._ready.appendleft(replace(first, job=remaining_job))
        self._ready_cell_count -= size
        chunk = first.with_cells(cells[:size])
        chunk.job = replace(chunk.job, target_seconds=target_seconds)
        return chunk

    def finish_chunk(self, chunk: CellsTask, outcome: Outcome) -> None:
        """Learn how long a chunk's cells take, and take back those that it had no time for."""
        cell_seconds = outcome.seconds / outcome.attempted
        self._cell_seconds_by_scenario[chunk.scenario_index] = cell_seconds
        self._cell_seconds_by_dataset[chunk.dataset.key] = cell_seconds
        unattempted = chunk.job.cells[outcome.attempted :]
        if len(unattempted):
            self._ready.appendleft(chunk.with_cells(unattempted))
            self._ready_cell_count += len(unattempted)

    def take_sample(self) -> list[CellsTask]:
        """Remove a sample of the ready cells from the queue, and return a task for each cell."""
        tasks = list(self._ready)
        self._ready.clear()
        sample = []
        for task, is_sampled in zip(tasks, self._draw_sample(tasks), strict=True):
            for cell in task.job.cells[is_sampled]:
                sample.append(task.with_cells(cell[np.newaxis], is_sample=True))
            if not is_sampled.all():
                self._ready.append(task.with_cells(task.job.cells[~is_sampled]))
        self._ready_cell_count -= len(sample)
        return sample

    def _add_waiting_scenario(self, scenario_index: int, cells: pl.DataFrame) -> None:
        unsolved = set(self._plan.grid.scenarios[scenario_index].batches) - self._optima.keys()
        self._waiting_cells[scenario_index] = cells
        self._unsolved_optima[scenario_index] = unsolved
        for optimum_key in unsolved:
            self._scenarios_waiting_for[optimum_key].append(scenario_index)
        if not unsolved:
            self._solved_scenarios.append(scenario_index)

    def _release(self, scenario_index: int) -> int:
        """Make a scenario's cells ready, and return how many of them were skipped.

        A scenario's key depends on its centers. So only now may a cell turn out to be in the cache,
        or in the queue as part of an equal scenario, and such a cell is skipped.
        """
        plan = self._plan
        waiting_cells = self._waiting_cells.pop(scenario_index)
        dataset, scenario = plan.scenario(scenario_index, self._optima)
        new_cells = self._claim(scenario.key(dataset), waiting_cells)
        if len(new_cells):
            sorted_cells = new_cells.select(pl.col(JOB_COLUMNS).cast(pl.Int64)).sort(JOB_COLUMNS)
            predictor_indices = plan.grid.scenarios[scenario_index].predictors
            job = CellsJob(
                scenario=scenario,
                cells=sorted_cells.to_numpy(order="c"),
                predictors={index: plan.predictors[index] for index in predictor_indices},
                algorithms=plan.algorithms,
                time_limit=self._time_limit,
            )
            self._ready.append(CellsTask(dataset=dataset, job=job, scenario_index=scenario_index))
            self._ready_cell_count += len(new_cells)
        return len(waiting_cells) - len(new_cells)

    @cached_property
    def _claimed_cells(self) -> dict[str, pl.DataFrame]:
        """The keys of the cells that are in the cache or were released, by their scenario's key."""
        parts = self._cached_cells.partition_by("setting_key", as_dict=True, include_key=False)
        return {scenario_key: cell_keys for (scenario_key,), cell_keys in parts.items()}

    def _claim(self, scenario_key: str, cells: pl.DataFrame) -> pl.DataFrame:
        """Add some cells to the claimed ones, and return those that were not claimed before."""
        cell_keys = cells.select(KEY_WITHIN_SCENARIO)
        claimed = self._claimed_cells.get(scenario_key)
        if claimed is None:
            self._claimed_cells[scenario_key] = cell_keys
            return cells
        self._claimed_cells[scenario_key] = pl.concat([claimed, cell_keys])
        return cells.join(claimed, on=KEY_WITHIN_SCENARIO, how="anti")

    def _chunk_size(self, task: CellsTask, target_seconds: float, cpus: int) -> int:
        """Return how many of a task's cells should go into the next chunk."""
        cell_seconds = (
            self._cell_seconds_by_scenario.get(task.scenario_index)
            or self._cell_seconds_by_dataset.get(task.dataset.key)
            or target_seconds  # With no measurement yet, a chunk has one cell.
        )
        cells = task.job.cells
        cells_in_time = int(target_seconds / cell_seconds)
        cells_per_cpu = self._ready_cell_count // cpus
        size = max(1, min(cells_in_time, cells_per_cpu, MAX_CELLS_PER_CHUNK, len(cells)))

        last_cell = cells[size - 1]
        next_cells = cells[size : size + MAX_EXTRA_CELLS]
        same_predictor = next_cells[:, PREDICTOR_COLUMN] == last_cell[PREDICTOR_COLUMN]
        same_seed = next_cells[:, SEED_COLUMN] == last_cell[SEED_COLUMN]
        return size + int(np.count_nonzero(same_predictor & same_seed))

    def _draw_sample(self, tasks: list[CellsTask]) -> list[Flags]:
        """Draw a few random cells, and one of each data set, algorithm and kind of predictor.

        The result says, for each task, which of its cells were drawn.
        """
        grid = self._plan.grid
        cell_counts = [len(task.job.cells) for task in tasks]
        cells: Ints = np.concatenate([task.job.cells for task in tasks])
        dataset_names = [grid.scenarios[task.scenario_index].labels["dataset"] for task in tasks]
        predictor_names = [entry.labels["predictor"] for entry in grid.predictors]
        predictor_names.append("")  # NO_PREDICTOR is -1, so it picks this last name.
        dataset_of_cell = np.repeat(dataset_names, cell_counts)
        predictor_of_cell = np.array(predictor_names)[cells[:, PREDICTOR_COLUMN]]
        algorithm_of_cell = cells[:, ALGORITHM_COLUMN]

        shuffled = np.random.default_rng(0).permutation(len(cells))
        is_sampled = np.zeros(len(cells), bool)
        is_sampled[shuffled[:RANDOM_SAMPLE_CELLS]] = True
        for group_of_cell in (dataset_of_cell, predictor_of_cell, algorithm_of_cell):
            _, first_of_each_group = np.unique(group_of_cell[shuffled], return_index=True)
            is_sampled[shuffled[first_of_each_group]] = True
        return np.split(is_sampled, np.cumsum(cell_counts)[:-1])
