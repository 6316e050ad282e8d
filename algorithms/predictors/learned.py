"""A predictor that one could really have: it sees only the past, and the stream's length."""

import math
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance, nearest_centers
from algorithms.offline.mettu_plaxton import mettu_plaxton
from algorithms.offline.solve import solve


def _bracket_centers(instance: Instance) -> Ints:
    """Solve by a bracket, so that predictions do not depend on which LP solver is at hand."""
    return solve(instance, "bracket").centers


METHODS = {"bracket": _bracket_centers, "mettu-plaxton": mettu_plaxton}


@dataclass
class Learned:
    """Solve the history and the demands so far now and then, and predict the nearest center."""

    name = "learned"
    is_honest = True
    is_random = False
    uses_horizon = True
    warmup: int = 16
    """How many demands come before the first solve. Each of them predicts itself."""

    growth: float = 2.0
    """The factor by which the number of demands seen grows from one solve to the next."""

    method: str = "bracket"

    def __post_init__(self) -> None:
        if self.warmup < 1 or not self.growth >= 1.1:
            raise ValueError("warmup must be at least 1, and growth at least 1.1")
        if self.method not in METHODS:
            raise ValueError(f"method must be {' or '.join(METHODS)}, not {self.method!r}")

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        find_centers = METHODS[self.method]
        stream = _prepend_history(instance)
        demands = stream.demands
        instance_size = len(instance.demands)
        history_size = len(demands) - instance_size

        predictions = demands.copy()
        seen = max(self.warmup, history_size)
        while seen < len(demands):
            # Each demand so far stands for instance_size / seen demands. Dividing the facility
            # cost by that has the same effect as giving them that weight.
            facility_cost = instance.facility_cost * seen / instance_size
            past = replace(stream.take(slice(seen)), facility_cost=facility_cost)
            centers = past.center_locations(find_centers(past))
            next_solve = math.ceil(min(seen * self.growth, len(demands)))
            upcoming = slice(seen, next_solve)
            predictions[upcoming] = nearest_centers(demands[upcoming], centers, instance.space)
            seen = next_solve
        return predictions[-instance_size:]


def _prepend_history(instance: Instance) -> Instance:
    """Return an instance of the history's demands, if there are any, and then this instance's."""
    demands = instance.demands
    weights = instance.weights
    if history := instance.history:
        demands = np.concatenate([history.demands, demands])
        if history.weights is None:
            weights = None
        else:
            weights = np.append(history.weights, instance.all_weights)
    return Instance(
        instance.space, demands, weights=weights, sites=instance.sites, existing=instance.existing
    )
