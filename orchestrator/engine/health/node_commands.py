"""Small tasks for one particular node. They need no CPU, so they run even on a busy node."""

import os
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

SECONDS_TO_FETCH = 10


def probe(node_id: str) -> Any:
    """Start a worker on the node. The result says whether it can fetch data from the driver."""
    # Inside a list, the object is not fetched before the task starts.
    return _send(node_id, _can_fetch, [ray.put(None)])


def kill_worker(node_id: str, pid: int) -> None:
    """End a worker to free its CPU. `ray.cancel` does not work on a frozen one."""
    _send(node_id, _kill, pid)


def _send(node_id: str, function: Callable[[Any], object], argument: object) -> Any:
    place = NodeAffinitySchedulingStrategy(node_id, soft=False)
    call: Any = ray.remote(num_cpus=0, max_retries=0)(function)
    return call.options(scheduling_strategy=place).remote(argument)


def _can_fetch(refs: list[Any]) -> bool:
    try:
        ray.get(refs, timeout=SECONDS_TO_FETCH)
    except ray.exceptions.RayError:
        return False
    return True


def _kill(pid: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGKILL)
