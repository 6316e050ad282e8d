"""The work that a plan still needs: what to start next, and what to do with what comes back."""

from collections import deque
from typing import Any

import numpy as np
import pyarrow as pa

from orchestrator.console import Advance, notice
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.cell_queue import CellQueue
from orchestrator.engine.scheduling.failures import Failures
from orchestrator.engine.scheduling.tasks import AnyTask, CellsTask, OptimumTask, TraceTask
from orchestrator.engine.scheduling.trace_queue import TraceQueue
from orchestrator.errors import WorkError
from orchestrator.plan.planner import Plan
from orchestrator.store.cache import Cache
from orchestrator.work import optimum_job
from orchestrator.work.outcome import Outcome
from orchestrator.work.time_limit import GRACE_SECONDS, time_limit_message

MAX_ATTEMPTS = 3
PIECES_AFTER_CRASH = 8
"""A chunk that loses its worker is split in this many, until the cell at fault stands alone."""

FAILED_SOLVES_BEFORE_STOP = 24
"""The sweep stops if this many solves have finished, and all of them failed."""


class Backlog:
    """The tasks of a plan whose results the cache lacks. It is true if there are any."""

    def __init__(self, plan: Plan, cache: Cache, options: Options) -> None:
        self._cache = cache
        self._options = options
        self._optima: dict[str, dict[str, Any]] = cache.optima()
        """The optima that are known so far, by key. The queues below see it grow."""

        new_known_optima = [row for row in plan.known_optima if row["key"] not in self._optima]
        if new_known_optima:
            self._store_optima(pa.Table.from_pylist(new_known_optima, optimum_job.SCHEMA))

        solves = self._missing_solves(plan)
        self._urgent_tasks: deque[AnyTask] = deque()
        """These tasks, such as retries and sample cells, go ahead of all others."""

        self._uncapped_solves = deque(solve for solve in solves if not solve.needs_gurobi_session)
        self._capped_solves = deque(solve for solve in solves if solve.needs_gurobi_session)
        self._cells = CellQueue(plan, self._optima, cache.rows("cells"), options.time_limit)
        self._traces = TraceQueue(plan, self._optima, cache)

        self.missing_counts = {"optima": len(solves), "cells": self._cells.missing_count}
        """How many optima and cells the cache lacked at the start."""

        self.large_solve_count = sum(solve.is_large for solve in solves)
        self.failures = Failures(plan.grid)

        self._finished_solves = 0
        self._gurobi_sessions_in_use = 0
        self._has_announced_fallback = False
        self._has_any_cell_succeeded = self._cells.missing_count < plan.grid.cell_count
        self._has_drawn_sample = False
        self._unfinished_sample_cells = 0

    def __bool__(self) -> bool:
        return any(self.missing_counts.values()) or bool(self._traces)

    def start(self, advance: Advance) -> None:
        """Queue the cells that wait for no optimum. Progress goes to `advance` from now on."""
        self._advance = advance
        skipped_cells = self._cells.release_solved_scenarios()
        advance("cells", skipped_cells)

    def next_task(self, cpus: int, is_idle: bool) -> AnyTask | None:
        """Return the task to start next, or None if none can start now.

        The longest jobs go first. Traces go last, once it is known which cells failed, so they
        wait until `is_idle` says that no task is under way.
        """
        if self._urgent_tasks:
            return self._urgent_tasks.popleft()
        if self._uncapped_solves:
            return self._uncapped_solves.popleft()
        are_all_sessions_in_use = self._gurobi_sessions_in_use == self._options.gurobi_sessions
        if self._capped_solves and not are_all_sessions_in_use:
            self._gurobi_sessions_in_use += 1
            return self._capped_solves.popleft()
        if chunk := self._cells.take_chunk(cpus):
            return chunk
        if is_idle:
            self._urgent_tasks.extend(self._traces.take_all(failed_cells=self.failures.cells))
        return self._urgent_tasks.popleft() if self._urgent_tasks else None

    def finish(self, task: AnyTask, outcome: Outcome) -> None:
        """Store a task's rows and note its failures. Raise a WorkError if everything fails."""
        match task:
            case OptimumTask():
                self._finish_solve(task, outcome)
            case CellsTask():
                self._finish_cells(task, outcome)
            case TraceTask():
                self._finish_trace(task, outcome)
        self._stop_if_all_solves_fail()
        self._stop_if_all_cells_fail()

    def handle_crash(self, task: AnyTask, cause: str, seconds: float) -> None:
        """Retry a task whose worker or node died after `seconds`, or in the end count it as failed.

        The crash may or may not be the task's own doing.
        """
        if isinstance(task, CellsTask) and len(task.job.cells) > 1:
            self._retry_in_pieces(task)
            return
        task.crash_seconds.append(seconds)
        if len(task.crash_seconds) < MAX_ATTEMPTS:
            self._urgent_tasks.appendleft(task)
            return
        cause = f"{cause}, {MAX_ATTEMPTS} times in a row"
        limit = self._options.time_limit
        # A cell that is stuck in native code ends its own worker, a little after the limit.
        if isinstance(task, CellsTask) and min(task.crash_seconds) >= limit + GRACE_SECONDS / 2:
            cause = f"{time_limit_message(limit)}, or else {cause}"
        self.finish(task, Outcome.failed(cause))

    def _missing_solves(self, plan: Plan) -> list[OptimumTask]:
        """Return a task for each unknown optimum. Large ones come first, by falling size."""
        are_sessions_capped = self._options.gurobi_sessions is not None
        solves = [
            OptimumTask.for_job(job, dataset, key, are_sessions_capped=are_sessions_capped)
            for key, (dataset, job) in plan.solves.items()
            if key not in self._optima
        ]
        large = [solve for solve in solves if solve.is_large]
        small = [solve for solve in solves if not solve.is_large]
        large.sort(key=lambda solve: solve.job.demand_count, reverse=True)
        return large + small

    def _retry_in_pieces(self, task: CellsTask) -> None:
        cells = task.job.cells
        pieces = np.array_split(cells, min(PIECES_AFTER_CRASH, len(cells)))
        for piece in reversed(pieces):
            self._urgent_tasks.appendleft(task.with_cells(piece))

    def _finish_solve(self, task: OptimumTask, outcome: Outcome) -> None:
        self._finished_solves += 1
        if task.needs_gurobi_session:
            self._gurobi_sessions_in_use -= 1
        self._advance("optima", 1)
        if outcome.fallback_notice and not self._has_announced_fallback:
            self._has_announced_fallback = True
            notice(outcome.fallback_notice)
        for failure in outcome.failures:
            self.failures.add_optimum(task.key, failure)
        if outcome.rows is not None:
            self._store_optima(outcome.rows)
            skipped_cells = self._cells.release_scenarios_waiting_for(task.key)
            self._advance("cells", skipped_cells)

    def _finish_cells(self, task: CellsTask, outcome: Outcome) -> None:
        self._cells.finish_chunk(task, outcome)
        self._advance("cells", outcome.attempted)
        if task.is_sample:
            self._unfinished_sample_cells -= 1
        for failure in outcome.failures:
            self.failures.add_cell(task.cell(failure.cell_index), failure)
        if outcome.rows is not None:
            self._cache.add("cells", outcome.rows)
            self._has_any_cell_succeeded = True

    def _finish_trace(self, task: TraceTask, outcome: Outcome) -> None:
        if outcome.rows is not None:
            self._cache.add(task.job.table, outcome.rows)
        for failure in outcome.failures:
            self.failures.add_cell(task.cell, failure, kind="drawing of the cell")

    def _store_optima(self, rows: pa.Table) -> None:
        self._cache.add("optima", rows)
        self._optima.update({row["key"]: row for row in rows.to_pylist()})

    def _stop_if_all_solves_fail(self) -> None:
        have_all_failed = self.failures.optimum_count == self._finished_solves
        if have_all_failed and self._finished_solves == FAILED_SOLVES_BEFORE_STOP:
            raise WorkError("stopped early, because every optimum that was tried failed")

    def _stop_if_all_cells_fail(self) -> None:
        """While every cell fails, try a sample from all over the grid. If that fails too, stop."""
        have_all_failed = bool(self.failures.cells) and not self._has_any_cell_succeeded
        are_solves_left = self._finished_solves < self.missing_counts["optima"]
        if not have_all_failed or are_solves_left or not self._cells.has_ready_cells:
            return
        if not self._has_drawn_sample:
            sample = self._cells.take_sample()
            self._urgent_tasks.extendleft(sample)
            self._has_drawn_sample = True
            self._unfinished_sample_cells = len(sample)
        elif self._unfinished_sample_cells == 0:
            raise WorkError(
                "stopped early, because every cell that was tried, from all over the grid, failed"
            )
