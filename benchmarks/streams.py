"""Online algorithms on Uber's pickups, on one core.

A run is timed up to its cost: predictions, decisions and ledger. A stream's time has the index of
its demands too. A request's has not, since that would take most of Meyerson's.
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
from benchmarks.bench import Bench, heading, row, span, times
from orchestrator.data.fetch.public import load_public
from orchestrator.data.settings import DataSettings

FIRST_DAY, SECOND_DAY = 14_546, 17_474
"""How many pickups there were on 1 and 2 April."""

SHORT, LONG = 20_000, 200_000


def streams(bench: Bench) -> None:
    columns = "f", "algorithm", f"{SHORT:,} requests", f"{LONG:,} requests", "longer"
    heading("Pickups from 2 April on as one stream, with 1 April as advice", *columns)
    for cost, pickups in _after_the_first_day(bench, LONG).items():
        for algorithm in (Fotakis, Paced, Advised):
            short, long = (_seconds(algorithm, pickups, count) for count in (SHORT, LONG))
            row(f"{cost} km", algorithm.name, span(short), span(long), times(long / short))


def advice(bench: Bench) -> None:
    columns = "f", "algorithm", "for each request", "against Meyerson"
    heading("The pickups of 2 April, with 1 April as advice", *columns)
    for cost, pickups in _after_the_first_day(bench, SECOND_DAY).items():
        algorithms = Meyerson, Follow, TakeHeed, Paced, Advised
        each = {a.name: _seconds(a, pickups, SECOND_DAY, True) / SECOND_DAY for a in algorithms}
        for name, seconds in each.items():
            row(f"{cost} km", name, span(seconds), times(seconds / each[Meyerson.name]))


def _after_the_first_day(bench: Bench, count: int) -> dict[int, Instance]:
    data = load_public("uber", DataSettings(rows=FIRST_DAY + count), bench.data_dir, bench.offline)
    assert data.sorted_order is not None
    instances = {}
    for cost in (10, 100):
        priced = replace(data.instance, facility_cost=float(cost))
        first, rest = map(priced.take, np.split(data.sorted_order, [FIRST_DAY]))
        centers = first.demands[solve(first, "bracket").centers]
        instances[cost] = replace(rest, history=History(first.demands, None, (centers,)))
    return instances


def _seconds(algorithm: Any, pickups: Instance, count: int, is_indexed: bool = False) -> float:
    """Of the processor's time: the best of three runs, which share nothing."""

    def once() -> float:
        instance, rng = pickups.take(slice(count)), np.random.default_rng(0)
        if is_indexed:
            _ = instance.index
        started = time.process_time()
        told = (
            run_predictor(Previous(), instance, rng)
            if algorithm.uses_predictions
            else PredictorOutput(instance)
        )
        Trial(told, rng.random(count), lambda: rng).run(algorithm)
        return time.process_time() - started

    return min(once() for _ in range(3))
