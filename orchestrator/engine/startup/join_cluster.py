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
    JOB_CONFIG_VARIABLE,
    KEEPALIVE,
    NO_RAY_EXTRAS,
    ONE_THREAD,
    environment,
    pretend_to_run_in,
)
from orchestrator.engine.startup.ray_patches import without_rays_error_messages
from orchestrator.engine.startup.restore_process import signals_deferred
from orchestrator.errors import InputError, WorkError
from orchestrator.work.outcome import describe_error

CONNECT_TIMEOUT_SECONDS = 5
MAX_PORT = 65_535

SHORT_TIMEOUTS = {
    "RAY_py_gcs_connect_timeout_s": "10",
    "RAY_gcs_server_request_timeout_seconds": "10",
    "RAY_gcs_server_port_wait_time_s": "1",  # How many times to try.
}
"""Without these, Ray keeps trying to connect for many minutes."""

NO_CLUSTER_ADVICE = (
    "Start one with `ray start --head`, or leave out --address and RAY_ADDRESS to run on this "
    "machine"
)


@contextmanager
def cluster_ray(address: str) -> Iterator[None]:
    """Stay connected to the cluster at `address`, HOST:PORT or "auto", until the context ends."""
    if address != "auto":
        _require_reachable(address)
    variables = NO_RAY_EXTRAS | SHORT_TIMEOUTS | KEEPALIVE | {"RAY_OVERRIDE_JOB_RUNTIME_ENV": "1"}
    with environment(variables), ExitStack() as stack:
        import ray

        if address == "auto":
            address = _resolve_auto_address()
            if address != "auto":
                _require_reachable(address)
        stack.enter_context(without_rays_error_messages())
        stack.callback(ray.shutdown)
        try:
            with (
                signals_deferred(),
                tempfile.TemporaryDirectory() as empty_folder,
                pretend_to_run_in(empty_folder),
            ):
                ray.init(
                    address,
                    runtime_env=_runtime_environment(),
                    log_to_driver=False,
                    logging_level=logging.CRITICAL,
                )
        except Exception as error:
            reason = _explain_join_error(error)
            raise WorkError(f"cannot join the Ray cluster at {address}: {reason}") from None
        yield


def _runtime_environment() -> dict[str, Any]:
    """Return the runtime environment that sends predofl's code and variables to the workers.

    Under `ray job submit`, each field replaces that of the job, so it includes the job's entries.
    """
    job_config = json.loads(os.environ.get(JOB_CONFIG_VARIABLE, "{}"))
    job_environment = job_config.get("runtime_env") or {}
    packages = (
        "algorithms",
        "orchestrator",
        "predofl",
    )  # A plugin may import its types from predofl.
    package_folders = [str(PROJECT / package) for package in packages]
    return {
        "py_modules": [*package_folders, *job_environment.get("py_modules", [])],
        "excludes": ["__pycache__"],  # The job's were for its own upload, which is done.
        "env_vars": ONE_THREAD | KEEPALIVE | job_environment.get("env_vars", {}),
    }


def _resolve_auto_address() -> str:
    """Return the address that Ray would take for "auto", which may be a dead cluster's.

    If this version of Ray cannot be asked, the result is "auto".
    """
    variables: dict[str, str | None] = {}
    if os.environ.get("RAY_ADDRESS") == "local":
        variables["RAY_ADDRESS"] = None
    try:
        resolve = pkgutil.resolve_name("ray._private.services.get_ray_address_from_environment")
        with environment(variables):
            return resolve("auto", None)
    except ConnectionError:
        raise WorkError(f"no Ray cluster is running on this machine. {NO_CLUSTER_ADVICE}") from None
    except (ImportError, AttributeError, TypeError):
        return "auto"


def _require_reachable(address: str) -> None:
    """Check that `address` has the form HOST:PORT, and that something listens there."""
    host, _, port = address.rpartition(":")
    is_port_valid = port.isdecimal() and int(port) <= MAX_PORT
    if "://" in address or not host or not is_port_valid:
        raise InputError(
            f"the Ray address must be the head's HOST:PORT (often port 6379) or auto, not "
            f"{address}. From outside the cluster, use `ray job submit`"
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), CONNECT_TIMEOUT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise WorkError(
            f"cannot reach a Ray head at {address}: {reason}. {NO_CLUSTER_ADVICE}"
        ) from None


def _explain_join_error(error: Exception) -> str:
    text = describe_error(error)
    if "token" in text.lower() or "authenticat" in text.lower():
        return (
            "its authentication token is missing or wrong. Copy the head's ~/.ray/auth_token to "
            f"this machine, or set RAY_AUTH_TOKEN. Ray says: {text}"
        )
    if "version mismatch" in text.lower():
        return f"every node needs the driver's versions of Ray and Python. Ray says: {text}"
    return text
