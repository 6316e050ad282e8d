"""A job as the driver keeps track of it."""

from dataclasses import dataclass, field, replace

from algorithms.arrays import Ints
from algorithms.offline.solve import EXACT_LIMIT, is_exact, memory
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import Dataset
from orchestrator.work.optimum_job import OptimumJob
from orchestrator.work.recording_job import RecordingJob


@dataclass(eq=False)
class Task:
    dataset: Dataset
    crashes: list[float] = field(default_factory=list, kw_only=True)
    """How many seconds each attempt that lost its worker had taken."""


@dataclass(eq=False)
class Solve(Task):
    job: OptimumJob
    key: str
    memory: int
    """The bytes that it may need if it is large, and else 0."""

    needs_session: bool
    """Whether it counts against the cap on Gurobi's sessions."""

    @classmethod
    def of(cls, key: str, dataset: Dataset, job: OptimumJob, is_capped: bool) -> "Solve":
        sites = dataset.instance.sites
        is_large = max(job.size, len(sites.locations) if sites else 0) > EXACT_LIMIT
        needs_session = is_capped and job.solver != "highs"
        if not is_large:
            return cls(dataset, job, key, 0, needs_session)
        instance = job.instance(dataset)
        return cls(dataset, job, key, memory(instance), needs_session and is_exact(instance))


@dataclass(eq=False)
class Chunk(Task):
    job: CellsJob
    scenario: int
    is_probe: bool = False

    def only(self, cells: Ints, is_probe: bool = False) -> "Chunk":
        return replace(self, job=self.job.only(cells), crashes=[], is_probe=is_probe)


@dataclass(eq=False)
class Recording(Task):
    job: RecordingJob
    cell: tuple[int, int, int, int]
    """Its setting, predictor, seed and algorithm."""


AnyTask = Solve | Chunk | Recording
