"""What the manifest records of a machine."""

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
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(":")[2].strip()
    return {"system": platform.system(), "processor": processor, "cores": os.cpu_count()}


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found
