"""The only workers that use Gurobi while its sessions are capped.

A process keeps its session between solves, so a cap on solves at once would not be one on sessions.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import ray

from algorithms.offline.solvers.gurobi import disconnect
from orchestrator.engine import worker

SECONDS_TO_DISCONNECT = 10


class _Holder:
    def run_job(self, *arguments: Any) -> Iterator[worker.Started | worker.Finished]:
        yield from worker.run_job(*arguments)

    def disconnect(self) -> None:
        disconnect()


class GurobiWorkers:
    """There are never more of them than solves under way, which the backlog caps."""

    def __init__(self) -> None:
        self._idle: list[Any] = []
        self._busy: dict[Any, Any] = {}

    def submit(self, placement: dict[str, Any], *arguments: Any) -> Any:
        """`placement` holds Ray's options for where a new worker may start."""
        if self._idle:
            holder = self._idle.pop()
        else:
            holder = ray.remote(num_cpus=1, **placement)(_Holder).remote()
        reports = holder.run_job.remote(*arguments)
        self._busy[reports] = holder
        return reports

    def is_running(self, reports: Any) -> bool:
        return reports in self._busy

    def take_back(self, reports: Any, is_alive: bool) -> None:
        if (holder := self._busy.pop(reports, None)) is None:
            return
        if is_alive:
            self._idle.append(holder)
        else:
            ray.kill(holder)

    def dismiss_idle(self) -> None:
        """Give back their sessions and their CPUs."""
        while self._idle:
            holder = self._idle.pop()
            with suppress(ray.exceptions.RayError):
                ray.get(holder.disconnect.remote(), timeout=SECONDS_TO_DISCONNECT)
            ray.kill(holder)

    def dismiss_all(self) -> None:
        for reports in list(self._busy):
            self.take_back(reports, is_alive=False)
        self.dismiss_idle()
