"""Measure how time and memory grow with the number of points and of cells, on generated data."""

import numpy as np

from benchmarks.bench import Bench
from benchmarks.command import run_sweep, write_spec
from benchmarks.output import format_bytes, format_ratio, format_seconds, print_heading, print_row

CORES = 2
POINTS_SPEC = 'algorithms = ["meyerson", "predofl"]\ndatasets = [{name = "p", path = "points.npy"}]'


def points(bench: Bench) -> None:
    """Sweep the paper's alpha predictor and batches, on 50 Gaussian clusters in 54 dimensions."""
    rng = np.random.default_rng(0)
    cluster_means = rng.uniform(0, 100, (50, 54))
    clustered = rng.choice(cluster_means, 200_000) + rng.normal(0, 5, (200_000, 54))
    print_heading(
        "More points, whole command", ["points", "time", "against the first", "largest process"]
    )
    first_seconds = None
    for count in (20_000, 200_000):
        np.save(bench.scratch / "points.npy", clustered[:count])
        spec = write_spec(bench, POINTS_SPEC)
        run = run_sweep(bench, spec, f"points-{count}", "--cpus", CORES, "--no-figures")
        if first_seconds is None:
            first_seconds = run.seconds
        print_row(
            f"{count:,}",
            format_seconds(run.seconds),
            format_ratio(run.seconds / first_seconds),
            format_bytes(run.largest_process_bytes),
        )


def many_cells(bench: Bench) -> None:
    """Sweep cells of only two points, whose time is all overhead."""
    print_heading(
        f"More cells, whole command on {CORES} cores",
        ["cells", "time", "for each cell", "against the first", "driver", "files"],
    )
    alphas = [i / 100 for i in range(100)]
    first_seconds = None
    for count in (100_000, 1_000_000):
        spec = write_spec(
            bench,
            f'seeds = {count // len(alphas)}\nalgorithms = ["predofl"]\n'
            'datasets = [{name = "synthetic", rows = 2}]\n'
            f'predictors = [{{name = "alpha", alpha = {alphas}}}]',
        )
        out = f"cells-{count}"
        run = run_sweep(bench, spec, out, "--cpus", CORES, "--no-figures")
        file_count = sum(path.is_file() for path in (bench.scratch / out).rglob("*"))
        if first_seconds is None:
            first_seconds = run.seconds
        print_row(
            f"{count:,}",
            format_seconds(run.seconds),
            format_seconds(run.seconds / count),
            format_ratio(run.seconds / first_seconds),
            format_bytes(run.driver_bytes),
            str(file_count),
        )
