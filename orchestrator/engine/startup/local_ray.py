"""A Ray of our own, which listens on loopback only and contacts no outside address."""

import logging
import os
import pkgutil
import secrets
import site
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from ipaddress import ip_address
from pathlib import Path

from algorithms.code_version import PROJECT
from orchestrator.cpu_count import usable_cores
from orchestrator.engine.startup.environment import (
    JOB,
    KEEPALIVE,
    ONE_THREAD,
    QUIET,
    REAL_HOME,
    environment,
    working_in,
)
from orchestrator.engine.startup.ray_patches import lean, patched, without_raw_messages
from orchestrator.engine.startup.restore_process import signals_heeded
from orchestrator.errors import WorkError
from orchestrator.work.outcome import cause

LONGEST_FOLDER = 43
"""Ray keeps sockets in its folder, and their paths must be short."""

PREFIX = "predofl-"

SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Loopback only.
    "RAY_enable_metrics_collection": "0",
    "RAY_gcs_rpc_server_reconnect_timeout_s": "10",  # How long a worker may outlive a kill -9.
    # Else `ray.init` waits for its first workers, for ever if they cannot start.
    "RAY_enable_worker_prestart": "0",
    "RAY_prestart_worker_first_driver": "0",
}

NO_RUNTIME_ENVIRONMENT = dict.fromkeys([JOB, "RAY_RUNTIME_ENV_HOOK"])


@contextmanager
def local_ray(cpus: int | None) -> Iterator[None]:
    """It forgets its token afterwards, so that a notebook can go on to join a cluster."""
    with environment(QUIET):
        import ray

    with ExitStack() as stack:
        folder = stack.enter_context(_short_folder())
        token = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
        stack.enter_context(environment(QUIET | KEEPALIVE | SETTINGS | token))
        stack.enter_context(
            patched("ray._private.ray_constants.ENABLE_RAY_CLUSTER", lambda _: False)
        )
        _require_loopback(ray.util.get_node_ip_address())
        _forget_token()
        stack.callback(_forget_token)
        stack.enter_context(without_raw_messages())
        stack.callback(ray.shutdown)
        try:
            private = environment(ONE_THREAD | NO_RUNTIME_ENVIRONMENT | _private_home(folder))
            with signals_heeded(), private, working_in(folder), lean():
                ray.init(
                    address="local",
                    num_cpus=cpus or usable_cores(),
                    num_gpus=0,
                    include_dashboard=False,
                    log_to_driver=False,
                    logging_level=logging.CRITICAL,
                    _temp_dir=folder,
                )
        except Exception as error:
            raise WorkError(f"Ray could not start: {cause(error)}") from None
        _require_loopback(ray.nodes()[0]["NodeManagerAddress"])
        yield


def _require_loopback(address: str) -> None:
    if not ip_address(address).is_loopback:
        raise WorkError(
            f"this version of Ray cannot be kept to loopback, and would listen on {address}. "
            "Install the one that predofl asks for, or start Ray yourself and pass --address"
        )


def _forget_token() -> None:
    """Ray reads its token once for each process."""
    with suppress(ImportError, AttributeError):
        pkgutil.resolve_name("ray._raylet.AuthenticationTokenLoader").instance().reset_cache()


def _short_folder() -> tempfile.TemporaryDirectory[str]:
    parent = tempfile.gettempdir()
    if len(os.fsencode(parent)) + len(f"/{PREFIX}12345678") > LONGEST_FOLDER:
        parent = "/tmp"
    return tempfile.TemporaryDirectory(prefix=PREFIX, dir=parent, ignore_cleanup_errors=True)


def _private_home(folder: str) -> dict[str, str]:
    """Without this file in its home, Ray asks the clouds' metadata addresses where it runs."""
    Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
    script = os.path.dirname(os.path.realpath(sys.argv[0]))  # noqa: PTH120
    paths = [str(PROJECT), *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    paths += {script}.intersection(sys.path)
    return {
        "HOME": folder,
        REAL_HOME: os.path.expanduser("~"),  # noqa: PTH111 (a user may have no home)
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONPATH": os.pathsep.join(str(Path(path).absolute()) for path in paths),
    }
