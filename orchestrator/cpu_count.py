"""How many cores this process may keep busy."""

import os
from contextlib import suppress
from pathlib import Path

CGROUP = Path("/sys/fs/cgroup")
QUOTA_FILES = [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]]
"""Under versions 2 and 1 of Linux's control groups. Each list holds a quota, then its period."""


def usable_cores() -> int:
    """The least of the process's affinity, its container's quota and its SLURM allocation."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [limit for limit in (cores, _quota(), _slurm_allocation()) if limit]
    return min(limits, default=1)


def _quota() -> int | None:
    for names in QUOTA_FILES:
        with suppress(OSError, ValueError):  # No quota reads "max" or -1.
            quota, period = map(int, " ".join((CGROUP / n).read_text() for n in names).split())
            if quota > 0:
                return max(1, quota // period)
    return None


def _slurm_allocation() -> int | None:
    """Not every SLURM cluster sets an affinity. The first variable needs --cpus-per-task."""
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if (value := os.environ.get(name, "")).isdecimal():
            return int(value)
    return None
