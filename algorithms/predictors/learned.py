"""A predictor that one could really have: it sees only the past, and the stream's length."""

import math
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance, center_of_each
from algorithms.offline.mettu_plaxton import mettu_plaxton
from algorithms.offline.solve import solve


def _bracket(instance: Instance) -> Ints:
    """It needs no solver, so predictions do not depend on which one is at hand."""
    return solve(instance, "bracket").centers


METHODS = {"bracket": _bracket, "mettu-plaxton": mettu_plaxton}


@dataclass
class Learned:
    """Solve the history and the demands so far now and then, and predict the nearest center."""

    name = "learned"
    is_honest = True
    is_random = False
    warmup: int = 16
    """How many demands come before the first solve. Each of them predicts itself."""

    growth: float = 2.0
    method: str = "bracket"

    def __post_init__(self) -> None:
        if self.warmup < 1 or not self.growth >= 1.1:
            raise ValueError("warmup must be at least 1, and growth at least 1.1")
        if self.method not in METHODS:
            raise ValueError(f"method must be {' or '.join(METHODS)}, not {self.method!r}")

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        everything, count = _with_history(instance), len(instance.demands)
        demands = everything.demands
        predictions, seen = demands.copy(), max(self.warmup, len(demands) - count)
        while seen < len(demands):
            # Each demand so far stands for n / seen of the instance.
            cost = instance.facility_cost * seen / count
            past = replace(everything.take(slice(seen)), facility_cost=cost)
            centers = past.site_locations[METHODS[self.method](past)]
            until = math.ceil(min(seen * self.growth, len(demands)))
            predictions[seen:until] = center_of_each(demands[seen:until], centers, instance.space)
            seen = until
        return predictions[-count:]


def _with_history(instance: Instance) -> Instance:
    demands, weights, past = instance.demands, instance.weights, instance.history
    if past:
        demands = np.concatenate([past.demands, demands])
        weights = None if past.weights is None else np.append(past.weights, instance.all_weights)
    return Instance(instance.space, demands, weights=weights, sites=instance.sites)
