"""A plugin's predictor cannot change the data that other cells read, and its output is checked."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import History, Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.interface import Space


def guarded(predictor: Any) -> SimpleNamespace:
    def predict(instance: Instance, rng: np.random.Generator) -> Floats:
        predictions = predictor.predict(_copy(instance), rng)
        return instance.space.checked(predictions, instance.demands.shape, "the predictions")

    def advise(instance: Instance, rng: np.random.Generator) -> tuple[Floats, ...]:
        advice = predictor.advise(_copy(instance), rng)
        return checked_advice(advice, instance.space, instance.demands.shape[1])

    methods = {"predict": predict, "advise": advise}
    return SimpleNamespace(**{name: f for name, f in methods.items() if hasattr(predictor, name)})


def checked_advice(advice: Any, space: Space, width: int) -> tuple[Floats, ...]:
    """One array of locations is one set."""
    try:
        depth = np.ndim(advice[0]) if len(advice) else 0
    except (TypeError, KeyError):
        raise ValueError("the advice must be a list of sets of sites") from None
    is_one_set = depth == 0 or (depth == 1 and (width > 1 or isinstance(advice, np.ndarray)))
    sets = [sites for sites in ([advice] if is_one_set else advice) if len(sites)]
    if not sets:
        raise ValueError("the advice must name at least one site")
    return tuple(space.checked(sites, (len(sites), width), "a set of advice") for sites in sets)


def _copy(instance: Instance) -> Instance:
    copy, past, sites = instance.take(np.arange(len(instance.demands))), instance.history, None
    if past:
        weights = None if past.weights is None else past.weights.copy()
        past = History(past.demands.copy(), weights, tuple(map(np.copy, past.centers)))
    if instance.sites:
        sites = Sites(instance.sites.locations.copy(), instance.sites.factors.copy())
    return replace(copy, history=past, sites=sites)
