"""Keep Ray's CPUs busy with a backlog's tasks, a bounded number at a time."""

import math
import time
from collections import deque
from typing import Any

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, RuntimeEnvSetupError

from orchestrator.console import notice
from orchestrator.engine.health.node import Health, Node
from orchestrator.engine.health.node_commands import kill_worker
from orchestrator.engine.health.node_monitor import NodeMonitor
from orchestrator.engine.health.watchdog import Watchdog
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.scheduling.bracket_progress import BracketProgress
from orchestrator.engine.scheduling.concurrency_limit import ConcurrencyLimit
from orchestrator.engine.scheduling.gurobi_workers import GurobiWorkers
from orchestrator.engine.scheduling.sent_task import SentTask
from orchestrator.engine.scheduling.task_sender import TaskSender
from orchestrator.engine.scheduling.tasks import AnyTask
from orchestrator.engine.worker import Finished, ReportStream, Started, set_up
from orchestrator.errors import WorkError
from orchestrator.store.cache import Cache
from orchestrator.work.detect_code_edits import result_code_version
from orchestrator.work.outcome import describe_error

REPORT_TIMEOUT_SECONDS = 0.25
SECONDS_BETWEEN_HEALTH_CHECKS = 1.0

PAUSE_SECONDS_PER_TASK = 2e-4
"""`ray.wait` costs time for each sent task, so with many the driver lets reports gather first."""

MAX_PAUSE_SECONDS = 0.5


def warm_up_workers(count: int) -> list[Any]:
    """Have some workers start and load their kernels, and return Ray's references to the calls."""
    remote_set_up: Any = ray.remote(num_cpus=1, max_retries=0)(set_up)
    code_version = result_code_version()
    return [remote_set_up.remote(code_version) for _ in range(count)]


class Scheduler:
    """The driver's loop, which sends tasks, reads their reports and checks the nodes' health."""

    def __init__(
        self,
        *,
        backlog: Backlog,
        cache: Cache,
        options: Options,
        machines: dict[str, Any],
        is_private_ray: bool,
    ) -> None:
        """A private Ray was started for this sweep with the CPUs asked for, and gets no more.

        `machines` gets an entry for each node that finishes a task.
        """
        self._backlog = backlog
        self._cache = cache
        self._machines = machines
        self._max_cpus = options.cpus
        self._nodes = NodeMonitor(options.wait)
        self._watchdog = Watchdog(options.wait)
        self._limit = ConcurrencyLimit(None if is_private_ray else options.cpus)
        self._gurobi_workers = GurobiWorkers()
        self._bracket_progress = BracketProgress()
        self._sender = TaskSender(
            nodes=self._nodes,
            gurobi_workers=self._gurobi_workers,
            bracket_progress=self._bracket_progress,
            large_solve_count=backlog.large_solve_count,
            may_nodes_join=options.cluster_address is not None and not is_private_ray,
        )

        self._sent_tasks: dict[ReportStream, SentTask] = {}
        self._tasks_to_resend: deque[AnyTask] = deque()
        """These tasks were stopped through no fault of their own."""

        self._usable_cpus = 1
        self._health_checked_at = -math.inf
        self._has_announced_low_memory = False

    def run(self) -> None:
        try:
            self._check_health()
            while self._send_tasks():
                self._read_reports()
                if time.monotonic() - self._health_checked_at > SECONDS_BETWEEN_HEALTH_CHECKS:
                    self._check_health()
                self._bracket_progress.poll()
                self._cache.flush(only_if_due=True)
        except RayError as error:
            raise WorkError(f"Ray failed: {describe_error(error)}") from None
        finally:
            self._gurobi_workers.stop_all()

    def cancel_sent_tasks(self) -> None:
        """Cancel the tasks that are under way.

        Use it only on a session that goes on, as Ray can abort the driver if a task ends just then.
        """
        for stream in self._sent_tasks:
            ray.cancel(stream)

    def _send_tasks(self) -> bool:
        """Send tasks up to the limit. Return False once there is nothing left to wait for."""
        now = time.monotonic()
        max_tasks = self._limit.max_tasks(self._usable_cpus, now)
        for _ in range(max_tasks - self._count_active_tasks()):
            task = self._next_task()
            if task is None:
                break
            stream = self._sender.send(task, self._usable_cpus)
            self._sent_tasks[stream] = SentTask(task, sent_at=now, is_alone=max_tasks == 1)
        self._gurobi_workers.stop_idle()
        is_paused = max_tasks == 0
        return bool(self._sent_tasks) or is_paused

    def _count_active_tasks(self) -> int:
        """Count the sent tasks but those that may be stuck, which would leave good nodes idle."""
        silent_node_ids = {node.id for node in self._nodes.with_health(Health.SILENT)}
        return sum(not sent.may_be_stuck(silent_node_ids) for sent in self._sent_tasks.values())

    def _next_task(self) -> AnyTask | None:
        if self._tasks_to_resend:
            return self._tasks_to_resend.popleft()
        return self._backlog.next_task(self._usable_cpus, is_idle=not self._sent_tasks)

    def _read_reports(self) -> None:
        """Wait briefly for a report, and then read one from each task that has one."""
        streams = list(self._sent_tasks)
        if not streams:
            time.sleep(REPORT_TIMEOUT_SECONDS)
            return
        first_ready, _ = ray.wait(streams, timeout=REPORT_TIMEOUT_SECONDS)
        if not first_ready:
            return
        time.sleep(min(PAUSE_SECONDS_PER_TASK * len(streams), MAX_PAUSE_SECONDS))
        all_ready, _ = ray.wait(streams, num_returns=len(streams), timeout=0)
        for stream in all_ready or first_ready:
            self._read_report(stream)

    def _read_report(self, stream: ReportStream) -> None:
        try:
            report = ray.get(next(stream))
        except (RayTaskError, RuntimeEnvSetupError) as error:
            # Jobs report their own faults, so this one came before the job began.
            reason = str(error).strip().splitlines()[-1]
            raise WorkError(
                f"a worker cannot run predofl: {reason}. Every node needs predofl's dependencies"
            ) from None
        except OutOfMemoryError:
            self._handle_out_of_memory(stream)
            return
        except RayError:
            self._handle_crash(stream, "its worker died")
            return

        now = time.monotonic()
        if node := self._nodes.get(report.node_id):
            node.record_task_report(now)
        if isinstance(report, Started):
            self._sent_tasks[stream].record_start(report, now)
        else:
            self._handle_finish(stream, report, now)

    def _handle_finish(self, stream: ReportStream, report: Finished, now: float) -> None:
        sent = self._sent_tasks.pop(stream)
        self._gurobi_workers.mark_idle(stream)
        self._limit.record_finish(sent.sent_at, now)
        machine = self._machines.setdefault(report.node_id, report.hardware | {"tasks": 0})
        machine["tasks"] += 1
        self._backlog.finish(sent.task, report.outcome)

    def _handle_out_of_memory(self, stream: ReportStream) -> None:
        """Lower the limit. A task is blamed for the lack of memory only if it ran alone."""
        sent = self._sent_tasks[stream]
        running_tasks = min(len(self._sent_tasks), self._usable_cpus)
        self._limit.record_kill(running_tasks, sent.sent_at, now=time.monotonic())
        if not self._has_announced_low_memory:
            self._has_announced_low_memory = True
            notice("A node ran out of memory, so fewer tasks will run at once.")
        if sent.is_alone:
            self._handle_crash(stream, "its node ran out of memory")
        else:
            self._resend(stream)

    def _handle_crash(self, stream: ReportStream, reason: str) -> None:
        """Give up a sent task, in a way that counts as one of its attempts."""
        sent = self._abandon(stream)
        self._backlog.handle_crash(sent.task, reason, seconds=time.monotonic() - sent.sent_at)

    def _resend(self, stream: ReportStream) -> None:
        """Give up a sent task and queue it again, without counting an attempt."""
        sent = self._abandon(stream)
        self._tasks_to_resend.append(sent.task)

    def _abandon(self, stream: ReportStream) -> SentTask:
        sent = self._sent_tasks.pop(stream)
        self._gurobi_workers.kill(stream)
        return sent

    def _check_health(self) -> None:
        """Check the nodes, and give up the tasks that will not come back."""
        now = time.monotonic()
        self._health_checked_at = now
        self._check_nodes(now)
        for stream, sent in list(self._sent_tasks.items()):
            if sent.worker is not None:
                self._check_running_task(stream, sent.worker, now)
            elif sent.is_due_for_resending(now):
                if not self._gurobi_workers.is_running(stream):
                    # Without force, this would interrupt a worker that is compiling, and keep it.
                    ray.cancel(stream, force=True)
                self._resend(stream)
        if self._sent_tasks:
            self._watchdog.check(self._nodes.not_lost(), self._least_reserved_memory(), now)

    def _check_nodes(self, now: float) -> None:
        sent_tasks = self._sent_tasks.values()
        has_health_changed = self._nodes.check_health(
            busy_ids={sent.worker.node_id for sent in sent_tasks if sent.worker is not None},
            are_tasks_waiting=any(sent.worker is None for sent in sent_tasks),
            now=now,
        )
        good_cpus = sum(node.cpus for node in self._nodes.with_health(Health.GOOD))
        self._usable_cpus = max(1, good_cpus)
        if self._max_cpus is not None:
            self._usable_cpus = min(self._usable_cpus, self._max_cpus)
        if has_health_changed:
            self._sender.update_placement()
            for sent in sent_tasks:
                sent.resend_unless_started_soon(now)

    def _check_running_task(self, stream: ReportStream, worker: Started, now: float) -> None:
        sent = self._sent_tasks[stream]
        node = self._nodes.get(worker.node_id)
        if node is None or node.health is Health.LOST:
            self._handle_crash(stream, "its node was lost")
        elif sent.check_if_frozen(node):
            self._replace_worker(stream, node, worker.pid, "has not answered for a minute")
        elif node.health is Health.GOOD and sent.is_overdue(now):
            self._replace_worker(stream, node, worker.pid, "hangs past --time-limit")

    def _replace_worker(self, stream: ReportStream, node: Node, pid: int, fault: str) -> None:
        notice(f"A worker on node {node.name} {fault}, so it is replaced.")
        kill_worker(node.id, pid)
        self._handle_crash(stream, "its worker hung")

    def _least_reserved_memory(self) -> int | None:
        """Return the fewest bytes that a sent task reserves, or None if one reserves none."""
        amounts = []
        for sent in self._sent_tasks.values():
            amount = self._sender.memory_to_reserve(sent.task)
            if amount is None:
                return None
            amounts.append(amount)
        return min(amounts)
