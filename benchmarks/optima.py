"""Time exact LPs and whole-stream brackets, on one core."""

from pathlib import Path
from statistics import median

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.offline.solve import Solution, solve
from algorithms.spaces.catalog import METRICS
from benchmarks.baseline import textbook_lp
from benchmarks.bench import BATCH_SIZES, PUBLIC_DATASETS, Bench, require_equal
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from benchmarks.timing import best_of_three
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.plan.half_diameter import half_diameter

SAMPLED_BATCHES = [3, 10, 17]
MAX_BASELINE_SECONDS = 20.0
"""How long the baseline gets for each of the tied and clustered instances."""


def lp(bench: Bench) -> None:
    print_heading(
        "Exact LP, with rounding and local search on our side",
        ["instance", "baseline", "predofl", "faster"],
    )
    for name in BATCH_SIZES:
        _compare_on_batches(bench, name)

    print_heading(
        "Whole-stream bracket of 20,000 points",
        ["data set", "gap", "time", "in baseline batch LPs"],
    )
    for name in PUBLIC_DATASETS:
        points = bench.datasets[name].instance.demands
        best = best_of_three(_solve, points, bench.facility_costs[name])
        gap = best.result.upper_bound / best.result.lower_bound - 1
        in_lps = best.seconds / bench.baseline_batch_seconds[name]
        print_row(name, f"{gap:.2%}", format_seconds(best.seconds), f"{in_lps:.2f}")


def _compare_on_batches(bench: Bench, name: str) -> None:
    points = bench.datasets[name].instance.demands
    cost = bench.facility_costs[name]
    batch_size = BATCH_SIZES[name]
    if name in PUBLIC_DATASETS:
        batches = SAMPLED_BATCHES
        label = f"{name}, median of batches {', '.join(map(str, batches))}"
    else:
        batches = [0]
        label = name

    our_times = []
    baseline_times = []
    for batch in batches:
        batch_points = points[batch * batch_size : (batch + 1) * batch_size]
        ours = best_of_three(_solve, batch_points, cost)
        baseline = best_of_three(textbook_lp, batch_points, cost)
        require_equal(ours.result.lower_bound, baseline.result, f"batch {batch} of {name}")
        our_times.append(ours.seconds)
        baseline_times.append(baseline.seconds)

    our_seconds = median(our_times)
    baseline_seconds = median(baseline_times)
    bench.baseline_batch_seconds[name] = baseline_seconds
    print_row(
        label,
        format_seconds(baseline_seconds),
        format_seconds(our_seconds),
        format_ratio(baseline_seconds / our_seconds),
    )


def ties(bench: Bench) -> None:
    """Compare the LPs on two TSPLIB instances that have tied distances and clusters."""
    files: list[Path] = []
    for name in ("pr1002", "fl1400"):
        files += bench.data_dir.glob(f"tsplib/{name}.tsp*")
    if not files:
        print(
            f"\nTies and clusters: skipped, since {bench.data_dir}/tsplib has no pr1002 or fl1400"
        )
        return
    loaded = {file.name.partition(".")[0]: read_data(file, DataSettings()) for file in files}
    print_heading(
        "Exact LP on ties and clusters",
        ["instance", "f in diameters", "baseline", "predofl", "faster"],
    )
    for name, data in loaded.items():
        for cost_in_diameters in (0.01, 0.1, 0.5, 5):
            _compare_with_time_limit(name, data.instance, cost_in_diameters)


def _compare_with_time_limit(name: str, instance: Instance, cost_in_diameters: float) -> None:
    cost = 2 * cost_in_diameters * half_diameter(instance, name)
    ours = best_of_three(_solve, instance.demands, cost)
    baseline = best_of_three(textbook_lp, instance.demands, cost, MAX_BASELINE_SECONDS)
    baseline_time = format_seconds(baseline.seconds)
    speedup = format_ratio(baseline.seconds / ours.seconds)
    if baseline.result is None:
        baseline_time = f"stopped after {baseline_time}"
        speedup = f"over {speedup}"
    else:
        what = f"{name} at {cost_in_diameters} diameters"
        require_equal(ours.result.lower_bound, baseline.result, what)
    print_row(name, str(cost_in_diameters), baseline_time, format_seconds(ours.seconds), speedup)


def _solve(points: Floats, facility_cost: float) -> Solution:
    return solve(Instance(METRICS["euclidean"], points, facility_cost), "highs")
