"""Wrap a plugin's predictor, so that it cannot change shared data or return bad output."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.predictors.plugin_instance import copy_for_plugin
from algorithms.spaces.interface import Space


def guard_predictor(predictor: Any) -> SimpleNamespace:
    """Return an object with the predictor's methods, which copy their input and check their output.

    Without the copy, a predictor could change the instance that other cells read.
    """

    def predict(instance: Instance, rng: np.random.Generator) -> Floats:
        predictions = predictor.predict(copy_for_plugin(instance), rng)
        return instance.space.checked(predictions, instance.demands.shape, "the predictions")

    def advise(instance: Instance, rng: np.random.Generator) -> tuple[Floats, ...]:
        advice = predictor.advise(copy_for_plugin(instance), rng)
        return checked_advice(advice, instance.space, width=instance.demands.shape[1])

    guarded = SimpleNamespace()
    if hasattr(predictor, "predict"):
        guarded.predict = predict
    if hasattr(predictor, "advise"):
        guarded.advise = advise
    return guarded


def checked_advice(advice: Any, space: Space, width: int) -> tuple[Floats, ...]:
    """Return a user's advice as sets of sites, where each site is a row of `width` numbers.

    The advice may be a list of sets or a single set. Empty sets are dropped.
    """
    if _is_single_set(advice, width):
        advice = [advice]
    sets = [sites for sites in advice if len(sites)]
    if not sets:
        raise ValueError("the advice must name at least one site")
    return tuple(space.checked(sites, (len(sites), width), "a set of advice") for sites in sets)


def _is_single_set(advice: Any, width: int) -> bool:
    """Return whether the items of `advice` are sites, and not sets of sites."""
    try:
        item_dimensions = np.ndim(advice[0]) if len(advice) else 0
    except (TypeError, KeyError):
        raise ValueError("the advice must be a list of sets of sites") from None
    if item_dimensions == 1:
        # Where a site is one number, a flat item is a set, unless it is a row of an array.
        return width > 1 or isinstance(advice, np.ndarray)
    return item_dimensions == 0
