"""Time brackets of Uber's pickups: a day in this process, and the month by the command line."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from algorithms.offline.solve import solve
from benchmarks.bench import Bench
from benchmarks.command import run_sweep, write_spec
from benchmarks.output import format_bytes, format_ratio, format_seconds, print_heading, print_row
from benchmarks.timing import best_of_three
from orchestrator.data.fetch.public import PUBLIC_DATASETS, load_public
from orchestrator.data.settings import DataSettings
from orchestrator.errors import WorkError

MONTH_ROWS = PUBLIC_DATASETS["uber"].rows
DAY_COST_KM = 100
MONTH_COSTS_KM = (1_000, 100, 10)
"""The facility costs for the month. The first is also solved on 2 cores."""


@dataclass(frozen=True)
class Bracket:
    lower_bound: float
    upper_bound: float
    centers: list[int]


@dataclass(frozen=True)
class Measurement:
    rows: int
    cost: int
    cores: int
    bracket: Bracket
    seconds: float
    peak_bytes: int = 0
    """The peak memory of the largest process, or 0 if it was not measured."""


def brackets(bench: Bench) -> None:
    print_heading(
        "Brackets of Uber's pickups",
        ["rows", "f, km", "cores", "gap", "time", "in baseline batch LPs", "largest process"],
    )
    _print_measurement(bench, _measure_first_day(bench))

    # This is a warm-up: tasks get read-only arrays, for which the kernels are compiled separately.
    _measure_sweep(bench, rows=50_000, cost=DAY_COST_KM, cores=2)
    on_one_core = []
    for cost in MONTH_COSTS_KM:
        measurement = _measure_sweep(bench, rows=MONTH_ROWS, cost=cost, cores=1)
        _print_measurement(bench, measurement)
        on_one_core.append(measurement)

    serial = on_one_core[0]
    parallel = _measure_sweep(bench, rows=MONTH_ROWS, cost=serial.cost, cores=2)
    _print_measurement(bench, parallel)
    if serial.bracket != parallel.bracket:
        raise WorkError("the month's bracket on 2 cores differs from that on 1")
    speedup = format_ratio(serial.seconds / parallel.seconds)
    print(f"\nOn 2 cores it is the same bracket, {speedup} as fast.")


def _measure_first_day(bench: Bench) -> Measurement:
    data = load_public("uber", DataSettings(metric="haversine"), bench.data_dir, bench.offline)
    assert data.times is not None
    day = data.instance.take(np.flatnonzero(data.times < np.datetime64("2014-04-02")))
    day = replace(day, facility_cost=DAY_COST_KM)
    solve(day)  # This loads the kernels.
    best = best_of_three(solve, day)
    solution = best.result
    return Measurement(
        rows=len(day.demands),
        cost=DAY_COST_KM,
        cores=1,
        bracket=Bracket(solution.lower_bound, solution.upper_bound, solution.centers.tolist()),
        seconds=best.seconds,
    )


def _measure_sweep(bench: Bench, rows: int, cost: int, cores: int) -> Measurement:
    """Run a sweep of one batch and one cell. The time is that of its optimum alone."""
    settings = f"rows = {rows}, batch_size = {rows}, facility_cost = {cost}"
    text = f'seeds = 1\nalgorithms = ["meyerson"]\ndatasets = [{{name = "uber", {settings}}}]'
    out = f"bracket-{rows}-{cost}-{cores}"
    run = run_sweep(bench, write_spec(bench, text), out, "--cpus", cores, "--no-figures")
    optimum = pl.read_parquet(bench.scratch / out / "optima.parquet").row(0, named=True)
    return Measurement(
        rows=rows,
        cost=cost,
        cores=cores,
        bracket=Bracket(optimum["lower_bound"], optimum["upper_bound"], optimum["centers"]),
        seconds=optimum["seconds"],
        peak_bytes=run.largest_process_bytes,
    )


def _print_measurement(bench: Bench, measurement: Measurement) -> None:
    gap = measurement.bracket.upper_bound / measurement.bracket.lower_bound - 1
    print_row(
        f"{measurement.rows:,}",
        f"{measurement.cost:,}",
        str(measurement.cores),
        f"{gap:.2%}",
        format_seconds(measurement.seconds),
        f"{measurement.seconds / bench.lp_seconds:.3g}",
        format_bytes(measurement.peak_bytes),
    )
