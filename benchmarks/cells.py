"""Time a PredOFL cell, with its predictions, errors and ledger, on one core."""

from itertools import product

import numpy as np

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance
from algorithms.random_streams import Purpose, stream
from benchmarks import baseline
from benchmarks.bench import BATCH_SIZES, Bench, require_equal
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from benchmarks.timing import timed
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.registry import load_registry
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import ArrivalOrder
from orchestrator.work.optimum_job import OptimumJob
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

ALPHAS = [0.1, 0.5, 0.9]
SAMPLED_PREDICTORS = [
    {"name": "alpha", "alpha": ALPHAS},
    {"name": "gaussian", "alpha": ALPHAS, "std": [0.1, 0.3, 0.5]},
    {"name": "reflect", "alpha": ALPHAS},
]
"""The paper's predictors, at three of its eleven values of alpha."""

SEED_COUNT = 10
"""How many seeds predofl runs for each predictor. The baseline runs only the first."""


def cells(bench: Bench) -> None:
    registry = load_registry()
    predictors = []
    for entry in SAMPLED_PREDICTORS:
        predictors += variants_of(entry, "predictor", registry, where="")
    algorithms = variants_of("predofl", "algorithm", registry, where="")
    print_heading(
        f"A PredOFL cell, for each request, over {len(predictors)} of the paper's 55 predictors",
        ["data set", "protocol", "baseline", "predofl", "faster"],
    )
    for name, protocol in product(BATCH_SIZES, ["batch", "stream"]):
        job = CellsJob(
            scenario=_solved_scenario(bench, name, protocol),
            cells=_cells_of(predictor=0, seed_count=1),
            predictors=dict(enumerate(predictors)),
            algorithms=algorithms,
            time_limit=3600,
        )
        _compare_with_baseline(bench, name, protocol, job)


def _compare_with_baseline(bench: Bench, name: str, protocol: str, job: CellsJob) -> None:
    """Time both sides on each of the job's predictors, check that they agree, and print a row."""
    dataset = bench.datasets[name]
    # This first run builds the instances' index, which cells share as they do in a sweep.
    job.with_cells(job.cells).run(dataset)
    our_seconds = 0.0
    baseline_seconds = 0.0
    for index, predictor in job.predictors.items():
        ours = timed(job.with_cells(_cells_of(index, SEED_COUNT)).run, dataset)
        outcome = ours.result
        our_seconds += ours.seconds / outcome.attempted

        instances = PreparedScenario.of(job.scenario, dataset).instances
        theirs = timed(_baseline_cost_and_error, instances, predictor)
        baseline_cost, baseline_error = theirs.result
        baseline_seconds += theirs.seconds

        assert outcome.rows is not None and not outcome.failures
        row = outcome.rows.to_pylist()[0]
        our_cost = job.scenario.facility_cost * row["facilities"] + row["assignment_cost"]
        require_equal(our_cost, baseline_cost, f"the cost of {predictor} on {name}")
        require_equal(row["eta_1"], baseline_error, f"the error of {predictor} on {name}")

    bench.baseline_cell_seconds[name, protocol] = baseline_seconds / len(job.predictors)
    requests = len(job.predictors) * len(dataset)
    print_row(
        name,
        protocol,
        format_seconds(baseline_seconds / requests),
        format_seconds(our_seconds / requests),
        format_ratio(baseline_seconds / our_seconds),
    )


def _cells_of(predictor: int, seed_count: int) -> Ints:
    """Return a predictor's cells as a job takes them: rows of predictor, seed and algorithm."""
    return np.array([(predictor, seed, 0) for seed in range(seed_count)])


def _solved_scenario(bench: Bench, name: str, protocol: str) -> Scenario:
    dataset = bench.datasets[name]
    cost = bench.facility_costs[name]
    batch_size = BATCH_SIZES[name]
    centers = []
    for start in range(0, len(dataset), batch_size):
        job = OptimumJob(
            arrival=ArrivalOrder(),
            start=start,
            stop=start + batch_size,
            facility_cost=cost,
            solver="highs",
        )
        if rows := job.run(dataset, map).rows:
            centers.append(rows["centers"][0].as_py())
    return Scenario(
        arrival=ArrivalOrder(),
        facility_cost=cost,
        cuts=np.arange(0, len(dataset) + 1, batch_size),
        history=0,
        restarts=protocol == "batch",
        centers=centers,
    )


def _baseline_cost_and_error(instances: list[Instance], predictor: Variant) -> tuple[float, float]:
    """Run the baseline with the random numbers of seed 0, and return its cost and eta_1."""
    coins = stream(0, Purpose.COINS)
    noise = stream(0, Purpose.PREDICTIONS)
    alpha = float(predictor.parameters.get("alpha", 0))
    std = float(predictor.parameters.get("std", 0))
    cost = 0.0
    eta_1 = 0.0
    for instance in instances:
        demands = instance.demands
        centers = instance.centers
        assert centers is not None
        predictions = baseline.predict(
            name=predictor.component.name,
            alpha=alpha,
            std=std,
            demands=demands,
            centers=centers,
            rng=noise,
        )
        cost += baseline.predofl(
            demands, predictions, coins.random(len(demands)), instance.facility_cost
        )
        eta_1 += np.linalg.norm(predictions - centers, axis=1).sum()
    return cost, eta_1
