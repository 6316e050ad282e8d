"""Run plain functions as Ray tasks, for work that has no cache and no time limit."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError, RuntimeEnvSetupError, WorkerCrashedError

from orchestrator.engine.health.node_monitor import NodeMonitor
from orchestrator.engine.health.watchdog import Watchdog
from orchestrator.engine.options import Options
from orchestrator.engine.worker import run_task
from orchestrator.errors import WorkError
from orchestrator.work.detect_code_edits import result_code_version
from orchestrator.work.outcome import describe_error

SECONDS_BETWEEN_HEALTH_CHECKS = 1.0
RETRIES = 2
"""How often Ray runs a task again whose worker has died."""


class TaskPool:
    def __init__(self, options: Options, *, is_private_ray: bool) -> None:
        self._max_sent = None if is_private_ray else options.cpus
        self._nodes = NodeMonitor(options.wait)
        self._watchdog = Watchdog(options.wait)
        self._code_version = result_code_version()
        self._run_task: Any = ray.remote(num_cpus=1, max_retries=RETRIES)(run_task)
        self._indices: dict[Any, int] = {}
        """The index of each task that is under way, by Ray's reference to its result."""

    def run(self, tasks: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Any]]:
        """Yield the index and the result of each task as it ends. A task must not raise."""
        waiting = deque(enumerate(tasks))
        while waiting or self._indices:
            while waiting and len(self._indices) != self._max_sent:
                index, task = waiting.popleft()
                self._indices[self._run_task.remote(self._code_version, task)] = index
            ready, _ = ray.wait(list(self._indices), timeout=SECONDS_BETWEEN_HEALTH_CHECKS)
            if ready:
                yield self._indices.pop(ready[0]), self._result(ready[0])
            else:
                self._check_that_workers_start()

    def cancel_sent_tasks(self) -> None:
        for reference in self._indices:
            ray.cancel(reference)

    def _result(self, reference: Any) -> Any:
        try:
            node_id, result = ray.get(reference)
        except (RayTaskError, RuntimeEnvSetupError) as error:
            reason = str(error).strip().splitlines()[-1]
            raise WorkError(f"a worker cannot run predofl: {reason}") from None
        except WorkerCrashedError:
            raise WorkError(f"one task's worker died {RETRIES + 1} times") from None
        except RayError as error:
            raise WorkError(f"Ray failed: {describe_error(error)}") from None
        if node := self._nodes.get(node_id):
            node.record_task_report(time.monotonic())
        return result

    def _check_that_workers_start(self) -> None:
        """Raise a WorkError if no task can ever start, since Ray would wait for ever."""
        now = time.monotonic()
        self._nodes.check_health(busy_ids=set(), are_tasks_waiting=True, now=now)
        self._watchdog.check(self._nodes.not_lost(), needed_memory=None, now=now)
