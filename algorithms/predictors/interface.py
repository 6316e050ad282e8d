"""What a predictor is."""

from typing import Any, Protocol

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance, center_of_each
from algorithms.online.running.trial import PredictorOutput


class Predictor(Protocol):
    """Its class has a `name`, and the arguments of the class are what a spec can sweep.

    The class may say that it `is_honest`, if it sees only the past, and that it `needs_history` or
    `needs_axes`. `is_random = False` lets seeds share its predictions. It may have a method
    `advise`, with the same arguments, which gives sets of sites; it then needs no `predict`.
    """

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        """A prediction for each demand, in the data's own coordinates."""


def run_predictor(predictor: Any, instance: Instance, rng: np.random.Generator) -> PredictorOutput:
    """One that only advises predicts the nearest advised site."""
    advice = predictor.advise(instance, rng) if hasattr(predictor, "advise") else ()
    if hasattr(predictor, "predict"):
        return PredictorOutput(instance, predictor.predict(instance, rng), advice)
    nearest = center_of_each(instance.demands, np.concatenate(advice), instance.space)
    return PredictorOutput(instance, nearest, advice)


def require_share(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise ValueError(f"{name} must be between 0 and 1, not {value}")
