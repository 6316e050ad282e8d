"""The work that a plan still needs: what to start next, and what to do with what comes back."""

from collections import deque
from typing import Any

import numpy as np
import pyarrow as pa

from orchestrator.console import Advance, notice
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.cell_queue import CellQueue
from orchestrator.engine.scheduling.failures import Failures
from orchestrator.engine.scheduling.tasks import AnyTask, Chunk, Recording, Solve
from orchestrator.errors import WorkError
from orchestrator.plan.planner import Plan
from orchestrator.store.cache import Cache
from orchestrator.work import optimum_job as optimum
from orchestrator.work import recording_job as recording
from orchestrator.work.outcome import Outcome
from orchestrator.work.time_limit import GRACE_SECONDS, limit_passed

ATTEMPTS = 3
PIECES = 8
"""A chunk that loses its worker is split in this many, until the cell at fault stands alone."""

MOST_FAILED_SOLVES = 24


class Backlog:
    def __init__(self, plan: Plan, cache: Cache, options: Options) -> None:
        self._plan, self._cache, self._options = plan, cache, options
        self._optima: dict[str, dict[str, Any]] = cache.optima()
        if known := [row for row in plan.known if row["key"] not in self._optima]:
            self._add_optima(pa.Table.from_pylist(known, optimum.SCHEMA))
        missing = [(key, *solve) for key, solve in plan.solves.items() if key not in self._optima]
        solves = [Solve.of(*solve, bool(options.gurobi_sessions)) for solve in missing]
        solves.sort(key=lambda solve: -solve.job.size * bool(solve.memory))
        self._capped = deque(solve for solve in solves if solve.needs_session)
        self._uncapped = deque(solve for solve in solves if not solve.needs_session)
        self._cells = CellQueue(plan, self._optima, cache.rows("cells"), options.time_limit)
        recorded = {key for table in recording.SCHEMAS for key in cache.rows(table)["key"].unique()}
        self._recordings = [
            e
            for e in plan.grid.recordings
            if plan.grid.recording_key(e, self._optima) not in recorded
        ]
        self._recorded = recorded
        self.missing = {"optima": len(solves), "cells": self._cells.missing}
        self.large_solves = sum(bool(solve.memory) for solve in solves)
        self.failures = Failures(plan.grid)

        self._first: deque[AnyTask] = deque()
        """Retries and probes, which go ahead of all else."""

        self._unsolved, self._sessions, self._probes = len(solves), 0, -1
        self._has_good_cell = self._cells.missing < plan.grid.cell_count
        self._has_fallen_back = False

    def __bool__(self) -> bool:
        return any(self.missing.values()) or bool(self._recordings)

    def start(self, advance: Advance) -> None:
        self._advance = advance
        advance("cells", self._cells.release(None))

    def next(self, cpus: int, is_idle: bool) -> AnyTask | None:
        """The longest jobs go first, and exhibits last, when it is known which cells failed."""
        for line in (self._first, self._uncapped):
            if line:
                return line.popleft()
        if self._capped and self._sessions != self._options.gurobi_sessions:
            self._sessions += 1
            return self._capped.popleft()
        if (chunk := self._cells.take(cpus)) or not is_idle:
            return chunk
        self._first.extend(self._ready_recordings())
        return self._first.popleft() if self._first else None

    def finish(self, task: AnyTask, outcome: Outcome) -> None:
        match task:
            case Solve():
                self._finish_solve(task, outcome)
            case Chunk():
                self._finish_chunk(task, outcome)
            case Recording():
                if outcome.rows is not None:
                    self._cache.add(task.job.table, outcome.rows)
                for _, cause in outcome.failures:
                    self.failures.of_cell(task.cell, cause, "drawing of the cell")
        self._give_up_if_hopeless()

    def crash(self, task: AnyTask, cause: str, seconds: float) -> None:
        """The task's worker or node died, which may or may not be the task's own doing."""
        if isinstance(task, Chunk) and len(cells := task.job.cells) > 1:
            pieces = np.array_split(cells, min(PIECES, len(cells)))
            self._first.extendleft(map(task.only, reversed(pieces)))
            return
        task.crashes.append(seconds)
        if len(task.crashes) < ATTEMPTS:
            self._first.appendleft(task)
            return
        cause = f"{cause}, {ATTEMPTS} times in a row"
        limit = self._options.time_limit
        if isinstance(task, Chunk) and min(task.crashes) >= limit + GRACE_SECONDS / 2:
            cause = f"{limit_passed(limit)}, or else {cause}"
        self.finish(task, Outcome(failures=[(0, cause)]))

    def _finish_solve(self, task: Solve, outcome: Outcome) -> None:
        self._unsolved -= 1
        self._sessions -= task.needs_session
        self._advance("optima", 1)
        if outcome.notice and not self._has_fallen_back:
            self._has_fallen_back = True
            notice(outcome.notice)
        for _, cause in outcome.failures:
            self.failures.of_optimum(task.key, cause)
        if outcome.rows is not None:
            self._add_optima(outcome.rows)
            self._advance("cells", self._cells.release(task.key))

    def _finish_chunk(self, task: Chunk, outcome: Outcome) -> None:
        self._cells.record(task, outcome.attempted, outcome.seconds)
        self._advance("cells", outcome.attempted)
        self._probes -= task.is_probe
        for place, cause in outcome.failures:
            self.failures.of_cell((task.scenario, *task.job.cells[place].tolist()), cause)
        if outcome.rows is not None:
            self._cache.add("cells", outcome.rows)
            self._has_good_cell = True

    def _add_optima(self, rows: pa.Table) -> None:
        self._cache.add("optima", rows)
        self._optima.update({row["key"]: row for row in rows.to_pylist()})

    def _give_up_if_hopeless(self) -> None:
        """While every cell fails, try some from all over the grid. If those fail too, stop."""
        if self.failures.optima == MOST_FAILED_SOLVES == self.missing["optima"] - self._unsolved:
            raise WorkError("stopped early, because every optimum that was tried failed")
        if self._has_good_cell or not self.failures.cells or self._unsolved:
            return
        if self._probes < 0 and (probes := self._cells.take_probes()):
            self._first.extendleft(probes)
            self._probes = len(probes)
        elif self._probes == 0 and self._cells.take(1):
            raise WorkError(
                "stopped early, because every cell that was tried, from all over the grid, failed"
            )

    def _ready_recordings(self) -> list[Recording]:
        plan, tasks = self._plan, {}
        for entry in self._recordings:
            cell = entry.scenario, entry.predictor, entry.seed, entry.algorithm
            key = plan.grid.recording_key(entry, self._optima)
            is_ready = plan.grid.scenarios[entry.scenario].full_key(self._optima)
            if is_ready and cell not in self.failures.cells and key not in self._recorded:
                dataset, scenario = plan.scenario(entry.scenario, self._optima)
                predictor = plan.predictors[entry.predictor] if entry.predictor >= 0 else None
                algorithm = plan.algorithms[entry.algorithm]
                job = recording.RecordingJob(
                    entry.table, scenario, predictor, entry.seed, algorithm
                )
                tasks[key] = Recording(dataset, job, cell)
        self._recordings = []
        return list(tasks.values())
