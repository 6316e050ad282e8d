"""Count the cores that this process may keep busy."""

import os
from contextlib import suppress
from pathlib import Path

CGROUP_FOLDER = Path("/sys/fs/cgroup")
QUOTA_FILES = [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]]
"""The files of version 2, and of version 1, of Linux's control groups.

Read together, the files of one version hold two numbers: a quota of CPU time, and its period.
"""


def usable_cores() -> int:
    """Return the least of the process's affinity, container quota and SLURM allocation."""
    limits = [_affinity(), _container_quota(), _slurm_allocation()]
    return min((limit for limit in limits if limit), default=1)


def _affinity() -> int | None:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count()


def _container_quota() -> int | None:
    for names in QUOTA_FILES:
        with suppress(OSError, ValueError):  # Where there is no quota, it reads "max" or -1.
            text = " ".join((CGROUP_FOLDER / name).read_text() for name in names)
            quota, period = map(int, text.split())
            if quota > 0:
                return max(1, quota // period)
    return None


def _slurm_allocation() -> int | None:
    """Return the CPUs that SLURM has allotted, since not every SLURM cluster sets an affinity."""
    # The first variable is set only with --cpus-per-task.
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        value = os.environ.get(name, "")
        if value.isdecimal():
            return int(value)
    return None
