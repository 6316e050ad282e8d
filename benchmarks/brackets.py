"""Brackets of Uber's pickups: a day in this process, and the month through the command line."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from algorithms.offline.solve import solve
from benchmarks.bench import Bench, best_of, heading, row, size, span, times
from benchmarks.command import sweep, write_spec
from orchestrator.data.fetch.public import PUBLIC, load_public
from orchestrator.data.settings import DataSettings
from orchestrator.errors import WorkError

ROWS = PUBLIC["uber"].rows
DAY_COST, MONTH_COSTS = 100, (1_000, 100, 10)
"""Facility costs, in km. The first of the month's is also solved on 2 cores."""


def brackets(bench: Bench) -> None:
    columns = "gap", "time", "in baseline batch LPs", "largest process"
    heading("Brackets of Uber's pickups", "rows", "f, km", "cores", *columns)

    def report(rows: int, cost: int, cores: int, found: dict[str, Any]) -> None:
        gap, seconds = found["upper_bound"] / found["lower_bound"] - 1, found["seconds"]
        pace = span(seconds), f"{seconds / bench.lp_seconds:.3g}"
        row(f"{rows:,}", f"{cost:,}", str(cores), f"{gap:.2%}", *pace, size(found["bytes"]))

    data = load_public("uber", DataSettings(metric="haversine"), bench.data_dir, bench.offline)
    assert data.times is not None
    day = data.instance.take(np.flatnonzero(data.times < np.datetime64("2014-04-02")))
    solve(day := replace(day, facility_cost=DAY_COST))  # This loads the kernels.
    seconds, solution = best_of(solve, day)
    report(len(day.demands), DAY_COST, 1, vars(solution) | {"seconds": seconds, "bytes": 0})

    # Tasks get read-only arrays, for which the kernels are compiled apart.
    _swept(bench, 50_000, DAY_COST, 2)
    alone = {}
    for cost in MONTH_COSTS:
        alone[cost] = _swept(bench, ROWS, cost, 1)
        report(ROWS, cost, 1, alone[cost])
    one, two = alone[MONTH_COSTS[0]], _swept(bench, ROWS, MONTH_COSTS[0], 2)
    report(ROWS, MONTH_COSTS[0], 2, two)
    if any(one[name] != two[name] for name in ("lower_bound", "upper_bound", "centers")):
        raise WorkError("the month's bracket on 2 cores differs from that on 1")
    print(f"\nOn 2 cores it is the same bracket, {times(one['seconds'] / two['seconds'])} as fast.")


def _swept(bench: Bench, rows: int, cost: int, cores: int) -> dict[str, Any]:
    """The optimum of a sweep with one batch and one cell, and the sweep's peak memory."""
    settings = f"rows = {rows}, batch_size = {rows}, facility_cost = {cost}"
    text = f'seeds = 1\nalgorithms = ["meyerson"]\ndatasets = [{{name = "uber", {settings}}}]'
    out = f"bracket-{rows}-{cost}-{cores}"
    timing = sweep(bench, write_spec(bench, text), out, "--cpus", cores, "--no-figures")
    found = pl.read_parquet(bench.scratch / out / "optima.parquet").row(0, named=True)
    return found | {"bytes": timing.largest_bytes}
