"""Run a sweep from Python."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orchestrator.api.results import Results
from orchestrator.api.sweep_pipeline import Sweep
from orchestrator.console import notice
from orchestrator.engine.options import TIME_LIMIT, WAIT, Options
from orchestrator.engine.startup import callers_session as open_session
from orchestrator.engine.startup.ray_session import RaySession
from orchestrator.report.output.write_report import REPORT, already_written
from orchestrator.spec.load import SpecSource
from orchestrator.store.reader import FolderChanged, ResultsReader

_RAY_IN_USE = threading.RLock()


def sweep(
    spec: SpecSource = "paper",
    *,
    out: str | Path = "results",
    data_dir: str | Path | None = None,
    offline: bool = False,
    strict: bool = False,
    address: str | None = None,
    cpus: int | None = None,
    solver: str = "auto",
    figures: bool = True,
    gurobi_sessions: int | None = None,
    time_limit: float = TIME_LIMIT,
    wait: float = WAIT,
) -> Results:
    """As `predofl sweep`. `spec` is a preset's name, a TOML file, or a dict of the same shape.

    Raises InputError for bad input, and WorkError if any cell failed; the rest are then stored.
    """
    options = Options(address, cpus, gurobi_sessions, time_limit, wait)
    with _turn_with_ray(), RaySession(options) as session:
        prepared = Sweep(spec, out, data_dir, offline, strict, solver, options, session)
        results = finish(prepared, figures, cpus)
    prepared.raise_failures()
    return results


@contextmanager
def _turn_with_ray() -> Iterator[None]:
    """A process can have one Ray, so sweeps from several threads take turns to start theirs.

    A session that the caller has opened serves all threads at once.
    """
    if not _RAY_IN_USE.acquire(blocking=False):
        notice("Waiting for the sweep of another thread, since a process can run only one Ray.")
        _RAY_IN_USE.acquire()
    is_callers_session = open_session.is_open()
    if is_callers_session:
        _RAY_IN_USE.release()
    try:
        yield
    finally:
        if not is_callers_session:
            _RAY_IN_USE.release()


def finish(prepared: Sweep, figures: bool, cpus: int | None = None) -> Results:
    notice("; ".join(prepared.counts()))
    prepared.run()
    results = Results(prepared.folder.address)
    if figures:
        try:
            results.write_report(cpus=cpus)
        except FolderChanged:
            notice("Another sweep has written to the folder since, so the figures are left to it.")
    elif (
        REPORT in prepared.folder.names()
        and already_written(ResultsReader(prepared.folder)) is None
    ):
        command = prepared.folder.command("figures")
        notice(f"The figures and report are an earlier sweep's; {command} redraws them.")
    return results
