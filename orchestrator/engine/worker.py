"""The functions that Ray runs on workers."""

import os
import pkgutil
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import ray

from algorithms.arrays import Ints
from orchestrator.engine.startup.environment import REAL_HOME_VARIABLE
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import Dataset
from orchestrator.work.detect_code_edits import require_unedited_on_worker, result_code_version
from orchestrator.work.machine_info import hardware
from orchestrator.work.optimum_job import GapCallback, OptimumJob
from orchestrator.work.outcome import Outcome
from orchestrator.work.trace_job import TraceJob
from orchestrator.work.warm_up import warm_up

PENDING_BLOCKS_PER_CORE = 2
OTHER_CODE_MESSAGE = (
    "its copy of predofl is not the driver's. If the code was edited, start Ray anew"
)

Job = OptimumJob | CellsJob | TraceJob


class Started(NamedTuple):
    """A task's first report, which says which worker runs it. Ray does not tell the driver."""

    node_id: str
    pid: int
    port: int | None
    """The port at which the worker answers pings, if it is known."""


class Finished(NamedTuple):
    """A task's second and last report."""

    node_id: str
    hardware: dict[str, object]
    outcome: Outcome


ReportStream = Any
"""Ray's handle on a call of `run_job`, from which the driver reads the reports."""


def run_job(
    driver_code_version: str,
    dataset: Dataset,
    job: Job,
    cores: int = 1,
    on_gap: GapCallback | None = None,
) -> Iterator[Started | Finished]:
    """Run a job, and report its start and its outcome. Only optima use `cores` and `on_gap`."""
    set_up(driver_code_version)
    if isinstance(job, CellsJob):
        job.prepare(dataset)  # This may compile kernels, and counts against no time limit.
    node_id = ray.get_runtime_context().get_node_id()
    yield Started(node_id=node_id, pid=os.getpid(), port=_server_port())

    if isinstance(job, OptimumJob):
        parallel_map = partial(_map_on_ray, cores) if cores > 1 else map
        outcome = job.run(dataset, parallel_map, on_gap)
    else:
        outcome = job.run(dataset)
    require_unedited_on_worker()  # The job may have imported more code.
    yield Finished(node_id=node_id, hardware=hardware(), outcome=outcome)


def run_task(driver_code_version: str, task: Callable[[], Any]) -> tuple[str, Any]:
    """Call a task of a `TaskPool`, and return this node's id and the result."""
    if result_code_version() != driver_code_version:
        raise RuntimeError(OTHER_CODE_MESSAGE)
    _restore_home()
    return ray.get_runtime_context().get_node_id(), task()


def set_up(driver_code_version: str) -> None:
    """Check this worker's code against the driver's, and load the kernels."""
    if error := _set_up_once(driver_code_version):
        raise error


@cache
def _set_up_once(driver_code_version: str) -> Exception | None:
    """Set the worker up, and return any error so that it is cached.

    Every task has to raise the error, since the first may be one whose result nobody reads.
    """
    if result_code_version() != driver_code_version:
        return RuntimeError(OTHER_CODE_MESSAGE)
    _restore_home()
    try:
        warm_up()
    except Exception as error:
        return error
    return None


@cache
def _server_port() -> int | None:
    """Return the port of this worker's server.

    Ray reveals it only in the address of an object's owner, so this worker makes an object.
    """
    try:
        address_type = pkgutil.resolve_name("ray.core.generated.common_pb2.Address")
        owned_object: Any = ray.put(None)
        address = address_type.FromString(owned_object.owner_address())
        return address.port or None
    except (ImportError, AttributeError):
        return None


def _restore_home() -> None:
    """Go back to the user's real home folder, which holds gurobi.lic and the compiled kernels."""
    if home := os.environ.get(REAL_HOME_VARIABLE):
        os.environ["HOME"] = home


def _map_on_ray(cores: int, function: Callable[[Ints], Any], blocks: list[Ints]) -> Iterator[Any]:
    """Act like `map` on several cores. It works only a little ahead, since the caller may stop."""
    remote_apply = ray.remote(_apply)
    function_ref = ray.put(function)
    pending: deque[Any] = deque()
    for block in blocks:
        pending.append(remote_apply.remote(function_ref, block))
        if len(pending) >= PENDING_BLOCKS_PER_CORE * cores:
            yield ray.get(pending.popleft())
    yield from ray.get(list(pending))


def _apply(function: Callable[[Ints], Any], block: Ints) -> Any:
    _restore_home()
    return function(block)
