"""Compile or load the kernels that a job needs, before its clock starts."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from algorithms.instances.instance import History, Instance
from algorithms.offline.move_centers import anywhere_cost
from algorithms.offline.solve import solve
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.spaces.catalog import METRICS
from orchestrator.work.variant import Variant

DEMANDS_TO_SOLVE = 3
DEMANDS_TO_SERVE = 20


class _Kernels(NamedTuple):
    """What decides which compiled kernels a piece of work needs."""

    space_type: type
    has_sites: bool
    component_name: str | None
    """The algorithm or predictor that needs the kernels, or None for the offline solvers."""


_loaded: set[_Kernels] = set()


@cache
def warm_up() -> None:
    """Load the kernels that nearly every sweep needs, which are those of a Euclidean solve."""
    warm_up_solvers(Instance(METRICS["euclidean"], np.eye(3), facility_cost=2.0))


def warm_up_solvers(instance: Instance) -> None:
    """Solve the first few demands, unless this process has done so for such an instance."""
    if not _is_first_use(instance, component_name=None):
        return
    sample = instance.take(slice(DEMANDS_TO_SOLVE))
    for solver in ("bracket", "highs"):
        solution = solve(sample, solver)
        anywhere_cost(sample, solution.best_centers)


def warm_up_variants(instance: Instance, variants: list[Variant]) -> None:
    """Run each built-in algorithm and predictor on the first few demands, once in a process."""
    for variant in variants:
        if variant.sides:
            warm_up_variants(instance, list(variant.sides))
        if variant.is_built_in and _is_first_use(instance, variant.component.name):
            _run_on_sample(instance, variant)


def _run_on_sample(instance: Instance, variant: Variant) -> None:
    sample = instance.take(slice(DEMANDS_TO_SERVE))
    centers, _ = sample.distinct_centers
    center_sets = (centers,)  # These stand in for both the history's centers and the advice.
    sample = replace(sample, history=History(sample.demands, sample.weights, center_sets))
    rng = np.random.default_rng(0)
    with suppress(Exception):  # The cells themselves will report any fault.
        if variant.component.kind == "predictor":
            output = run_predictor(variant(), sample, rng)
            _ = output.etas  # Measuring the errors needs kernels too.
        else:
            coins = rng.random(len(sample.demands))
            output = PredictorOutput(sample, advice=center_sets)
            Trial(output, coins, np.random.default_rng).run(variant.factory)


def _is_first_use(instance: Instance, component_name: str | None) -> bool:
    """Return whether the kernels have yet to be loaded, and count them as loaded from now on."""
    has_sites = instance.sites is not None
    kernels = _Kernels(type(instance.space), has_sites, component_name)
    if kernels in _loaded:
        return False
    _loaded.add(kernels)
    return True
