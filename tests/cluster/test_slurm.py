"""deploy/slurm.sbatch and `srun predofl sweep` on real SLURM."""

import time

import pytest

from tests.cluster.slurm import SWEEP, Slurm
from tests.cluster.workload import SEEDS
from tests.orchestrator.commands import BIN, finish, wait_for

MEMORY = "--mem-per-cpu=2G"
KILL_WAIT = 30
"""SLURM kills a job that is still there this many seconds after its SIGTERM."""


@pytest.fixture
def slurm(network):
    return Slurm(network)


def assert_clean_success(slurm, job):
    state, log = slurm.finish(job)
    assert state == "COMPLETED", log
    assert log.splitlines()[-1].startswith("Tables:"), log
    assert "error" not in log.lower() and log.lower().count("ray") == 1, log
    return log


def test_a_plain_job_with_mem_on_debians_host_names_works_on_both_nodes_and_leaves_nothing(
    slurm, workload, local
):
    for node in slurm.nodes:
        node.name_itself_as_debian_does()
    job = slurm.submit("--mem=2G")
    workload.await_work_on(*slurm.nodes)
    workload.hurry()

    assert_clean_success(slurm, job)
    slurm.assert_nothing_is_left()
    workload.assert_same_rows(local)


@pytest.mark.parametrize("ending", ["scancel", "time_limit"])
def test_a_stopped_job_saves_leaves_nothing_and_carries_on_when_submitted_again(
    ending, slurm, workload, local
):
    job = slurm.submit(MEMORY)
    workload.await_work_on(*slurm.nodes)
    wait_for(workload.project.parts)
    if ending == "scancel":
        slurm.ask("scancel", job)
    else:
        slurm.ask("scontrol", "update", f"JobId={job}", "TimeLimit=1")
    wait_for(lambda: slurm.state(job) != "RUNNING")
    stopped_at = time.monotonic()
    state, log = slurm.finish(job)

    assert time.monotonic() - stopped_at < KILL_WAIT - 2
    assert state == {"scancel": "CANCELLED", "time_limit": "TIMEOUT"}[ending]
    assert "Stopped by SIGTERM. What was done is stored, and the same command carries on." in log
    assert "Traceback" not in log and "SIGTERM received" not in log
    slurm.assert_nothing_is_left()
    stored = len(workload.project.table())
    assert 0 < stored < 2 * SEEDS

    workload.hurry()
    assert f"cells: {stored:,} cached" in assert_clean_success(slurm, slurm.submit(MEMORY))
    slurm.assert_nothing_is_left()
    workload.assert_same_rows(local)


def test_a_job_that_ends_spares_another_on_the_same_nodes(slurm, workload, local):
    first, second = slurm.submit(MEMORY, out="first"), slurm.submit(MEMORY, out="second")
    wait_for(lambda: len({(start.host, start.pid) for start in workload.starts()}) >= 4)
    slurm.ask("scancel", first)
    slurm.finish(first)
    workload.await_work_on(*slurm.nodes)
    workload.hurry()

    assert "Lost node" not in assert_clean_success(slurm, second)
    slurm.assert_nothing_is_left()
    workload.assert_same_rows(local, out="second")


def test_a_job_finishes_its_sweep_without_a_node_that_drops_off_the_network(slurm, workload, local):
    job = slurm.submit(MEMORY)
    workload.await_work_on(*slurm.nodes)
    workload.hold(slurm.nodes[1])
    slurm.nodes[1].set_link("down")
    log = workload.project.folder / f"slurm-{job}.out"
    wait_for(lambda: "Lost node node2" in log.read_text())
    workload.hurry()
    wait_for(lambda: slurm.state(job) != "RUNNING")

    assert "Tables:" in log.read_text()
    workload.assert_same_rows(local)


def test_a_job_with_a_bad_spec_fails_with_the_sweeps_message_and_leaves_nothing(slurm, workload):
    workload.project.write("spec.toml", "seds = 1")
    job = slurm.submit(MEMORY)
    state, log = slurm.finish(job)
    assert state == "FAILED" and "did you mean seeds?" in log
    slurm.assert_nothing_is_left()


def test_a_sweep_under_srun_keeps_to_its_one_cpu(slurm, workload, local):
    allocation = "--nodelist=node1", "--ntasks=1", "--cpus-per-task=1", "--mem=2G"
    sweep = slurm.login.start(
        *allocation, BIN / "predofl", "sweep", *SWEEP, "--out", "out", program="srun"
    )
    for _ in range(3):
        workload.await_work_on(slurm.nodes[0], process=sweep)
    workload.hurry()
    finish(sweep)

    assert len({start.pid for start in workload.starts()}) == 1
    slurm.assert_nothing_is_left()
    workload.assert_same_rows(local)
