"""Leave the calling process as it was found. Importing and starting Ray change much of it."""

import faulthandler
import logging
import os
import random
import resource
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from orchestrator.engine.startup.ray_patches import without_rays_signal_handlers


@contextmanager
def left_as_found() -> Iterator[None]:
    """When the context ends, undo the changes that Ray makes to the state of the process."""
    with ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        undo.callback(logging.setLogRecordFactory, logging.getLogRecordFactory())
        undo.callback(_restore_environment, dict(os.environ))
        undo.callback(_restore_file_limit, resource.getrlimit(resource.RLIMIT_NOFILE))
        if not faulthandler.is_enabled():
            undo.callback(faulthandler.disable)
        if "ray" in sys.modules:
            logger = logging.getLogger("ray")
            undo.callback(logger.setLevel, logger.level)
        else:
            undo.callback(logging.getLogger("ray").setLevel, logging.INFO)  # As `import ray` does.
        sigterm_handler = signal.getsignal(signal.SIGTERM)
        if _is_main_thread() and sigterm_handler is not None:
            undo.callback(signal.signal, signal.SIGTERM, sigterm_handler)
        yield


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Hold back a first SIGINT or SIGTERM until the context ends, as it can deadlock `ray.init`.

    Afterwards the caller's handlers are in force, and not Ray's, which report SIGTERM as a crash.
    If the caller has none for SIGTERM, the signal ends the process in an orderly way.
    """
    if not _is_main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    if handlers[signal.SIGTERM] in (None, signal.SIG_DFL):
        handlers[signal.SIGTERM] = _exit_on_signal
    deferred: list[int] = []

    def defer(number: int, _: object) -> None:
        deferred.append(number)
        signal.signal(number, handlers[signal.Signals(number)])  # A second one is not held back.

    for number, handler in handlers.items():
        if callable(handler):
            signal.signal(number, defer)
    try:
        with without_rays_signal_handlers():
            yield
    finally:
        for number, handler in handlers.items():
            if handler is not None:
                signal.signal(number, handler)
        if deferred:
            signal.raise_signal(deferred[0])


def _exit_on_signal(number: int, _: object) -> None:
    sys.exit(128 + number)  # This is the status that a shell gives to a process ended by a signal.


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _restore_environment(variables: dict[str, str]) -> None:
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    changed = variables.items() - os.environ.items()
    os.environ.update(changed)


def _restore_file_limit(limits: tuple[int, int]) -> None:
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
