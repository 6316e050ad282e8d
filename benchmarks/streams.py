"""Time online algorithms on Uber's pickups, on one core.

A run is timed up to its cost: predictions, decisions and ledger. `streams` also counts the time to
index the demands. `advice` does not, since indexing would be most of Meyerson's time.
"""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from algorithms.instances.instance import History, Instance
from algorithms.offline.solve import solve
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.follow import Follow
from algorithms.online.rules.fotakis import Fotakis
from algorithms.online.rules.meyerson import Meyerson
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.take_heed import TakeHeed
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.predictors.previous import Previous
from benchmarks.bench import Bench
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from orchestrator.data.fetch.public import load_public
from orchestrator.data.settings import DataSettings

PICKUPS_ON_APRIL_1 = 14_546
PICKUPS_ON_APRIL_2 = 17_474
SHORT_STREAM_REQUESTS = 20_000
LONG_STREAM_REQUESTS = 200_000


def streams(bench: Bench) -> None:
    print_heading(
        "Pickups from 2 April on as one stream, with 1 April as advice",
        [
            "f",
            "algorithm",
            f"{SHORT_STREAM_REQUESTS:,} requests",
            f"{LONG_STREAM_REQUESTS:,} requests",
            "longer",
        ],
    )
    for cost, pickups in _pickups_by_facility_cost(bench, LONG_STREAM_REQUESTS).items():
        for algorithm in (Fotakis, Paced, Advised):
            short = _best_seconds(algorithm, pickups, SHORT_STREAM_REQUESTS, index_first=False)
            long = _best_seconds(algorithm, pickups, LONG_STREAM_REQUESTS, index_first=False)
            print_row(
                f"{cost} km",
                algorithm.name,
                format_seconds(short),
                format_seconds(long),
                format_ratio(long / short),
            )


def advice(bench: Bench) -> None:
    print_heading(
        "The pickups of 2 April, with 1 April as advice",
        ["f", "algorithm", "for each request", "against Meyerson"],
    )
    for cost, pickups in _pickups_by_facility_cost(bench, PICKUPS_ON_APRIL_2).items():
        seconds_per_request = {}
        for algorithm in (Meyerson, Follow, TakeHeed, Paced, Advised):
            seconds = _best_seconds(algorithm, pickups, PICKUPS_ON_APRIL_2, index_first=True)
            seconds_per_request[algorithm.name] = seconds / PICKUPS_ON_APRIL_2
        for name, seconds in seconds_per_request.items():
            against_meyerson = seconds / seconds_per_request[Meyerson.name]
            print_row(f"{cost} km", name, format_seconds(seconds), format_ratio(against_meyerson))


def _pickups_by_facility_cost(bench: Bench, count: int) -> dict[int, Instance]:
    """Make instances of the first `count` pickups after 1 April, with that day as history."""
    settings = DataSettings(rows=PICKUPS_ON_APRIL_1 + count)
    data = load_public("uber", settings, bench.data_dir, bench.offline)
    assert data.sorted_order is not None
    instances = {}
    for cost in (10, 100):
        all_pickups = replace(data.instance, facility_cost=float(cost))
        first_day = all_pickups.take(data.sorted_order[:PICKUPS_ON_APRIL_1])
        later = all_pickups.take(data.sorted_order[PICKUPS_ON_APRIL_1:])
        centers = first_day.demands[solve(first_day, "bracket").centers]
        history = History(demands=first_day.demands, weights=None, centers=(centers,))
        instances[cost] = replace(later, history=history)
    return instances


def _best_seconds(algorithm: Any, pickups: Instance, count: int, index_first: bool) -> float:
    """Return the least processor time of three runs on `count` pickups. The runs share nothing.

    With `index_first`, the demands are indexed before the clock starts.
    """

    def time_one_run() -> float:
        instance = pickups.take(slice(count))
        rng = np.random.default_rng(0)
        if index_first:
            _ = instance.demand_index
        started = time.process_time()
        if algorithm.uses_predictions:
            predictor_output = run_predictor(Previous(), instance, rng)
        else:
            predictor_output = PredictorOutput(instance)
        Trial(predictor_output, rng.random(count), lambda: rng).run(algorithm)
        return time.process_time() - started

    return min(time_one_run() for _ in range(3))
