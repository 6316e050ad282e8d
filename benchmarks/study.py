"""Measure what a `Study` adds to a user's own rule, in a loop that tunes the rule."""

import time
from types import SimpleNamespace

import numpy as np

from algorithms.online.running.plugin_adapter import Request
from algorithms.online.running.plugin_facilities import Facilities
from benchmarks.bench import Bench
from benchmarks.output import format_ratio, format_seconds, print_heading, print_row
from orchestrator.api.study import Study

CALLS = 50
DATASETS = [
    {"name": "synthetic", "rows": 7_000, "batch_size": 1_000, "history": 1},
    {"name": "adult", "rows": 7_000, "history": 1},
]
"""Each has 6,000 requests after its history."""

_clock = SimpleNamespace(seconds=0.0)
"""The time that was spent inside the rule."""


class Wary:
    """The tutorial's rule, which adds up the time that is spent inside it."""

    name = "wary"

    def __init__(self, reach: float = 0.25) -> None:
        self.reach = reach

    def serve(self, request: Request, facilities: Facilities) -> None:
        started = time.perf_counter()
        gap = facilities.between(request.demand, request.prediction)
        trusted = gap <= self.reach * facilities.cost
        site, eagerness = (request.prediction, 2.0) if trusted else (request.demand, 0.5)
        chance = eagerness * request.weight * facilities.distance(site) / facilities.cost
        if request.coin < chance:
            facilities.open(site)
        _clock.seconds += time.perf_counter() - started


def study(bench: Bench) -> None:
    print_heading(
        f"{CALLS} calls of study.run with the tutorial's rule, on 6,000 requests",
        ["data set", "all calls", "inside the rule", "against the rule"],
    )
    for dataset in DATASETS:
        spec = {"seeds": 1, "predictors": ["previous"], "datasets": [dataset]}
        tuned = Study(
            spec, data_dir=bench.data_dir, offline=bench.offline, strict=True, solver="highs"
        )
        tuned.run(algorithms=[Wary])  # This solves the optima, and loads the kernels.
        _clock.seconds = 0.0
        started = time.perf_counter()
        for reach in np.linspace(0.05, 1, CALLS):
            tuned.run(algorithms=[{"name": Wary, "reach": reach}])
        seconds = time.perf_counter() - started
        print_row(
            str(dataset["name"]),
            format_seconds(seconds),
            format_seconds(_clock.seconds),
            format_ratio(seconds / _clock.seconds),
        )
