"""The traces that the cache lacks, which are made once all cells have run."""

from orchestrator.engine.scheduling.tasks import TraceTask
from orchestrator.plan.planner import Plan
from orchestrator.store.cache import Cache
from orchestrator.store.grid import Optima
from orchestrator.work.cell_id import NO_PREDICTOR, Cell
from orchestrator.work.trace_job import SCHEMAS, TraceJob


class TraceQueue:
    def __init__(self, plan: Plan, optima: Optima, cache: Cache) -> None:
        """The caller adds to `optima` as more of them are solved."""
        self._plan = plan
        self._optima = optima
        self._cached_keys: set[str] = set()
        for table in SCHEMAS:
            self._cached_keys.update(cache.rows(table)["key"].unique())
        self._missing = [
            entry
            for entry in plan.grid.traces
            if plan.grid.trace_key(entry, optima) not in self._cached_keys
        ]

    def __len__(self) -> int:
        return len(self._missing)

    def take_all(self, failed_cells: set[Cell]) -> list[TraceTask]:
        """Empty the queue, and return a task for each trace whose cell has a result."""
        grid = self._plan.grid
        tasks_by_key = {}
        for entry in self._missing:
            cell = Cell(
                scenario_index=entry.scenario,
                predictor_index=entry.predictor,
                seed=entry.seed,
                algorithm_index=entry.algorithm,
            )
            # The key depends on the centers, so only now may it turn out to be in the cache.
            key = grid.trace_key(entry, self._optima)
            has_optima = grid.scenarios[entry.scenario].full_key(self._optima) is not None
            if has_optima and cell not in failed_cells and key not in self._cached_keys:
                tasks_by_key[key] = self._make_task(entry.table, cell)
        self._missing = []
        return list(tasks_by_key.values())

    def _make_task(self, table: str, cell: Cell) -> TraceTask:
        dataset, scenario = self._plan.scenario(cell.scenario_index, self._optima)
        predictor = None
        if cell.predictor_index != NO_PREDICTOR:
            predictor = self._plan.predictors[cell.predictor_index]
        job = TraceJob(
            table=table,
            scenario=scenario,
            predictor=predictor,
            seed=cell.seed,
            algorithm=self._plan.algorithms[cell.algorithm_index],
        )
        return TraceTask(dataset=dataset, job=job, cell=cell)
