"""How many cores one driver can feed, measured on a model of a cluster of 1,000.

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

from benchmarks.bench import Bench, heading, row, span, times
from benchmarks.command import write_spec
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
    """Of the driver's whole process, with Ray's threads, from planning to the tables."""

    @property
    def cores_fed(self) -> float:
        """The cores at which the driver would use one whole core of its own."""
        return self.cells / self.cpu_seconds


class _Blocker:
    def start(self) -> None:
        """It only holds CPUs."""


def driver(bench: Bench) -> None:
    (bench.scratch / "instant.py").write_text(PLUGIN)
    with left_as_found(), environment(SHORT_LEASES), local_ray(CPUS):
        import ray

        blocker: Any = ray.remote(num_cpus=CPUS - WORKERS)(_Blocker).remote()
        ray.get(blocker.start.remote())
        _measure(bench, 200)  # This starts the workers.
        with patch.object(cell_queue, "TASKS_PER_SECOND", math.inf):
            short = _measure(bench, 5_000)
        long = _measure(bench, 100_000)

    heading(
        f"The driver of {CPUS:,} CPUs, with cells of one second",
        "tasks of",
        "cells",
        "tasks",
        "driver's CPU for each task",
        "cores that it can feed",
        "against the first",
    )
    for seconds, usage in ((1.0, short), (cell_queue.seconds_per_chunk(CPUS), long)):
        row(
            span(seconds),
            f"{usage.cells:,}",
            f"{usage.tasks:,}",
            span(usage.cpu_seconds / usage.tasks),
            f"{usage.cores_fed:,.0f}",
            times(usage.cores_fed / short.cores_fed),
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
