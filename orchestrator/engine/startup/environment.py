"""The environment variables and the working folder with which Ray starts or connects."""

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
"""These keep a task to its one CPU. Ray itself sets only the first."""

NO_RAY_EXTRAS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
"""These stop Ray from sending usage statistics, adapting to `uv run` and setting GPU variables."""

KEEPALIVE = {
    "RAY_grpc_client_keepalive_time_ms": "61000",
    "RAY_grpc_client_keepalive_timeout_ms": "20000",
}
"""With these, Ray checks each connection once a minute, and not once in five.

A call over a broken connection fails at the next check. Ray's servers may refuse shorter periods.
"""

REAL_HOME_VARIABLE = "PREDOFL_REAL_HOME"
"""A local Ray starts with a temporary HOME, and this variable gives workers the real one."""

JOB_CONFIG_VARIABLE = "RAY_JOB_CONFIG_JSON_ENV_VAR"
"""`ray job submit` leaves the job's runtime environment for its driver in this variable."""


@contextmanager
def environment(variables: Mapping[str, str | None]) -> Iterator[None]:
    """Set environment variables until the context ends. A value of None unsets a variable."""
    before = {name: os.environ.get(name) for name in variables}
    _set_variables(variables)
    try:
        yield
    finally:
        _set_variables(before)


@contextmanager
def pretend_to_run_in(folder: str) -> Iterator[None]:
    """Make `folder` seem to be both the working folder and the folder of the running script.

    Ray's workers put those two folders of the driver first on their path, where a user's own
    algorithms.py would hide predofl's package.
    """
    with chdir(folder), patch.object(sys, "argv", [f"{folder}/predofl"]):
        yield


def _set_variables(variables: Mapping[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
