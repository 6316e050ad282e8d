from orchestrator.engine.scheduling.concurrency_limit import ConcurrencyLimit


def test_a_limit_above_the_cpus_queues_tasks_and_no_limit_queues_one_for_each():
    assert [ConcurrencyLimit(most).size(cpus=4, now=0) for most in (100, 3, None)] == [100, 3, 8]


def test_a_wave_of_kills_pauses_and_halves_once_and_calm_doubles():
    room = ConcurrencyLimit(None)
    for running in (16, 15, 14):
        room.out_of_memory(running, started=0, now=10)
    assert [room.size(16, now) for now in (10.5, 12)] == [0, 8]
    room.out_of_memory(8, started=12, now=13)
    room.finished(started=15, now=20)
    room.finished(started=0, now=100)
    assert room.size(16, now=100) == 4
    room.finished(started=15, now=100)
    room.finished(started=16, now=101)
    assert room.size(16, now=101) == 8


def test_there_is_always_room_for_one_after_the_pause():
    room = ConcurrencyLimit(None)
    for now in range(0, 50, 5):
        room.out_of_memory(2, started=now, now=now + 1)
    assert room.size(2, now=50) == 1
