"""Algorithm 1 of Jiang, Liu, Lyu, Tang and Zhang (ICLR 2022, arXiv 2110.08840).

Costs are rounded for its decisions as in `class_meyerson`, which is its first step.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestByClass
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FARTHEST, Facilities
from algorithms.online.interface import Requests
from algorithms.online.rules.class_meyerson import pick_class
from algorithms.spaces.interface import OpenSet


class _Steps(NamedTuple):
    demands: Floats
    near_demands: NearestByClass
    predictions: Floats
    near_predictions: NearestByClass
    weights: Floats
    coins: Floats
    second_coins: Floats
    start: int


class Jiang:
    """Take Meyerson's step, then spend as much again on ever nearer sites around the prediction."""

    name = "jiang"
    uses_predictions = True

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        if requests.start == 0:
            self._dice, self._predicted = requests.context.make_rng(), facilities.another()
        demands, predictions = requests.demands, _calibrated(requests)
        nearest_by_class = requests.context.site_lookup.nearest_by_class(predictions)
        for each in (facilities, self._predicted):
            each.make_room(len(demands) * (1 + len(nearest_by_class.rounded)))
        chances = requests.weights, requests.coins, self._dice.random(len(demands))
        steps = _Steps(
            demands.embedded,
            demands.nearest_by_class,
            predictions,
            nearest_by_class,
            *chances,
            requests.start,
        )
        _serve(steps, facilities.set, self._predicted.set)


def _calibrated(requests: Requests) -> Floats:
    """A prediction that is much too far gives way to s, the site of least d(v, s) + cost(s)."""
    demands, weights, predictions = (
        requests.demands,
        requests.weights,
        requests.predictions.nearest_sites,
    )

    def weighed(distances: Floats) -> Floats:
        return np.multiply(weights, distances, out=distances.copy(), where=distances < np.inf)

    nearest_by_class, rows = demands.nearest_by_class, np.arange(len(demands))
    paid = weighed(nearest_by_class.distances.T).T
    best = (paid + nearest_by_class.rounded).argmin(axis=1)
    to_prediction = weighed(requests.context.space.between(demands.embedded, predictions.sites))
    is_far = to_prediction >= 2 * paid[rows, best] + nearest_by_class.rounded[best]
    return np.where(is_far[:, None], nearest_by_class.sites[rows, best], predictions.sites)


@kernel
def _serve(steps: _Steps, facilities: OpenSet, predicted: OpenSet) -> None:
    nearest_by_class, rounded = steps.near_predictions, steps.near_predictions.rounded
    for t, weight in enumerate(steps.weights):
        budget, gap = 0.0, facilities.nearest(steps.demands[t])[1]
        k = pick_class(steps.coins[t], weight, gap, steps.near_demands, t)
        if k >= 0:
            facilities.open(steps.near_demands.sites[t, k], steps.start + t)
            budget, gap = rounded[k], steps.near_demands.distances[t, k]
        budget += weight * gap

        radius = predicted.nearest(steps.predictions[t])[1] / 2
        for k in range(len(rounded)):  # The cheapest site within the radius, again and again.
            if radius > 0 and nearest_by_class.distances[t, k] <= min(radius, FARTHEST):
                if budget >= rounded[k] or steps.second_coins[t] < budget / rounded[k]:
                    facilities.open(nearest_by_class.sites[t, k], steps.start + t)
                    predicted.open(nearest_by_class.sites[t, k], steps.start + t)
                if budget < rounded[k]:
                    break
                budget, radius = budget - rounded[k], nearest_by_class.distances[t, k] / 2
