"""Time whole commands on the paper's data."""

import shutil
import tempfile
from collections import defaultdict
from itertools import product
from statistics import median

from benchmarks.bench import BATCH_SIZES, Bench
from benchmarks.cells import cells
from benchmarks.command import run_predofl, run_sweep, write_spec
from benchmarks.optima import lp
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from orchestrator.api.results import Results
from orchestrator.spec.load import PRESETS

CORES = 2


def grid(bench: Bench) -> None:
    """Time the paper's grid, and compare it with an estimate of the baseline's time."""
    if not bench.baseline_batch_seconds:
        lp(bench)
    if not bench.baseline_cell_seconds:
        cells(bench)
    spec = write_spec(bench, _paper_grid_spec())
    our_seconds = median(
        run_sweep(bench, spec, f"grid-{repeat}", "--cpus", CORES, "--no-figures").seconds
        for repeat in range(3)
    )
    baseline_seconds = _baseline_seconds_on_one_core(bench, Results(bench.scratch / "grid-0"))
    baseline_seconds /= CORES
    print_heading(
        f"The paper's grid on {CORES} cores, from an empty cache",
        ["baseline, estimated", "predofl, median of 3", "faster"],
    )
    print_row(
        format_seconds(baseline_seconds),
        format_seconds(our_seconds),
        format_ratio(baseline_seconds / our_seconds),
    )


def _baseline_seconds_on_one_core(bench: Bench, results: Results) -> float:
    """Multiply the baseline's times for the sampled LPs and cells by how many the sweep has."""
    total = 0.0
    for name, seconds in bench.baseline_batch_seconds.items():
        batches = results.optima.filter(dataset=name).drop_nulls("batch")
        total += seconds * len(batches)
    for (name, protocol), seconds in bench.baseline_cell_seconds.items():
        if name == "synthetic" and protocol == "stream":
            continue  # It has one batch, so both protocols give the same cells.
        runs = results.runs.filter(dataset=name, protocol=protocol, algorithm="predofl")
        total += seconds * len(runs)
    return total


def cores(bench: Bench) -> None:
    """Measure the cells computed a second, on the paper's grid with its optima cached.

    The time of a sweep with next to no cells is subtracted, to leave out the fixed costs.
    """
    specs = {"small": _spec(seeds=1, algorithms=["meyerson"]), "full": _paper_grid_spec()}
    run_sweep(bench, write_spec(bench, specs["small"]), "cores", "--no-figures")
    times = defaultdict(list)
    cell_counts = {}
    for _, cpus, size in product(range(3), (1, CORES), specs):
        shutil.rmtree(bench.scratch / "cores/cache/cells")
        spec = write_spec(bench, specs[size])
        run = run_sweep(bench, spec, "cores", "--cpus", cpus, "--no-figures")
        times[cpus, size].append(run.seconds)
        cell_counts[size] = len(Results(bench.scratch / "cores").runs)

    print_heading(
        "Cell throughput, best of 3 in turn", ["cores", "cells a second", "against one core"]
    )
    net_cells = cell_counts["full"] - cell_counts["small"]
    net_seconds = {
        cpus: min(times[cpus, "full"]) - min(times[cpus, "small"]) for cpus in (1, CORES)
    }
    for cpus, seconds in net_seconds.items():
        print_row(str(cpus), f"{net_cells / seconds:.0f}", format_ratio(net_seconds[1] / seconds))


def paper(bench: Bench) -> None:
    """Time the steps of a sweep of the preset `paper`, and then quick commands on its results."""
    _time_sweep_steps(bench)
    _time_quick_commands(bench)


def _time_sweep_steps(bench: Bench) -> None:
    run = run_sweep(bench, spec="paper", out="paper")
    optima = Results(bench.scratch / "paper").optima
    solving_seconds = float(optima.unique("seconds")["seconds"].sum())
    planned_at = run.seconds_until("Starting Ray")
    drawing_at = run.seconds_until("Drawing")
    computed_at = max(line.seconds for line in run.stderr if line.text.startswith("optima"))
    print_heading("Where `make sweep` spends its time", ["step", "time"])
    print_row("imports, data, diameters and plan", format_seconds(planned_at))
    print_row(
        f"Ray's start, optima ({format_seconds(solving_seconds)} of one core) and cells",
        format_seconds(computed_at - planned_at),
    )
    print_row("Ray's shutdown and the tables", format_seconds(drawing_at - computed_at))
    print_row("figures and report", format_seconds(run.seconds - drawing_at))
    print_row("all", f"{format_seconds(run.seconds)}, or {run.seconds / bench.lp_seconds:.2f} LPs")


def _time_quick_commands(bench: Bench) -> None:
    folder = bench.scratch / "paper"
    commands = {
        "`--help`": lambda: run_predofl("--help"),
        "`query`": lambda: run_predofl("query", folder, "SELECT AVG(ratio) FROM runs"),
        "`sweep --dry-run`": lambda: run_sweep(bench, "paper", "paper", "--dry-run"),
        "`sweep`, fully cached": lambda: run_sweep(bench, "paper", "paper"),
    }
    print_heading("Quick commands on those results, median of 5", ["command", "time"])
    for name, run_command in commands.items():
        seconds = median(run_command().seconds for _ in range(5))
        print_row(name, format_seconds(seconds))


def compiling(bench: Bench) -> None:
    """Time a small sweep twice: with an empty cache of compiled kernels, and then a full one."""
    print_heading("`predofl sweep quick --no-figures`", ["kernels", "time"])
    kernel_cache = tempfile.mkdtemp(dir=bench.scratch)
    for state in ("cold", "cached"):
        options = ["--out", bench.scratch / state, "--solver", "highs", "--no-figures"]
        run = run_predofl("sweep", "quick", *options, NUMBA_CACHE_DIR=kernel_cache)
        print_row(state, format_seconds(run.seconds))


def _paper_grid_spec() -> str:
    preset = PRESETS["paper"].read_text()
    predictor_tables = preset[preset.index("[[predictors]]") :]
    return _spec(seeds=10, algorithms=["meyerson", "predofl"]) + predictor_tables


def _spec(seeds: int, algorithms: list[str]) -> str:
    """Return a spec of the paper's data sets and protocols, without predictors."""
    return (
        f'seeds = {seeds}\nprotocols = ["batch", "stream"]\nalgorithms = {algorithms}\n'
        f"datasets = {list(BATCH_SIZES)}\n"
    )
