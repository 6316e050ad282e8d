"""The functions that Ray runs on workers."""

import os
import pkgutil
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import ray

from algorithms.arrays import Ints
from algorithms.code_version import edited, version
from orchestrator.engine.startup.environment import REAL_HOME
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import Dataset
from orchestrator.work.edit_check import COMPUTING
from orchestrator.work.machine_info import hardware
from orchestrator.work.optimum_job import OptimumJob, Progress
from orchestrator.work.outcome import Outcome
from orchestrator.work.recording_job import RecordingJob
from orchestrator.work.warm_up import warm_up

Job = OptimumJob | CellsJob | RecordingJob


class Started(NamedTuple):
    node_id: str
    pid: int
    port: int | None


class Finished(NamedTuple):
    node_id: str
    hardware: dict[str, object]
    outcome: Outcome


def run_job(
    code: str, dataset: Dataset, job: Job, cores: int, on_gap: Progress | None = None
) -> Iterator[Started | Finished]:
    """Report where the job starts, which Ray does not tell the driver, and then its outcome."""
    set_up(code)
    if isinstance(job, CellsJob):
        job.prepare(dataset)  # This may compile kernels, and counts against no time limit.
    node_id = ray.get_runtime_context().get_node_id()
    yield Started(node_id, os.getpid(), _own_port())
    if isinstance(job, OptimumJob):
        outcome = job.run(dataset, partial(_spread, cores) if cores > 1 else map, on_gap)
    else:
        outcome = job.run(dataset)
    _require_unedited()  # The job may have imported more.
    yield Finished(node_id, hardware(), outcome)


def code_digest() -> str:
    return version(*COMPUTING)


def set_up(code: str) -> None:
    """Check this worker's code against the driver's, and load the kernels."""
    if fault := _try_to_set_up(code):
        raise fault


@cache
def _try_to_set_up(code: str) -> Exception | None:
    """A fault is kept, since the first task to meet it may be one whose result nobody reads."""
    if code_digest() != code:
        return RuntimeError(
            "its copy of predofl is not the driver's. If the code was edited, start Ray anew"
        )
    _restore_home()
    try:
        warm_up()
    except Exception as fault:
        return fault
    return None


@cache
def _own_port() -> int | None:
    """The port of this worker's server. Ray tells it only as that of an object's owner."""
    try:
        address = pkgutil.resolve_name("ray.core.generated.common_pb2.Address")
        owned: Any = ray.put(None)
        return address.FromString(owned.owner_address()).port or None
    except (ImportError, AttributeError):
        return None


def _require_unedited() -> None:
    if files := edited(*COMPUTING):
        raise RuntimeError(f"{files[0]} was edited while it was in use; start the sweep again")


def _restore_home() -> None:
    """The real one holds gurobi.lic and the compiled kernels."""
    if home := os.environ.get(REAL_HOME):
        os.environ["HOME"] = home


def _spread(cores: int, function: Callable[[Ints], Any], blocks: list[Ints]) -> Iterator[Any]:
    """Like `map`, on several cores. It works only a little ahead, since the caller may stop."""
    call, shared = ray.remote(_call), ray.put(function)
    started: deque[Any] = deque()
    for block in blocks:
        started.append(call.remote(shared, block))
        if len(started) >= 2 * cores:
            yield ray.get(started.popleft())
    yield from ray.get(list(started))


def _call(function: Callable[[Ints], Any], block: Ints) -> Any:
    _restore_home()
    return function(block)
