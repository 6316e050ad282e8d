"""Keep Ray's CPUs busy with a backlog's tasks, a bounded number at a time."""

import math
import time
from collections import deque
from typing import Any

import ray
from ray import exceptions

from orchestrator.console import notice
from orchestrator.engine import worker
from orchestrator.engine.health import node_commands as errands
from orchestrator.engine.health.node import Health, Node
from orchestrator.engine.health.node_monitor import Nodes
from orchestrator.engine.health.watchdog import Watchdog
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.scheduling.bracket_progress import BracketProgress
from orchestrator.engine.scheduling.concurrency_limit import ConcurrencyLimit
from orchestrator.engine.scheduling.gurobi_workers import GurobiWorkers
from orchestrator.engine.scheduling.sent_task import SentTask
from orchestrator.engine.scheduling.tasks import AnyTask, Solve
from orchestrator.errors import WorkError
from orchestrator.store.cache import Cache
from orchestrator.work.outcome import cause

SECONDS_PER_TURN = 0.25
SECONDS_BETWEEN_LOOKS = 1.0

PAUSE_PER_TASK = 2e-4
"""A wait costs time for each task under way, so with many tasks the driver lets reports gather."""

LONGEST_PAUSE = 0.5


def warm_workers(count: int) -> list[Any]:
    call: Any = ray.remote(num_cpus=1, max_retries=0)(worker.set_up)
    code = worker.code_digest()
    return [call.remote(code) for _ in range(count)]


class Scheduler:
    def __init__(
        self,
        backlog: Backlog,
        cache: Cache,
        options: Options,
        machines: dict[str, Any],
        is_ours: bool,
    ) -> None:
        """`is_ours` says that this Ray has the CPUs that were asked for, and will get no more."""
        self._backlog, self._cache, self._machines = backlog, cache, machines
        self._most_cpus, self._may_grow = options.cpus, bool(options.cluster) and not is_ours
        # Ray's own retries would repeat a whole chunk for the sake of one cell, and not say which.
        self._remote: Any = ray.remote(num_cpus=1, max_retries=0)(worker.run_job)
        self._placed = self._remote
        """The same function, kept away from bad nodes."""

        self._licensed, self._gaps = GurobiWorkers(), BracketProgress()
        self._code = worker.code_digest()
        self._datasets: dict[int, Any] = {}
        self._flying: dict[Any, SentTask] = {}
        """The key is the stream of the task's reports."""

        self._to_resend: deque[AnyTask] = deque()
        """Tasks that were stopped through no fault of their own."""

        self._room = ConcurrencyLimit(None if is_ours else options.cpus)
        self._nodes, self._watchdog = Nodes(options.wait), Watchdog(options.wait)
        self._looked_at = -math.inf
        self._cpus = 1
        self._has_run_out = False

    def run(self) -> None:
        try:
            self._look()
            while self._fill():
                self._wait()
                if time.monotonic() - self._looked_at > SECONDS_BETWEEN_LOOKS:
                    self._look()
                self._gaps.show()
                self._cache.flush(only_if_due=True)
        except exceptions.RayError as error:
            raise WorkError(f"Ray failed: {cause(error)}") from None
        finally:
            self._licensed.dismiss_all()

    def cancel(self) -> None:
        """Only for a session that goes on: Ray can abort the driver if a task ends just then."""
        for reports in self._flying:
            ray.cancel(reports)

    def _look(self) -> None:
        """See how the nodes are, and give up the tasks that will not come back."""
        now = self._looked_at = time.monotonic()
        flights = self._flying.values()
        has_changed = self._nodes.look(
            busy={flight.node_id for flight in flights if flight.node_id},
            are_tasks_waiting=any(flight.node_id is None for flight in flights),
            now=now,
        )
        all_cpus = max(1, sum(node.cpus for node in self._nodes.having(Health.GOOD)))
        self._cpus = min(all_cpus, self._most_cpus or all_cpus)
        if has_changed:
            self._placed = self._remote.options(**self._nodes.placement())
            for flight in flights:
                flight.doubt(now)
        for reports, flight in list(self._flying.items()):
            self._give_up_if_due(reports, flight, now)
        if flights:
            least = min(self._memory(flight.task) for flight in flights)
            self._watchdog.check(self._nodes.present(), least, now)

    def _give_up_if_due(self, reports: Any, flight: SentTask, now: float) -> None:
        if flight.node_id is None:
            if now > flight.resend_at:
                if not self._licensed.is_running(reports):
                    # Without force, this would interrupt a worker that is compiling, and keep it.
                    ray.cancel(reports, force=True)
                self._drop(reports)
                self._to_resend.append(flight.task)
            return
        node = self._nodes.get(flight.node_id)
        if node is None or node.health is Health.LOST:
            self._drop(reports)
            self._backlog.crash(flight.task, "its node was lost", now - flight.sent_at)
        elif flight.is_frozen(node):
            self._replace_worker(reports, node, "has not answered for a minute")
        elif node.health is Health.GOOD and now > flight.overdue_at:
            self._replace_worker(reports, node, "hangs past --time-limit")

    def _replace_worker(self, reports: Any, node: Node, fault: str) -> None:
        flight = self._flying[reports]
        notice(f"A worker on node {node.name} {fault}, so it is replaced.")
        errands.kill_worker(node.id, flight.pid)
        self._drop(reports)
        self._backlog.crash(flight.task, "its worker hung", time.monotonic() - flight.sent_at)

    def _drop(self, reports: Any) -> None:
        del self._flying[reports]
        self._licensed.take_back(reports, is_alive=False)

    def _fill(self) -> bool:
        """Start tasks while there is room. False once there is nothing left to wait for."""
        now = time.monotonic()
        room = self._room.size(self._cpus, now)
        free = room - self._count_moving()
        while free > 0 and (task := self._next()):
            self._flying[self._start(task)] = SentTask(task, now, is_alone=room == 1)
            free -= 1
        self._licensed.dismiss_idle()
        return bool(self._flying) or not room

    def _count_moving(self) -> int:
        """Tasks that a silent node may hold take up no room, or the other nodes would get none."""
        silent = {node.id for node in self._nodes.having(Health.SILENT)}
        return sum(
            flight.node_id not in silent and not flight.may_be_stuck
            for flight in self._flying.values()
        )

    def _next(self) -> AnyTask | None:
        if self._to_resend:
            return self._to_resend.popleft()
        return self._backlog.next(self._cpus, not self._flying)

    def _start(self, task: AnyTask) -> Any:
        if id(task.dataset) not in self._datasets:
            self._datasets[id(task.dataset)] = ray.put(task.dataset)
        arguments = self._code, self._datasets[id(task.dataset)], task.job
        if isinstance(task, Solve) and task.needs_session:
            return self._licensed.submit(self._nodes.placement(), *arguments, 1)
        if isinstance(task, Solve) and task.memory:
            cores = self._cpus // self._backlog.large_solves
            report = self._gaps.reporter(task.job.size, task.job.facility_cost)
            call = self._remote.options(memory=self._memory(task), **self._nodes.placement())
            return call.remote(*arguments, cores, report)
        return self._placed.remote(*arguments, 1)

    def _memory(self, task: AnyTask) -> int:
        if not (isinstance(task, Solve) and task.memory) or task.needs_session:
            return 0
        if self._may_grow:
            return task.memory
        most = max((node.memory for node in self._nodes.present()), default=task.memory)
        return min(task.memory, most)

    def _wait(self) -> None:
        if not (streams := list(self._flying)):
            time.sleep(SECONDS_PER_TURN)
        elif ready := ray.wait(streams, timeout=SECONDS_PER_TURN)[0]:
            time.sleep(min(PAUSE_PER_TASK * len(streams), LONGEST_PAUSE))
            for reports in ray.wait(streams, num_returns=len(streams), timeout=0)[0] or ready:
                self._read(reports)

    def _read(self, reports: Any) -> None:
        """Act on a task's next report."""
        flight = self._flying[reports]
        try:
            report = ray.get(next(reports))
        except (exceptions.RayTaskError, exceptions.RuntimeEnvSetupError) as error:
            # Jobs report their own faults, so this one came before the job began.
            reason = str(error).strip().splitlines()[-1]
            raise WorkError(
                f"a worker cannot run predofl: {reason}. Every node needs predofl's dependencies"
            ) from None
        except exceptions.RayError as error:
            self._drop(reports)
            self._lose(flight, isinstance(error, exceptions.OutOfMemoryError))
            return
        now = time.monotonic()
        if node := self._nodes.get(report.node_id):
            node.hear(now)
        if isinstance(report, worker.Started):
            flight.start(report, now)
            return
        del self._flying[reports]
        self._licensed.take_back(reports, is_alive=True)
        self._room.finished(flight.sent_at, now)
        self._machines.setdefault(report.node_id, report.hardware | {"tasks": 0})["tasks"] += 1
        self._backlog.finish(flight.task, report.outcome)

    def _lose(self, flight: SentTask, for_memory: bool) -> None:
        """A task is blamed for a lack of memory only once it has had the nodes to itself."""
        now = time.monotonic()
        if for_memory:
            self._room.out_of_memory(min(len(self._flying) + 1, self._cpus), flight.sent_at, now)
            if not self._has_run_out:
                self._has_run_out = True
                notice("A node ran out of memory, so fewer tasks will run at once.")
        if for_memory and not flight.is_alone:
            self._to_resend.append(flight.task)
        else:
            why = "its node ran out of memory" if for_memory else "its worker died"
            self._backlog.crash(flight.task, why, now - flight.sent_at)
