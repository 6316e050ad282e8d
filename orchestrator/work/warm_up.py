"""Compile or load the kernels that a job needs, before its clock starts."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from algorithms.instances.instance import History, Instance
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import solve
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.spaces.catalog import METRICS
from orchestrator.work.variant import Variant

DEMANDS = 20

_done: set[tuple[object, ...]] = set()


@cache
def warm_up() -> None:
    """What nearly every sweep needs."""
    rehearse_solving(Instance(METRICS["euclidean"], np.eye(3), 2.0))


def rehearse_solving(instance: Instance) -> None:
    if _is_new(instance, None):
        few = instance.take(slice(3))
        for solver in ("bracket", "highs"):
            anywhere_cost(few, solve(few, solver).best_centers)


def rehearse(instance: Instance, variants: list[Variant]) -> None:
    """Run the built-in ones on the first few demands. The cells will report any fault."""
    for variant in variants:
        if variant.sides:
            rehearse(instance, list(variant.sides))
        if variant.is_built_in and _is_new(instance, variant.component.name):
            few, rng = instance.take(slice(DEMANDS)), np.random.default_rng(0)
            advice = few.distinct_centers[:1]
            few = replace(few, history=History(few.demands, few.weights, advice))
            with suppress(Exception):
                if variant.component.kind == "predictor":
                    _ = run_predictor(variant(), few, rng).etas
                else:
                    coins = rng.random(len(few.demands))
                    Trial(PredictorOutput(few, None, advice), coins, np.random.default_rng).run(
                        variant.factory
                    )


def _is_new(instance: Instance, name: str | None) -> bool:
    kind = type(instance.space), instance.sites is None, name
    is_new = kind not in _done
    _done.add(kind)
    return is_new
