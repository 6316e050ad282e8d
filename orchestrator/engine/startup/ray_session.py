"""Work through a backlog on Ray."""

from contextlib import ExitStack
from typing import Any, Self

from orchestrator.console import notice, progress
from orchestrator.cpu_count import usable_cores
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.startup import callers_session as open_session
from orchestrator.engine.startup.join_cluster import cluster_ray
from orchestrator.engine.startup.local_ray import local_ray
from orchestrator.engine.startup.restore_process import left_as_found
from orchestrator.errors import WorkError
from orchestrator.store.cache import Cache

MOST_EARLY_WORKERS = 16
"""It is not yet known whether the sweep has work for more."""


class RaySession:
    """The Ray of one sweep. Nothing starts before `begin` or `run`, and `run` ends it."""

    def __init__(self, options: Options) -> None:
        self._options, self._stack, self._has_begun = options, ExitStack(), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def begin(self) -> None:
        """If the sweep is local, let workers start and load their kernels while it is planned."""
        if self._options.cluster or open_session.is_open():
            return
        try:
            with ExitStack() as stack:
                stack.enter_context(left_as_found())
                warming: list[Any] = []
                stack.callback(warming.clear)  # Ray prints the error of a task that is let go.
                stack.enter_context(local_ray(self._options.cpus))
                from orchestrator.engine.scheduling.scheduler import warm_workers

                warming += warm_workers(
                    min(self._options.cpus or usable_cores(), MOST_EARLY_WORKERS)
                )
                self._stack, self._has_begun = stack.pop_all(), True
        except WorkError:
            pass  # A mistake in the input is named first. If there is none, `run` tries again.

    def run(self, backlog: Backlog, cache: Cache, machines: dict[str, Any]) -> None:
        """`machines` gets an entry for each node that does some work."""
        with self._stack:
            is_callers = open_session.is_open() and not self._has_begun
            is_ours = self._open()
            from orchestrator.engine.scheduling.scheduler import Scheduler

            with progress(backlog.missing) as advance:
                backlog.start(advance)
                scheduler = Scheduler(backlog, cache, self._options, machines, is_ours)
                if is_callers:
                    self._stack.callback(scheduler.cancel)
                try:
                    scheduler.run()
                finally:
                    cache.flush()

    def _open(self) -> bool:
        """Whether this Ray is the sweep's own, which no node will join and nobody else uses."""
        if self._has_begun:
            notice("Starting Ray.")
            return True
        self._stack.enter_context(left_as_found())
        if open_session.is_open():
            open_session.check_address(self._options.address)
            notice("Using the Ray session that is open already.")
            return False
        if address := self._options.cluster:
            notice(f"Joining the Ray cluster at {address}.")
            self._stack.enter_context(cluster_ray(address))
            return False
        notice("Starting Ray.")
        self._stack.enter_context(local_ray(self._options.cpus))
        return True
