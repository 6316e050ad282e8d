"""Send a task to Ray, with its data and the resources that it needs."""

from typing import Any

import ray

from orchestrator.engine.health.node_monitor import NodeMonitor
from orchestrator.engine.scheduling.bracket_progress import BracketProgress
from orchestrator.engine.scheduling.gurobi_workers import GurobiWorkers
from orchestrator.engine.scheduling.tasks import AnyTask, OptimumTask
from orchestrator.engine.worker import ReportStream, run_job
from orchestrator.work.dataset import Dataset
from orchestrator.work.detect_code_edits import result_code_version


class TaskSender:
    def __init__(
        self,
        *,
        nodes: NodeMonitor,
        gurobi_workers: GurobiWorkers,
        bracket_progress: BracketProgress,
        large_solve_count: int,
        may_nodes_join: bool,
    ) -> None:
        self._nodes = nodes
        self._gurobi_workers = gurobi_workers
        self._bracket_progress = bracket_progress
        self._large_solve_count = large_solve_count
        self._may_nodes_join = may_nodes_join
        self._code_version = result_code_version()
        self._dataset_refs: dict[int, Any] = {}
        # Ray's own retries would repeat a whole chunk for the sake of one cell, and not say which.
        self._run_job: Any = ray.remote(num_cpus=1, max_retries=0)(run_job)
        self._run_job_on_good_node = self._run_job

    def update_placement(self) -> None:
        """Keep later tasks off the nodes that are bad now. Call it when a node's health changes."""
        self._run_job_on_good_node = self._run_job.options(**self._nodes.placement_options())

    def send(self, task: AnyTask, cpus: int) -> ReportStream:
        """Send a task. `cpus` is how many the sweep may use, which large solves share equally."""
        dataset_ref = self._dataset_ref(task.dataset)
        if isinstance(task, OptimumTask) and task.needs_gurobi_session:
            return self._gurobi_workers.submit(
                self._code_version, dataset_ref, task.job, self._nodes.placement_options()
            )
        if isinstance(task, OptimumTask) and task.is_large:
            cores = cpus // self._large_solve_count
            on_gap = self._bracket_progress.callback_for(task.job)
            run_large_job = self._run_job.options(
                memory=self.memory_to_reserve(task), **self._nodes.placement_options()
            )
            return run_large_job.remote(self._code_version, dataset_ref, task.job, cores, on_gap)
        return self._run_job_on_good_node.remote(self._code_version, dataset_ref, task.job)

    def memory_to_reserve(self, task: AnyTask) -> int | None:
        """Return the bytes that Ray should set aside for a task, or None if it declares none."""
        if not isinstance(task, OptimumTask) or task.needs_gurobi_session:
            return None
        if task.estimated_memory is None or self._may_nodes_join:
            return task.estimated_memory
        # No larger node will come, so a task that asked for more than any has would never start.
        node_memories = [node.memory for node in self._nodes.not_lost()]
        if not node_memories:
            return task.estimated_memory
        return min(task.estimated_memory, max(node_memories))

    def _dataset_ref(self, dataset: Dataset) -> Any:
        """Return Ray's reference to a data set, which is put in the object store only once."""
        if id(dataset) not in self._dataset_refs:
            self._dataset_refs[id(dataset)] = ray.put(dataset)
        return self._dataset_refs[id(dataset)]
