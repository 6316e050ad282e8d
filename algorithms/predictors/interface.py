"""What a predictor is, and how one is run."""

from typing import Any, Protocol

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance, nearest_centers
from algorithms.online.running.trial import PredictorOutput


class Predictor(Protocol):
    """A predictor guesses the center of each demand.

    Its class has a `name`, and the arguments of the class are what a spec can sweep. The class may
    also have:

    - `is_honest = True`, if it sees only the past.
    - `needs_history = True` or `needs_axes = True`, if it cannot run without them.
    - `uses_horizon = True`, if it reads the number of demands, which no horizon hides from it.
    - `is_random = False`, which lets seeds share its predictions.
    - A method `advise`, with the arguments of `predict`, which returns sets of sites. The class
      then needs no `predict`.
    """

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        """Return a prediction for each demand, in the data's own coordinates."""


def run_predictor(predictor: Any, instance: Instance, rng: np.random.Generator) -> PredictorOutput:
    """Get the predictions and the advice. Without `predict`, predict the nearest advised site."""
    advice = predictor.advise(instance, rng) if hasattr(predictor, "advise") else ()
    if hasattr(predictor, "predict"):
        predictions = predictor.predict(instance, rng)
    else:
        predictions = nearest_centers(instance.demands, np.concatenate(advice), instance.space)
    return PredictorOutput(instance, predictions, advice)


def require_share(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise ValueError(f"{name} must be between 0 and 1, not {value}")
