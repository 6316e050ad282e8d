"""Measure what `predofl worst` finds with its default effort, and how long that takes."""

from typing import NamedTuple

import polars as pl

from benchmarks.bench import Bench
from benchmarks.command import run_predofl
from benchmarks.output import format_seconds, print_heading, print_row
from orchestrator.errors import WorkError

REQUESTS = 1_000


class Target(NamedTuple):
    arguments: list[str]
    to_reach: float | None = None
    proved_bound: float | None = None


TARGETS = [
    Target(["paced"], to_reach=10.5),
    Target(["fotakis"], to_reach=5),
    Target(["meyerson"], to_reach=4),
    Target(["predofl", "--predictions", "perfect"], to_reach=1.7, proved_bound=2),
    Target(["follow"], to_reach=100),
    Target(["meyerson", "--order", "random"], proved_bound=4),
    Target(["scaled-meyerson(q=0.5)", "--order", "random"], proved_bound=3),
]


def worst(bench: Bench) -> None:
    print_heading(
        f"predofl worst with {REQUESTS:,} requests and its default effort",
        ["search", "worst found", "95% interval", "to reach", "proved bound", "time"],
    )
    missed = []
    for index, target in enumerate(TARGETS):
        out = bench.scratch / f"worst-{index}"
        run = run_predofl("worst", *target.arguments, "--requests", REQUESTS, "--out", out)
        table = pl.read_parquet(out / "worst.parquet")
        ratio, low, high = table.select("ratio", "ratio_low", "ratio_high").row(0)
        search = " ".join(target.arguments)
        print_row(
            f"`{search}`",
            f"{ratio:,.3f}",
            f"{low:.3f} to {high:.3f}" if low < high else "",
            str(target.to_reach or ""),
            str(target.proved_bound or ""),
            format_seconds(run.seconds),
        )
        if target.to_reach and ratio < target.to_reach:
            missed.append(f"{search} stays under {target.to_reach}")
        if target.proved_bound and low > target.proved_bound:
            missed.append(f"{search} passes the proved bound of {target.proved_bound}")
    if missed:
        raise WorkError("; ".join(missed))
