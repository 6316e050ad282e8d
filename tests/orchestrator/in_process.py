"""Real sweeps with no Ray: each job is pickled, as for a worker, and run in this process."""

import pickle

from orchestrator import Results
from orchestrator.api.sweep_pipeline import SweepPipeline
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.tasks import OptimumTask


def prepare(spec, out, data_dir=None, solver="highs"):
    return SweepPipeline(
        spec,
        out=out,
        data_dir=data_dir,
        offline=True,
        strict=False,
        solver=solver,
        options=Options(),
    )


def to_do(spec, out, **options):
    """How many optima and cells a sweep would compute."""
    return tuple(prepare(spec, out, **options).backlog.missing_counts.values())


def sweep_here(spec, out, **options):
    prepared = prepare(spec, out, **options)
    prepared.write_tables(running=True)
    backlog = prepared.backlog
    backlog.start(lambda *_: None)
    while task := backlog.next_task(1, True):
        dataset, job = pickle.loads(pickle.dumps((task.dataset, task.job)))
        backlog.finish(
            task, job.run(dataset, map) if isinstance(task, OptimumTask) else job.run(dataset)
        )
    prepared.raise_failures()
    prepared.cache.flush()
    prepared.write_tables(running=False)
    return Results(prepared.folder.address)
