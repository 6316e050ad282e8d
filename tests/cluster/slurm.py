"""Real SLURM on test hosts: a controller, and two nodes of two CPUs."""

import re
import shutil

import pytest

from tests.orchestrator.commands import BIN, ROOT, wait_for

PROGRAMS = "munged", "mungekey", "slurmctld", "slurmd", "sbatch"

CONFIGURATION = """
ClusterName=predofl
SlurmctldHost=login
SlurmUser=root
AuthType=auth/munge
StateSaveLocation=/run/slurm-state
SlurmdSpoolDir=/run/slurm-%n
SlurmctldPidFile=/run/slurmctld.pid
SlurmdPidFile=/run/slurmd-%n.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd-%n.log
MailProg=/bin/true
MpiDefault=none
# These plugins need no control groups. They neither bind a task to its CPUs nor end its orphans.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node[1-2] CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
"""

SWEEP = "spec.toml", "--offline", "--no-figures"


class Slurm:
    def __init__(self, network):
        for program in PROGRAMS:
            if not shutil.which(program):
                pytest.skip(f"needs the program {program}, from Debian's slurm-wlm and munge")
        admin = network.admin
        configuration = admin.write("slurm/slurm.conf", CONFIGURATION.format(folder=admin.folder))
        admin.write("slurm/cgroup.conf", "CgroupPlugin=cgroup/v1\n")
        network.variables |= {"SLURM_CONF": str(configuration), "PREDOFL_BIN": str(BIN)}
        self.login = network.add_host("login")
        self.nodes = [network.add_host("node1"), network.add_host("node2")]

        self.login.run("/run/munge", "/run/slurm-state", program="mkdir")
        self.login.run("--create", "--keyfile=/run/munge/key", program="mungekey")
        files = [f"--{name}-file=/run/munge/{name}" for name in ("key", "log", "pid", "seed")]
        self.login.start_daemon("munged", "--force", *files)
        self.login.start_daemon("slurmctld")
        for node in self.nodes:
            node.start_daemon("slurmd")
        wait_for(lambda: self.ask("sinfo", "--noheader", "--format=%D %t") == "2 idle")
        self._files = self._list_files()

    def ask(self, program, *arguments):
        return self.login.run(*arguments, program=program).stdout.strip()

    def submit(self, *options, out="out"):
        """Submit deploy/slurm.sbatch for one CPU of each node, and return the job's id."""
        size = "--nodes=2", "--cpus-per-task=1"
        script = ROOT / "deploy/slurm.sbatch"
        return self.ask("sbatch", "--parsable", *size, *options, script, *SWEEP, "--out", out)

    def finish(self, job):
        """Wait for a job to end, and return its state and its log."""
        wait_for(lambda: self.state(job) not in ("PENDING", "RUNNING", "COMPLETING"))
        return self.state(job), (self.login.folder / f"slurm-{job}.out").read_text()

    def state(self, job):
        return re.search(r"JobState=(\w+)", self.ask("scontrol", "show", "job", job))[1]

    def assert_nothing_is_left(self):
        for node in self.nodes:
            wait_for(lambda node=node: "slurmstepd" not in node.processes().values())
            assert list(node.processes().values()) == ["slurmd"]
        assert self._list_files() == self._files

    def _list_files(self):
        return [node.run("-A", "/tmp", "/dev/shm", program="ls").stdout for node in self.nodes]
