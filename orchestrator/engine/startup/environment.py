"""The process environment in which Ray starts or connects."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from unittest.mock import patch

ONE_THREAD = dict.fromkeys(
    [
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "POLARS_MAX_THREADS",
    ],
    "1",
)
"""A task has one CPU, and Ray limits only the first of these."""

QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}

KEEPALIVE = {
    "RAY_grpc_client_keepalive_time_ms": "61000",
    "RAY_grpc_client_keepalive_timeout_ms": "20000",
}
"""With these, Ray checks each connection once a minute, and not once in five.

A call over a broken connection fails at the next check. Ray's servers may refuse shorter gaps.
"""

REAL_HOME = "PREDOFL_REAL_HOME"

JOB = "RAY_JOB_CONFIG_JSON_ENV_VAR"
"""Where `ray job submit` leaves the job's runtime environment for its driver."""


@contextmanager
def environment(variables: Mapping[str, str | None]) -> Iterator[None]:
    """Set variables for a while. None unsets one."""
    before = {name: os.environ.get(name) for name in variables}
    _update(variables)
    try:
        yield
    finally:
        _update(before)


@contextmanager
def working_in(folder: str) -> Iterator[None]:
    """Workers put the driver's folder and its script's first on their path, where a user's own
    algorithms.py would hide ours. This makes both seem to be `folder`."""
    with chdir(folder), patch.object(sys, "argv", [f"{folder}/predofl"]):
        yield


def _update(variables: Mapping[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
