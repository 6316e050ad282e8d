import pytest

from orchestrator.engine.scheduling.tasks import OptimumTask
from orchestrator.work.outcome import Outcome
from tests.orchestrator.in_process import prepare

SPEC = {"seeds": 50_000, "algorithms": ["meyerson"], "datasets": [{"name": "synthetic", "rows": 5}]}


@pytest.mark.parametrize(("cpus", "seconds"), [(2, 1), (100, 1), (1_000, 10)])
def test_chunks_grow_longer_with_the_cluster(cpus, seconds, tmp_path):
    backlog = prepare(SPEC, tmp_path).backlog
    backlog.start(lambda *_: None)
    while isinstance(task := backlog.next_task(cpus, False), OptimumTask):
        backlog.finish(task, task.job.run(task.dataset, map))
    assert len(task.job.cells) == 1  # Nothing is known yet of their pace.
    backlog.finish(task, Outcome(attempted=1, seconds=0.5))

    job = backlog.next_task(cpus, False).job
    assert (len(job.cells), job.target_seconds) == (2 * seconds, seconds)
