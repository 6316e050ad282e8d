"""Time a dry run on a generated file as large as the whole Census file."""

from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from benchmarks.bench import Bench
from benchmarks.command import run_sweep, write_spec
from benchmarks.output import format_bytes, format_seconds, print_heading, print_row

ROWS = 2_460_000
ROWS_PER_WRITE = 123_000
SWAPPED_SHARE = 0.05
"""The share of values that come from another row."""


def dry_run(bench: Bench) -> None:
    census = bench.datasets["census"].instance.demands.astype(np.int16)
    path = bench.scratch / "large.csv"
    _write_large_file(path, census)
    spec = write_spec(bench, 'datasets = [{name = "large", path = "large.csv"}]')
    run = run_sweep(bench, spec, "large", "--dry-run")
    path.unlink()
    output_times = [line.seconds for line in run.stderr]
    longest_silence = np.diff([0, *output_times, run.seconds]).max()
    print_heading(
        f"A dry run on {ROWS:,} generated rows of {census.shape[1]} columns",
        ["time", "in LPs", "memory", "longest silence"],
    )
    print_row(
        format_seconds(run.seconds),
        f"{run.seconds / bench.lp_seconds:.2f}",
        format_bytes(run.driver_bytes),
        format_seconds(longest_silence),
    )


def _write_large_file(path: Path, sample: NDArray[np.int16]) -> None:
    """Write rows that are drawn from the sample, with a few values swapped."""
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        for start in range(0, ROWS, ROWS_PER_WRITE):
            rows, other_rows = rng.choice(sample, (2, ROWS_PER_WRITE))
            mixed = np.where(rng.random(rows.shape) < SWAPPED_SHARE, other_rows, rows)
            pl.DataFrame(mixed, orient="row").write_csv(file, include_header=start == 0)
