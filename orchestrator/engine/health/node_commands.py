"""Send small tasks to one particular node. They need no CPU, so they run even on a busy node."""

import os
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

FETCH_TIMEOUT_SECONDS = 10


def send_probe(node_id: str) -> Any:
    """Start a task on the node, whose result says whether it could fetch data from the driver."""
    # Inside a list, the object is not fetched before the task starts.
    return _run_on_node(node_id, _can_fetch, [ray.put(None)])


def kill_worker(node_id: str, pid: int) -> None:
    """End a worker to free its CPU. `ray.cancel` does not work on a frozen one."""
    _run_on_node(node_id, _kill, pid)


def _run_on_node(node_id: str, function: Callable[[Any], object], argument: object) -> Any:
    only_this_node = NodeAffinitySchedulingStrategy(node_id, soft=False)
    remote_function: Any = ray.remote(num_cpus=0, max_retries=0)(function)
    return remote_function.options(scheduling_strategy=only_this_node).remote(argument)


def _can_fetch(object_refs: list[Any]) -> bool:
    try:
        ray.get(object_refs, timeout=FETCH_TIMEOUT_SECONDS)
    except ray.exceptions.RayError:
        return False
    return True


def _kill(pid: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGKILL)
