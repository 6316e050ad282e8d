"""Measure how many cores one driver can feed, on a model of a cluster with 1,000 of them.

A real Ray is told that it has 1,000 CPUs, so the driver sizes and queues its tasks for that many.
All but four of them are taken. Each cell ends at once and moves its worker's clock on by a second,
so those four workers send the driver what a large cluster would.
"""

import json
import math
import time
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

from benchmarks.bench import Bench
from benchmarks.command import write_spec
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from orchestrator.api.sweep import sweep
from orchestrator.engine.scheduling import cell_queue
from orchestrator.engine.startup.environment import environment
from orchestrator.engine.startup.local_ray import local_ray
from orchestrator.engine.startup.restore_process import left_as_found

CPUS = 1_000
WORKERS = 4

SHORT_LEASES = {"RAY_worker_lease_timeout_milliseconds": "1"}
"""After any task of over half a second, a driver has to ask Ray for a worker again."""

PLUGIN = """
import sys, types

clock = types.SimpleNamespace(seconds=0.0, perf_counter=lambda: clock.seconds)

class Instant:
    name = "instant"
    uses_predictions = False

    def serve(self, request, facilities):
        if request.time == 0:
            cells = sys.modules["orchestrator.work.cells_job"]
            if cells.time is not clock:
                clock.seconds, cells.time = cells.time.perf_counter(), clock
            clock.seconds += 0.999  # Just under a second, so that ten fit in 10 s.
            facilities.open(request.demand)
"""


@dataclass
class Usage:
    cells: int
    tasks: int
    cpu_seconds: float
    """The processor time of the driver, Ray's threads included, from planning to the tables."""

    @property
    def cores_fed(self) -> float:
        """The number of cores at which the driver would use one whole core of its own."""
        return self.cells / self.cpu_seconds


class _Blocker:
    """A Ray actor that only holds CPUs."""

    def start(self) -> None:
        """Do nothing. Once a call has returned, the actor has its CPUs."""


def driver(bench: Bench) -> None:
    (bench.scratch / "instant.py").write_text(PLUGIN)
    with left_as_found(), environment(SHORT_LEASES), local_ray(CPUS):
        import ray

        blocker: Any = ray.remote(num_cpus=CPUS - WORKERS)(_Blocker).remote()
        ray.get(blocker.start.remote())
        _measure(bench, cells=200)  # This starts the workers.
        with patch.object(cell_queue, "TASKS_PER_SECOND", math.inf):
            with_short_tasks = _measure(bench, cells=5_000)
        with_long_tasks = _measure(bench, cells=100_000)

    print_heading(
        f"The driver of {CPUS:,} CPUs, with cells of one second",
        [
            "tasks of",
            "cells",
            "tasks",
            "driver's CPU for each task",
            "cores that it can feed",
            "against the first",
        ],
    )
    rows = [(1.0, with_short_tasks), (cell_queue.seconds_per_chunk(CPUS), with_long_tasks)]
    for task_seconds, usage in rows:
        print_row(
            format_seconds(task_seconds),
            f"{usage.cells:,}",
            f"{usage.tasks:,}",
            format_seconds(usage.cpu_seconds / usage.tasks),
            f"{usage.cores_fed:,.0f}",
            format_ratio(usage.cores_fed / with_short_tasks.cores_fed),
        )


def _measure(bench: Bench, cells: int) -> Usage:
    spec = write_spec(
        bench,
        f'seeds = {cells}\nplugins = ["instant.py"]\nalgorithms = ["instant"]\n'
        'datasets = [{name = "synthetic", rows = 2}]',
    )
    out = bench.scratch / f"driver-{cells}"
    before = time.process_time()
    sweep(spec, out=out, offline=True, solver="highs", figures=False, address="local")
    cpu_seconds = time.process_time() - before
    [machine] = json.loads((out / "manifest.json").read_text())["machines"]
    return Usage(cells=cells, tasks=machine["tasks"], cpu_seconds=cpu_seconds)
