"""Start a private Ray, which listens on loopback only and contacts no outside address."""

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
    JOB_CONFIG_VARIABLE,
    KEEPALIVE,
    NO_RAY_EXTRAS,
    ONE_THREAD,
    REAL_HOME_VARIABLE,
    environment,
    pretend_to_run_in,
)
from orchestrator.engine.startup.ray_patches import (
    patched,
    without_rays_error_messages,
    without_unneeded_processes,
)
from orchestrator.engine.startup.restore_process import signals_deferred
from orchestrator.errors import WorkError
from orchestrator.work.outcome import describe_error

MAX_FOLDER_PATH_BYTES = 43
"""Ray keeps sockets in its folder, and their paths must be short."""

FOLDER_PREFIX = "predofl-"

LOCAL_RAY_VARIABLES = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Loopback only.
    "RAY_enable_metrics_collection": "0",
    "RAY_gcs_rpc_server_reconnect_timeout_s": "10",  # How long a worker may outlive a kill -9.
    # Otherwise `ray.init` waits for its first workers, for ever if they cannot start.
    "RAY_enable_worker_prestart": "0",
    "RAY_prestart_worker_first_driver": "0",
}

NO_RUNTIME_ENVIRONMENT = dict.fromkeys([JOB_CONFIG_VARIABLE, "RAY_RUNTIME_ENV_HOOK"])
"""These variables are unset, so that the local Ray is given no runtime environment."""


@contextmanager
def local_ray(cpus: int | None) -> Iterator[None]:
    """Run a private Ray until the context ends.

    Its token is forgotten afterwards, so that a notebook can go on to join a cluster.
    """
    with environment(NO_RAY_EXTRAS):
        import ray

    with ExitStack() as stack:
        folder = stack.enter_context(_temporary_folder_with_short_path())
        token = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
        stack.enter_context(environment(NO_RAY_EXTRAS | KEEPALIVE | LOCAL_RAY_VARIABLES | token))
        stack.enter_context(
            patched("ray._private.ray_constants.ENABLE_RAY_CLUSTER", lambda _: False)
        )
        _require_loopback(ray.util.get_node_ip_address())
        _forget_token()
        stack.callback(_forget_token)
        stack.enter_context(without_rays_error_messages())
        stack.callback(ray.shutdown)
        try:
            start_variables = ONE_THREAD | NO_RUNTIME_ENVIRONMENT | _make_temporary_home(folder)
            with (
                signals_deferred(),
                environment(start_variables),
                pretend_to_run_in(folder),
                without_unneeded_processes(),
            ):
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
            raise WorkError(f"Ray could not start: {describe_error(error)}") from None
        _require_loopback(ray.nodes()[0]["NodeManagerAddress"])
        yield


def _require_loopback(address: str) -> None:
    if not ip_address(address).is_loopback:
        raise WorkError(
            f"this version of Ray cannot be kept to loopback, and would listen on {address}. "
            "Install the one that predofl asks for, or start Ray yourself and pass --address"
        )


def _forget_token() -> None:
    """Clear Ray's cached token, which it would otherwise read only once in a process."""
    with suppress(ImportError, AttributeError):
        pkgutil.resolve_name("ray._raylet.AuthenticationTokenLoader").instance().reset_cache()


def _temporary_folder_with_short_path() -> tempfile.TemporaryDirectory[str]:
    parent = tempfile.gettempdir()
    example_name = f"/{FOLDER_PREFIX}12345678"  # `tempfile` adds eight random characters.
    if len(os.fsencode(parent)) + len(example_name) > MAX_FOLDER_PATH_BYTES:
        parent = "/tmp"
    return tempfile.TemporaryDirectory(prefix=FOLDER_PREFIX, dir=parent, ignore_cleanup_errors=True)


def _make_temporary_home(folder: str) -> dict[str, str]:
    """Set `folder` up as the home of Ray's processes, and return the variables that they need."""
    # Without this file in its home, Ray asks the clouds' metadata addresses where it runs.
    Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": folder,
        REAL_HOME_VARIABLE: os.path.expanduser("~"),  # noqa: PTH111 (a user may have no home)
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONPATH": _python_path_for_workers(),
    }


def _python_path_for_workers() -> str:
    """Return predofl's folder, the user's PYTHONPATH, and the script's folder if it is in use."""
    users_paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    paths = [str(PROJECT), *(path for path in users_paths if path)]
    script_folder = os.path.dirname(os.path.realpath(sys.argv[0]))  # noqa: PTH120
    if script_folder in sys.path:
        paths.append(script_folder)
    return os.pathsep.join(str(Path(path).absolute()) for path in paths)
