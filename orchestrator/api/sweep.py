"""`predofl.sweep`: run a sweep from Python."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orchestrator.api.results import Results
from orchestrator.api.sweep_pipeline import SweepPipeline
from orchestrator.console import notice
from orchestrator.engine.options import DEFAULT_TIME_LIMIT, DEFAULT_WAIT, Options
from orchestrator.engine.startup import callers_session
from orchestrator.engine.startup.ray_session import RaySession
from orchestrator.spec.load import SpecSource

_RAY_LOCK = threading.RLock()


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
    time_limit: float = DEFAULT_TIME_LIMIT,
    wait: float = DEFAULT_WAIT,
) -> Results:
    """Run every algorithm, predictor and seed of a spec on its data sets, and store the results.

    This is the command `predofl sweep`. Whatever `out` holds already is not computed again. If
    `ray.init` has been called, the sweep uses that session. Otherwise it starts its own Ray, and
    sweeps from several threads take turns.

    Args:
        spec: The name of a preset, the path of a TOML file, or a dict with the same keys. In a
            dict, a data set may have an array, a data frame or a graph as `data`, and `plugins`
            may list classes.
        out: The output folder, or an address such as "s3://bucket/prefix".
        data_dir: The folder in which the public data sets are kept. The default is the environment
            variable PREDOFL_DATA_DIR, or else "datasets".
        offline: Whether to download nothing.
        strict: Whether a public data set that is not available is an error. Otherwise it is left
            out, with a notice.
        address: The HOST:PORT of a Ray cluster to join, or "auto". The default is the environment
            variable RAY_ADDRESS, or else this machine alone.
        cpus: How many CPUs to use. The default is all of them.
        solver: The LP solver, "gurobi" or "highs". "auto" takes Gurobi where its licence allows.
        figures: Whether to write the figures and report.html as well as the tables.
        gurobi_sessions: The most Gurobi solves at once, for a licence that limits them.
        time_limit: The seconds after which one cell is stopped and counts as failed.
        wait: The seconds to wait for workers to start, and for a node with enough memory to join.

    Returns:
        The tables and figures of the sweep.

    Raises:
        InputError: If the spec, the data or an argument is wrong.
        WorkError: If a cell or an optimum failed. The rest is stored, and `Results(out)` opens it.

    Example:
        >>> import predofl
        >>> spec = {
        ...     "seeds": 3,
        ...     "algorithms": ["meyerson"],
        ...     "datasets": [{"name": "synthetic", "rows": 100}],
        ... }
        >>> results = predofl.sweep(spec, out="small", cpus=1, figures=False)
        >>> results.runs["seed"].to_list()
        [0, 1, 2]
    """
    options = Options(
        address=address,
        cpus=cpus,
        gurobi_sessions=gurobi_sessions,
        time_limit=time_limit,
        wait=wait,
    )
    with exclusive_use_of_ray(), RaySession(options) as session:
        pipeline = SweepPipeline(
            spec,
            out=out,
            data_dir=data_dir,
            offline=offline,
            strict=strict,
            solver=solver,
            options=options,
            session=session,
        )
        results = pipeline.run(figures=figures)
    pipeline.raise_failures()
    return results


@contextmanager
def exclusive_use_of_ray() -> Iterator[None]:
    """Make sweeps from several threads take turns, since a process can run only one Ray.

    A session that the caller has opened serves all threads at once.
    """
    if not _RAY_LOCK.acquire(blocking=False):
        notice("Waiting for the sweep of another thread, since a process can run only one Ray.")
        _RAY_LOCK.acquire()
    is_callers_session = callers_session.is_open()
    if is_callers_session:
        _RAY_LOCK.release()
    try:
        yield
    finally:
        if not is_callers_session:
            _RAY_LOCK.release()
