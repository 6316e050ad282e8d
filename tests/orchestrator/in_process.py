"""Real sweeps with no Ray: each job is pickled, as for a worker, and run in this process."""

import pickle

from orchestrator import Results
from orchestrator.api.sweep_pipeline import Sweep
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.tasks import Solve


def prepare(spec, out, data_dir=None, solver="highs"):
    return Sweep(spec, out, data_dir, True, False, solver, Options())


def to_do(spec, out, **options):
    """How many optima and cells a sweep would compute."""
    return tuple(prepare(spec, out, **options).backlog.missing.values())


def sweep_here(spec, out, **options):
    prepared = prepare(spec, out, **options)
    prepared._publish(running=True)
    backlog = prepared.backlog
    backlog.start(lambda *_: None)
    while task := backlog.next(1, True):
        dataset, job = pickle.loads(pickle.dumps((task.dataset, task.job)))
        backlog.finish(task, job.run(dataset, map) if isinstance(task, Solve) else job.run(dataset))
    prepared.raise_failures()
    prepared._cache.flush()
    prepared._publish(running=False)
    return Results(prepared.folder.address)
