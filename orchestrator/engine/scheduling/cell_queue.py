"""The cells that the cache lacks, in chunks of a few seconds at most, once their optima exist."""

from collections import defaultdict, deque
from dataclasses import replace
from functools import cached_property

import numpy as np
import polars as pl

from orchestrator.engine.scheduling.tasks import Chunk
from orchestrator.plan.planner import Plan
from orchestrator.store.columns import CELL_KEY
from orchestrator.store.grid import Optima
from orchestrator.work.cells_job import CellsJob

PLACE = ["_predictor", "seed", "_algorithm"]
MOST_IN_CHUNK = 20_000
MOST_SHARING = 16
"""A chunk grows by up to this many cells, to keep together those that share their predictions."""

RANDOM_PROBES = 12

TASKS_PER_SECOND = 100
"""The driver can handle a few times as many, which leaves it time to store the rows."""


def seconds_per_chunk(cpus: int) -> float:
    """A chunk takes one second, or longer where more CPUs would overwhelm the driver."""
    return max(1.0, cpus / TASKS_PER_SECOND)


class CellQueue:
    def __init__(self, plan: Plan, optima: Optima, cached: pl.DataFrame, time_limit: float) -> None:
        self._plan, self._optima, self._time_limit = plan, optima, time_limit
        self._cached = cached.select(CELL_KEY)
        missing = plan.grid.cells(optima).join(self._cached, on=CELL_KEY, how="anti")
        self.missing = len(missing)
        parts = missing.drop("setting_key").partition_by("_setting", as_dict=True)
        self._waiting = {index: cells for (index,), cells in sorted(parts.items())}
        self._lacks = {
            i: set(plan.grid.scenarios[i].batches) - optima.keys() for i in self._waiting
        }
        self._users: dict[str | None, list[int]] = defaultdict(list)
        for index, keys in self._lacks.items():
            for key in keys or [None]:
                self._users[key].append(index)
        self._ready: deque[Chunk] = deque()
        self._ready_cells = 0
        self._seconds_per_cell: dict[object, float] = {}

    def release(self, solved: str | None) -> int:
        """Line up the cells that waited only for this optimum, or else for none.

        Returns how many of them turn out to be in the cache, or in line under another name.
        """
        spared = 0
        for index in self._users.pop(solved, []):
            self._lacks[index].discard(solved or "")
            if not self._lacks[index]:
                spared += self._line_up(index)
        return spared

    def take(self, cpus: int) -> Chunk | None:
        if not self._ready:
            return None
        head, rates = self._ready.popleft(), self._seconds_per_cell
        cells = head.job.cells
        seconds = seconds_per_chunk(cpus)
        rate = rates.get(head.scenario) or rates.get(head.dataset.key) or seconds
        size = max(1, min(int(seconds / rate), MOST_IN_CHUNK, self._ready_cells // cpus))
        size = min(size, len(cells))
        size += int(
            (cells[size : size + MOST_SHARING, :2] == cells[size - 1, :2]).all(axis=1).sum()
        )
        if size < len(cells):
            self._ready.appendleft(replace(head, job=replace(head.job, cells=cells[size:])))
        self._ready_cells -= size
        return replace(head, job=replace(head.job, seconds=seconds)).only(cells[:size])

    def record(self, chunk: Chunk, attempted: int, seconds: float) -> None:
        """Learn the pace of a chunk's cells, and take back those that it had no time for."""
        for scope in (chunk.scenario, chunk.dataset.key):
            self._seconds_per_cell[scope] = seconds / attempted
        if len(rest := chunk.job.cells[attempted:]):
            self._ready.appendleft(chunk.only(rest))
            self._ready_cells += len(rest)

    def take_probes(self) -> list[Chunk]:
        """Single cells from all over: of each data set, algorithm and kind of predictor."""
        if not self._ready:
            return []
        chunks, grid = list(self._ready), self._plan.grid
        owner = np.repeat(np.arange(len(chunks)), [len(chunk.job.cells) for chunk in chunks])
        cells = np.concatenate([chunk.job.cells for chunk in chunks])
        datasets = np.array([grid.scenarios[chunk.scenario].labels["dataset"] for chunk in chunks])
        predictors = np.array([*(entry.labels["predictor"] for entry in grid.predictors), ""])
        order = np.random.default_rng(0).permutation(len(cells))
        is_probe = np.zeros(len(cells), bool)
        is_probe[order[:RANDOM_PROBES]] = True
        for kinds in (datasets[owner], predictors[cells[:, 0]], cells[:, 2]):
            is_probe[order[np.unique(kinds[order], return_index=True)[1]]] = True
        masks = np.split(is_probe, np.flatnonzero(np.diff(owner)) + 1)
        pairs = list(zip(chunks, masks, strict=True))
        self._ready = deque(c.only(c.job.cells[~mask]) for c, mask in pairs if not mask.all())
        self._ready_cells -= int(is_probe.sum())
        return [
            c.only(cell[None], is_probe=True) for c, mask in pairs for cell in c.job.cells[mask]
        ]

    @cached_property
    def _claimed(self) -> dict[tuple[object, ...], pl.DataFrame]:
        return self._cached.partition_by("setting_key", as_dict=True, include_key=False)

    def _line_up(self, index: int) -> int:
        plan, wanted = self._plan, self._waiting.pop(index)
        dataset, scenario = plan.scenario(index, self._optima)
        cells, keys = wanted, wanted.select(CELL_KEY[1:])
        key = scenario.key(dataset)
        if (claimed := self._claimed.get((key,))) is not None:
            cells, keys = (
                wanted.join(claimed, on=CELL_KEY[1:], how="anti"),
                pl.concat([claimed, keys]),
            )
        self._claimed[key,] = keys
        if len(cells):
            places = cells.select(pl.col(PLACE).cast(pl.Int64)).sort(PLACE).to_numpy(order="c")
            predictors = {p: plan.predictors[p] for p in plan.grid.scenarios[index].predictors}
            job = CellsJob(scenario, places, predictors, plan.algorithms, self._time_limit)
            self._ready.append(Chunk(dataset, job, index))
            self._ready_cells += len(cells)
        return len(wanted) - len(cells)
