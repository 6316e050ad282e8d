from orchestrator.engine.scheduling.concurrency_limit import ConcurrencyLimit


def test_a_limit_above_the_cpus_queues_tasks_and_no_limit_queues_one_for_each():
    limits = [ConcurrencyLimit(users_limit) for users_limit in (100, 3, None)]
    assert [limit.max_tasks(cpus=4, now=0) for limit in limits] == [100, 3, 8]


def test_a_wave_of_kills_pauses_and_halves_once_and_calm_doubles():
    limit = ConcurrencyLimit(None)
    for running in (16, 15, 14):
        limit.record_kill(running, sent_at=0, now=10)
    assert [limit.max_tasks(16, now) for now in (10.5, 12)] == [0, 8]
    limit.record_kill(8, sent_at=12, now=13)
    limit.record_finish(sent_at=15, now=20)
    limit.record_finish(sent_at=0, now=100)
    assert limit.max_tasks(16, now=100) == 4
    limit.record_finish(sent_at=15, now=100)
    limit.record_finish(sent_at=16, now=101)
    assert limit.max_tasks(16, now=101) == 8


def test_one_task_is_always_allowed_after_the_pause():
    limit = ConcurrencyLimit(None)
    for now in range(0, 50, 5):
        limit.record_kill(2, sent_at=now, now=now + 1)
    assert limit.max_tasks(2, now=50) == 1
