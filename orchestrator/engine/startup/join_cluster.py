"""Join a running Ray cluster, and send it the driver's own code."""

import json
import logging
import os
import pkgutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from algorithms.code_version import PROJECT
from orchestrator.engine.startup.environment import (
    JOB,
    KEEPALIVE,
    ONE_THREAD,
    QUIET,
    environment,
    working_in,
)
from orchestrator.engine.startup.ray_patches import without_raw_messages
from orchestrator.engine.startup.restore_process import signals_heeded
from orchestrator.errors import InputError, WorkError
from orchestrator.work.outcome import cause

SECONDS_TO_CONNECT = 5

PROMPT = {
    "RAY_py_gcs_connect_timeout_s": "10",
    "RAY_gcs_server_request_timeout_seconds": "10",
    "RAY_gcs_server_port_wait_time_s": "1",  # How many times to try.
}
"""By default Ray keeps trying for many minutes."""

ADVICE = (
    "Start one with `ray start --head`, or leave out --address and RAY_ADDRESS to run on this "
    "machine"
)


@contextmanager
def cluster_ray(address: str) -> Iterator[None]:
    if address != "auto":
        _knock(address)
    settings = QUIET | PROMPT | KEEPALIVE | {"RAY_OVERRIDE_JOB_RUNTIME_ENV": "1"}
    with environment(settings), ExitStack() as stack:
        import ray

        if address == "auto" and (address := _find_head()) != "auto":
            _knock(address)
        stack.enter_context(without_raw_messages())
        stack.callback(ray.shutdown)
        try:
            with signals_heeded(), tempfile.TemporaryDirectory() as empty, working_in(empty):
                ray.init(
                    address,
                    runtime_env=_runtime_environment(),
                    log_to_driver=False,
                    logging_level=logging.CRITICAL,
                )
        except Exception as error:
            raise WorkError(f"cannot join the Ray cluster at {address}: {_why(error)}") from None
        yield


def _runtime_environment() -> dict[str, Any]:
    """Each field replaces that of a submitted job, so it has the job's own entries as well."""
    job = json.loads(os.environ.get(JOB, "{}")).get("runtime_env") or {}
    code = [str(PROJECT / package) for package in ("algorithms", "orchestrator")]
    return {
        "py_modules": [*code, *job.get("py_modules", [])],
        "excludes": ["__pycache__"],  # The job's were for its own upload, which is done.
        "env_vars": ONE_THREAD | KEEPALIVE | job.get("env_vars", {}),
    }


def _find_head() -> str:
    """The address that Ray would take for "auto", which may be that of a cluster long dead."""
    try:
        find = pkgutil.resolve_name("ray._private.services.get_ray_address_from_environment")
        with environment({"RAY_ADDRESS": None} if os.environ.get("RAY_ADDRESS") == "local" else {}):
            return find("auto", None)
    except ConnectionError:
        raise WorkError(f"no Ray cluster is running on this machine. {ADVICE}") from None
    except (ImportError, AttributeError, TypeError):
        return "auto"


def _knock(address: str) -> None:
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or int(port) > 65_535:
        raise InputError(
            f"the Ray address must be the head's HOST:PORT (often port 6379) or auto, not "
            f"{address}. From outside the cluster, use `ray job submit`"
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), SECONDS_TO_CONNECT).close()
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise WorkError(f"cannot reach a Ray head at {address}: {reason}. {ADVICE}") from None


def _why(error: Exception) -> str:
    text = cause(error)
    if "token" in text.lower() or "authenticat" in text.lower():
        return (
            "its authentication token is missing or wrong. Copy the head's ~/.ray/auth_token to "
            f"this machine, or set RAY_AUTH_TOKEN. Ray says: {text}"
        )
    if "version mismatch" in text.lower():
        return f"every node needs the driver's versions of Ray and Python. Ray says: {text}"
    return text
