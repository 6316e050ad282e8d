"""The three kinds of task. A task is a job, with what the driver needs to keep track of it."""

from dataclasses import dataclass, field, replace
from typing import Self

from algorithms.arrays import Ints
from algorithms.offline.size_limits import MAX_EXACT_DEMANDS, estimate_memory, is_exact
from orchestrator.work.cell_id import ALGORITHM_COLUMN, PREDICTOR_COLUMN, SEED_COLUMN, Cell
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import Dataset
from orchestrator.work.optimum_job import OptimumJob
from orchestrator.work.trace_job import TraceJob


@dataclass(eq=False, kw_only=True)
class Task:
    dataset: Dataset
    crash_seconds: list[float] = field(default_factory=list)
    """How many seconds each attempt that lost its worker had taken."""


@dataclass(eq=False, kw_only=True)
class OptimumTask(Task):
    """A task that computes one optimum."""

    job: OptimumJob
    key: str
    estimated_memory: int | None
    """The bytes that a large solve may need. It is None for a solve that is not large."""

    needs_gurobi_session: bool
    """Whether the task counts against the cap on Gurobi's sessions."""

    @classmethod
    def for_job(
        cls, job: OptimumJob, dataset: Dataset, key: str, *, are_sessions_capped: bool
    ) -> Self:
        sites = dataset.instance.sites
        site_count = len(sites.locations) if sites else 0
        may_use_gurobi = job.solver != "highs"
        needs_gurobi_session = are_sessions_capped and may_use_gurobi
        estimated_memory = None
        if max(job.demand_count, site_count) > MAX_EXACT_DEMANDS:
            instance = job.instance(dataset)
            estimated_memory = estimate_memory(instance)
            needs_gurobi_session = needs_gurobi_session and is_exact(instance)
        return cls(
            dataset=dataset,
            job=job,
            key=key,
            estimated_memory=estimated_memory,
            needs_gurobi_session=needs_gurobi_session,
        )

    @property
    def is_large(self) -> bool:
        return self.estimated_memory is not None


@dataclass(eq=False, kw_only=True)
class CellsTask(Task):
    """A task that runs a chunk of the cells of one scenario."""

    job: CellsJob
    scenario_index: int
    is_sample: bool = False
    """Whether it is a single cell that was drawn to find out if every cell fails."""

    def with_cells(self, cells: Ints, *, is_sample: bool = False) -> Self:
        """Return a new task for some of this task's cells."""
        return replace(self, job=self.job.with_cells(cells), crash_seconds=[], is_sample=is_sample)

    def cell(self, index: int) -> Cell:
        row = self.job.cells[index].tolist()
        return Cell(
            scenario_index=self.scenario_index,
            predictor_index=row[PREDICTOR_COLUMN],
            seed=row[SEED_COLUMN],
            algorithm_index=row[ALGORITHM_COLUMN],
        )


@dataclass(eq=False, kw_only=True)
class TraceTask(Task):
    """A task that traces one cell for a figure."""

    job: TraceJob
    cell: Cell


AnyTask = OptimumTask | CellsTask | TraceTask
