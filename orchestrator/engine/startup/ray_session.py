"""Start or join Ray for one sweep, and work through the sweep's backlog on it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, Self

from orchestrator.console import notice, progress
from orchestrator.cpu_count import usable_cores
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.startup import callers_session
from orchestrator.engine.startup.join_cluster import cluster_ray
from orchestrator.engine.startup.local_ray import local_ray
from orchestrator.engine.startup.restore_process import left_as_found
from orchestrator.errors import WorkError
from orchestrator.store.cache import Cache

if TYPE_CHECKING:
    from orchestrator.engine.task_pool import TaskPool

MAX_EARLY_WORKERS = 16
"""At most this many workers start before planning has shown whether there is work for more."""


class RaySession:
    """The Ray of one sweep. It starts with `start_early` or `run`, and `run` ends it."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._cleanup = ExitStack()
        self._has_started_early = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def start_early(self) -> None:
        """If the sweep is local, let workers start and load their kernels while it is planned."""
        if self._options.cluster_address or callers_session.is_open():
            return
        try:
            with ExitStack() as stack:
                stack.enter_context(left_as_found())
                # Ray prints the error of a call whose reference is dropped. So these references
                # are kept until Ray has shut down.
                warm_up_calls: list[Any] = []
                stack.callback(warm_up_calls.clear)
                stack.enter_context(local_ray(self._options.cpus))
                from orchestrator.engine.scheduling.scheduler import warm_up_workers

                cpus = self._options.cpus or usable_cores()
                warm_up_calls.extend(warm_up_workers(min(cpus, MAX_EARLY_WORKERS)))
                self._cleanup = stack.pop_all()
                self._has_started_early = True
        except WorkError:
            pass  # A mistake in the input is named first. If there is none, `run` tries again.

    def run(self, backlog: Backlog, cache: Cache, machines: dict[str, Any]) -> None:
        """Run the backlog's tasks. `machines` gets an entry for each node that does some work."""
        with self._cleanup:
            is_callers_session = callers_session.is_open() and not self._has_started_early
            is_private_ray = self._connect()
            from orchestrator.engine.scheduling.scheduler import Scheduler

            with progress(backlog.missing_counts) as advance:
                backlog.start(advance)
                scheduler = Scheduler(
                    backlog=backlog,
                    cache=cache,
                    options=self._options,
                    machines=machines,
                    is_private_ray=is_private_ray,
                )
                if is_callers_session:
                    self._cleanup.callback(scheduler.cancel_sent_tasks)
                try:
                    scheduler.run()
                finally:
                    cache.flush()

    @contextmanager
    def task_pool(self) -> Iterator["TaskPool"]:
        """Run plain tasks in place of a backlog. The session ends with the context."""
        with self._cleanup:
            is_callers_session = callers_session.is_open()
            is_private_ray = self._connect()
            from orchestrator.engine.task_pool import TaskPool

            pool = TaskPool(self._options, is_private_ray=is_private_ray)
            if is_callers_session:
                self._cleanup.callback(pool.cancel_sent_tasks)
            yield pool

    def _connect(self) -> bool:
        """Start or join Ray. Return whether it is private: no node joins, and nobody shares it."""
        if self._has_started_early:
            notice("Starting Ray.")
            return True
        self._cleanup.enter_context(left_as_found())
        if callers_session.is_open():
            callers_session.check_address(self._options.address)
            notice("Using the Ray session that is open already.")
            return False
        if address := self._options.cluster_address:
            notice(f"Joining the Ray cluster at {address}.")
            self._cleanup.enter_context(cluster_ray(address))
            return False
        notice("Starting Ray.")
        self._cleanup.enter_context(local_ray(self._options.cpus))
        return True
