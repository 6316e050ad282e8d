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
    with ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        undo.callback(logging.setLogRecordFactory, logging.getLogRecordFactory())
        undo.callback(_set_environment, dict(os.environ))
        undo.callback(_set_file_limit, resource.getrlimit(resource.RLIMIT_NOFILE))
        if not faulthandler.is_enabled():
            undo.callback(faulthandler.disable)
        if "ray" in sys.modules:
            logger = logging.getLogger("ray")
            undo.callback(logger.setLevel, logger.level)
        else:
            undo.callback(logging.getLogger("ray").setLevel, logging.INFO)  # As `import ray` does.
        if _is_main_thread() and (handler := signal.getsignal(signal.SIGTERM)) is not None:
            undo.callback(signal.signal, signal.SIGTERM, handler)
        yield


@contextmanager
def signals_heeded() -> Iterator[None]:
    """For `ray.init`, which a signal can deadlock: a first one is held back until the end.

    Afterwards the caller's handlers are in force, and not Ray's, which report SIGTERM as a crash.
    If the caller has none for SIGTERM, the signal ends the process in an orderly way.
    """
    if not _is_main_thread():
        yield
        return
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    if usual[signal.SIGTERM] in (None, signal.SIG_DFL):
        usual[signal.SIGTERM] = lambda number, _: sys.exit(128 + number)
    held: list[int] = []

    def hold(number: int, _: object) -> None:
        held.append(number)
        signal.signal(number, usual[signal.Signals(number)])

    for number, handler in usual.items():
        if callable(handler):
            signal.signal(number, hold)
    try:
        with without_rays_signal_handlers():
            yield
    finally:
        for number, handler in usual.items():
            if handler is not None:
                signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _set_environment(variables: dict[str, str]) -> None:
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    os.environ.update(variables.items() - os.environ.items())


def _set_file_limit(limits: tuple[int, int]) -> None:
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
