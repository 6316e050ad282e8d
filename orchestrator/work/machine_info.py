"""Describe this machine's hardware and package versions, for the manifest."""

import os
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

PACKAGES = (
    "predofl",
    "numpy",
    "scipy",
    "numba",
    "ray",
    "gurobipy",
    "highspy",
    "polars",
    "pyarrow",
    "altair",
)


@cache
def hardware() -> dict[str, object]:
    return {"system": platform.system(), "processor": _processor(), "cores": os.cpu_count()}


@cache
def versions() -> dict[str, str]:
    installed = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            installed[package] = metadata.version(package)
    return installed


def _processor() -> str:
    """Return the processor's model where Linux gives it, and otherwise its architecture."""
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if "model name" in line:
                return line.partition(":")[2].strip()
    return platform.machine()
