"""A PredOFL cell with its predictions, errors and ledger, on one core."""

from itertools import product

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.random_streams import Purpose, stream
from benchmarks import baseline
from benchmarks.bench import BATCH_SIZES, Bench, heading, require_equal, row, span, timed, times
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.registry import load_registry
from orchestrator.work.cells_job import CellsJob
from orchestrator.work.dataset import ArrivalOrder
from orchestrator.work.optimum_job import OptimumJob
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

ALPHAS = [0.1, 0.5, 0.9]
SAMPLE = [
    {"name": "alpha", "alpha": ALPHAS},
    {"name": "gaussian", "alpha": ALPHAS, "std": [0.1, 0.3, 0.5]},
    {"name": "reflect", "alpha": ALPHAS},
]
"""The paper's predictors, at three of its eleven values of alpha."""

SEEDS = 10
"""The baseline runs only the first."""


def cells(bench: Bench) -> None:
    registry = load_registry()
    predictors = [v for entry in SAMPLE for v in variants_of(entry, "predictor", registry, "")]
    algorithms = variants_of("predofl", "algorithm", registry, "")
    places = np.array([(p, 0, 0) for p in range(len(predictors))])
    title = f"A PredOFL cell, for each request, over {len(places)} of the paper's 55 predictors"
    heading(title, "data set", "protocol", "baseline", "predofl", "faster")
    for name, protocol in product(BATCH_SIZES, ["batch", "stream"]):
        dataset, setting = bench.datasets[name], _setting(bench, name, protocol)
        job = CellsJob(setting, places, dict(enumerate(predictors)), algorithms, 3600)
        job.only(places[:1]).run(dataset)  # As in a sweep, cells share their instance's index.
        ours = theirs = 0.0
        for place, predictor in zip(places, predictors, strict=True):
            seconds, outcome = timed(
                job.only(np.array([(place[0], s, 0) for s in range(SEEDS)])).run, dataset
            )
            ours += seconds / outcome.attempted
            seconds, (cost, eta_1) = timed(
                _by_script, PreparedScenario.of(setting, dataset).instances, predictor
            )
            theirs += seconds
            assert outcome.rows is not None and not outcome.failures
            result = outcome.rows.to_pylist()[0]
            our_cost = setting.facility_cost * result["facilities"] + result["assignment_cost"]
            require_equal(our_cost, cost, f"the cost of {predictor} on {name}")
            require_equal(result["eta_1"], eta_1, f"the error of {predictor} on {name}")
        bench.baseline_cell[name, protocol] = theirs / len(places)
        requests = len(places) * len(dataset)
        row(name, protocol, span(theirs / requests), span(ours / requests), times(theirs / ours))


def _setting(bench: Bench, name: str, protocol: str) -> Scenario:
    dataset, cost, size = bench.datasets[name], bench.facility_costs[name], BATCH_SIZES[name]
    jobs = [
        OptimumJob(ArrivalOrder(), i, i + size, cost, "highs") for i in range(0, len(dataset), size)
    ]
    centers = [rows["centers"][0].as_py() for job in jobs if (rows := job.run(dataset, map).rows)]
    cuts = np.arange(0, len(dataset) + 1, size)
    return Scenario(ArrivalOrder(), cost, cuts, 0, protocol == "batch", centers)


def _by_script(instances: list[Instance], predictor: Variant) -> tuple[float, float]:
    coins, noise = stream(0, Purpose.COINS), stream(0, Purpose.PREDICTIONS)
    alpha, std = (float(predictor.parameters.get(name, 0)) for name in ("alpha", "std"))
    cost = eta_1 = 0.0
    for instance in instances:
        demands, centers = instance.demands, instance.centers
        assert centers is not None
        predictions = baseline.predict(
            predictor.component.name, alpha, std, demands, centers, noise
        )
        cost += baseline.predofl(
            demands, predictions, coins.random(len(demands)), instance.facility_cost
        )
        eta_1 += np.linalg.norm(predictions - centers, axis=1).sum()
    return cost, eta_1
