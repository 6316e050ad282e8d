"""A head and two workers, each on its own test host, under faults of the network and the nodes."""

import threading
import time

import pytest

from tests.cluster.workload import longest_gap
from tests.orchestrator.commands import BIN, PATIENCE, wait_for

LONGEST_SILENCE = 30
LONGEST_STALL = 100
LONGEST_IDLE = 40
"""For a healthy worker. It is well below the minute after which Ray itself notices a fault."""

NO_WORKERS = """
import os, sys
if any(word.endswith("default_worker.py") for word in sys.orig_argv[:3]):
    os._exit(1)
"""


class Sweep:
    """A sweep on the head. It notes when each line of its notices comes."""

    def __init__(self, head, *options):
        self.process = head.start_sweep("--address", "head:6379", *options)
        self._lines = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        for line in self.process.stderr:
            self._lines.append((time.time(), line))

    def said(self):
        return "".join(line for _, line in self._lines)

    def await_words(self, words):
        wait_for(lambda: words in self.said(), self.process)

    def finish(self, status=0):
        assert self.process.wait(PATIENCE) == status, self.said()
        self._reader.join()
        output = self.said() + self.process.stdout.read()
        assert "raylet" not in output and "Traceback" not in output, output
        assert longest_gap(when for when, _ in self._lines) < LONGEST_SILENCE
        return self.said()


def start_ray(host, *options):
    host.start_daemon(BIN / "ray", "start", "--object-store-memory=100000000", *options)


def start_head(host, address, cpus=0):
    options = f"--node-ip-address={address}", f"--num-cpus={cpus}", "--include-dashboard=false"
    start_ray(host, "--head", *options)


def join(host):
    start_ray(host, "--address=head:6379", f"--node-ip-address={host.address}", "--num-cpus=1")


@pytest.fixture
def hosts(network):
    return [network.add_host(name) for name in ("head", "faulty", "healthy")]


@pytest.fixture
def sweep(hosts, workload, local):
    """A sweep that is under way on both workers."""
    head, faulty, healthy = hosts
    start_head(head, head.address)
    join(faulty)
    join(healthy)
    sweep = Sweep(head)
    workload.await_work_on(faulty, healthy, process=sweep.process)
    return sweep


@pytest.mark.parametrize("fault", ["lost_link", "frozen_node"])
def test_a_lost_nodes_task_runs_again_while_the_other_node_keeps_working(
    fault, hosts, sweep, workload, local
):
    _, faulty, healthy = hosts
    held = workload.hold(faulty)
    if fault == "lost_link":
        faulty.set_link("down")
    else:
        faulty.freeze(faulty.processes())
    repeat = workload.await_repeat(held, sweep.process)
    sweep.await_words("Lost node")  # Ray may have failed the task before the node is given up.
    workload.hurry()
    said = sweep.finish()

    assert repeat.host == "healthy" and repeat.time - held.time < LONGEST_STALL
    assert longest_gap(start.time for start in workload.starts(healthy)) < LONGEST_IDLE
    lost = f"Lost node faulty ({faulty.address}). Its tasks run again, and the sweep carries on."
    assert said.count(lost) == 1 and "node healthy" not in said.lower()
    workload.assert_same_rows(local)


def test_both_workers_work_again_after_the_head_was_cut_off(hosts, sweep, workload, local):
    head, faulty, healthy = hosts
    head.set_link("down")
    time.sleep(30)
    head.set_link("up")
    workload.await_work_on(faulty, healthy, process=sweep.process)
    workload.hurry()
    said = sweep.finish()

    for host in (faulty, healthy):
        assert longest_gap(start.time for start in workload.starts(host)) < LONGEST_STALL
        assert f"Node {host.name} ({host.address}) answers now" in said
    assert "Lost node" not in said
    workload.assert_same_rows(local)


def test_a_frozen_process_is_replaced_long_before_the_time_limit(hosts, sweep, workload, local):
    _, faulty, _ = hosts
    held = workload.hold(faulty)
    faulty.freeze([held.pid])
    workload.release(faulty)
    repeat = workload.await_repeat(held, sweep.process)
    workload.await_work_on(faulty, process=sweep.process)
    workload.hurry()

    said = sweep.finish()
    assert "has not answered for a minute, so it is replaced" in said and "Lost node" not in said
    assert repeat.time - held.time < LONGEST_STALL
    assert held.pid not in faulty.processes()
    workload.assert_same_rows(local)


def test_a_cell_of_three_minutes_runs_once_and_no_node_is_blamed(sweep, workload, local):
    folder = workload.project.folder
    workload.project.write("seconds", "185").rename(folder / "long-cell")
    wait_for((folder / "long-cell-taken").exists, sweep.process)
    workload.hurry()
    time.sleep(100)
    said = sweep.finish()

    assert (folder / "long-cell-done").exists()
    assert "waiting for" in said and "node" not in said.lower()
    workload.assert_same_rows(local)


def test_a_head_that_advertises_a_loopback_address_is_named_as_the_cause(hosts, workload):
    head, faulty, _ = hosts
    start_head(head, "127.0.1.1")
    join(faulty)
    said = Sweep(head).finish(status=1)
    assert f"faulty ({faulty.address}) cannot reach the driver at 127.0.1.1" in said
    assert "--node-ip-address" in said


def test_a_head_with_a_cpu_does_the_work_that_no_other_node_can_reach(hosts, workload, local):
    head, faulty, _ = hosts
    start_head(head, "127.0.1.1", cpus=1)
    join(faulty)
    sweep = Sweep(head)
    sweep.await_words("The sweep carries on without")
    workload.hurry()

    assert "cannot reach the driver at 127.0.1.1" in sweep.finish()
    workload.assert_same_rows(local)


def test_a_node_whose_workers_cannot_start_does_not_end_the_sweep(hosts, workload, local):
    head, faulty, healthy = hosts
    faulty.customise_python(NO_WORKERS)
    start_head(head, head.address)
    join(faulty)
    join(healthy)
    sweep = Sweep(head)
    sweep.await_words(f"workers have not started on node faulty ({faulty.address})")
    workload.hurry()

    sweep.finish()
    workload.assert_same_rows(local)
