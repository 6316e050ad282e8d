"""Exact LPs and whole-stream brackets, on one core."""

from statistics import median

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.offline.solve import Solution, solve
from algorithms.spaces.catalog import METRICS
from benchmarks.baseline import textbook_lp
from benchmarks.bench import (
    BATCH_SIZES,
    PUBLIC,
    Bench,
    best_of,
    heading,
    require_equal,
    row,
    span,
    times,
)
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.plan.half_diameter import half_diameter

SAMPLED_BATCHES = 3, 10, 17
BASELINE_SECONDS = 20.0
"""How long the baseline gets for each of the tied and clustered instances."""


def _solve(points: Floats, facility_cost: float) -> Solution:
    return solve(Instance(METRICS["euclidean"], points, facility_cost), "highs")


def lp(bench: Bench) -> None:
    heading(
        "Exact LP, with rounding and local search on our side",
        "instance",
        "baseline",
        "predofl",
        "faster",
    )
    for name, size in BATCH_SIZES.items():
        points, cost = bench.datasets[name].instance.demands, bench.facility_costs[name]
        pairs = []
        for batch in SAMPLED_BATCHES if name in PUBLIC else [0]:
            part = points[batch * size : (batch + 1) * size]
            (ours, solution), (theirs, value) = (
                best_of(_solve, part, cost),
                best_of(textbook_lp, part, cost),
            )
            require_equal(solution.lower_bound, value, f"batch {batch} of {name}")
            pairs.append((theirs, ours))
        theirs, ours = map(median, zip(*pairs, strict=True))
        bench.baseline_lp[name] = theirs
        sample = f", median of batches {str(SAMPLED_BATCHES)[1:-1]}" if name in PUBLIC else ""
        row(name + sample, span(theirs), span(ours), times(theirs / ours))

    heading(
        "Whole-stream bracket of 20,000 points", "data set", "gap", "time", "in baseline batch LPs"
    )
    for name in PUBLIC:
        seconds, found = best_of(
            _solve, bench.datasets[name].instance.demands, bench.facility_costs[name]
        )
        gap = found.upper_bound / found.lower_bound - 1
        row(name, f"{gap:.2%}", span(seconds), f"{seconds / bench.baseline_lp[name]:.2f}")


def ties(bench: Bench) -> None:
    files = [f for name in ("pr1002", "fl1400") for f in bench.data_dir.glob(f"tsplib/{name}.tsp*")]
    if not files:
        print(
            f"\nTies and clusters: skipped, since {bench.data_dir}/tsplib has no pr1002 or fl1400"
        )
        return
    datasets = {f.name.partition(".")[0]: read_data(f, DataSettings()) for f in files}
    heading(
        "Exact LP on ties and clusters",
        "instance",
        "f in diameters",
        "baseline",
        "predofl",
        "faster",
    )
    for name, dataset in datasets.items():
        points = dataset.instance.demands
        for share in (0.01, 0.1, 0.5, 5):
            cost = 2 * share * half_diameter(dataset.instance, name)
            ours, solution = best_of(_solve, points, cost)
            theirs, value = best_of(textbook_lp, points, cost, BASELINE_SECONDS)
            if value is not None:
                require_equal(solution.lower_bound, value, f"{name} at {share} diameters")
            stopped, over = ("stopped after ", "over ") if value is None else ("", "")
            row(name, str(share), stopped + span(theirs), span(ours), over + times(theirs / ours))
