"""The only workers that use Gurobi while its sessions are capped.

A process keeps its session between solves, so it is not enough to cap the solves that run at once.
They also have to run in the same few processes.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import ray

from algorithms.offline.solvers.gurobi import disconnect
from orchestrator.engine.worker import Finished, ReportStream, Started, run_job
from orchestrator.work.dataset import Dataset
from orchestrator.work.optimum_job import OptimumJob

DISCONNECT_TIMEOUT_SECONDS = 10


class _GurobiActor:
    """A Ray actor, whose process holds one Gurobi session."""

    def run_job(
        self, driver_code_version: str, dataset: Dataset, job: OptimumJob
    ) -> Iterator[Started | Finished]:
        yield from run_job(driver_code_version, dataset, job)

    def disconnect(self) -> None:
        disconnect()


class GurobiWorkers:
    """A pool that never has more actors than solves under way. The backlog caps those solves."""

    def __init__(self) -> None:
        self._idle_actors: list[Any] = []
        self._busy_actors: dict[ReportStream, Any] = {}

    def submit(
        self,
        driver_code_version: str,
        dataset_ref: Any,
        job: OptimumJob,
        placement_options: dict[str, Any],
    ) -> ReportStream:
        """Run a job on an idle actor, or on a new one that starts where the options allow."""
        if self._idle_actors:
            actor = self._idle_actors.pop()
        else:
            actor = ray.remote(num_cpus=1, **placement_options)(_GurobiActor).remote()
        stream = actor.run_job.remote(driver_code_version, dataset_ref, job)
        self._busy_actors[stream] = actor
        return stream

    def is_running(self, stream: ReportStream) -> bool:
        return stream in self._busy_actors

    def mark_idle(self, stream: ReportStream) -> None:
        """If a finished task ran in this pool, free its actor for the next solve."""
        if stream in self._busy_actors:
            self._idle_actors.append(self._busy_actors.pop(stream))

    def kill(self, stream: ReportStream) -> None:
        """If a task runs in this pool, kill its actor."""
        if stream in self._busy_actors:
            ray.kill(self._busy_actors.pop(stream))

    def stop_idle(self) -> None:
        """End the idle actors, which gives back their sessions and their CPUs."""
        while self._idle_actors:
            actor = self._idle_actors.pop()
            with suppress(ray.exceptions.RayError):
                ray.get(actor.disconnect.remote(), timeout=DISCONNECT_TIMEOUT_SECONDS)
            ray.kill(actor)

    def stop_all(self) -> None:
        for stream in list(self._busy_actors):
            self.kill(stream)
        self.stop_idle()
