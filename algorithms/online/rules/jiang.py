"""Algorithm 1 of Jiang, Liu, Lyu, Tang and Zhang (ICLR 2022, arXiv 2110.08840).

Its first step is `class_meyerson`, and it rounds costs into classes in the same way.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestByClass
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import UNREACHABLE, FacilityStore, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rules.class_meyerson import NO_CLASS, pick_class
from algorithms.spaces.interface import OpenSet


class _Inputs(NamedTuple):
    demands: Floats
    near_demands: NearestByClass
    predictions: Floats
    near_predictions: NearestByClass
    weights: Floats
    coins: Floats
    second_coins: Floats
    """The coins of the step that follows the prediction."""
    start: int


class Jiang:
    """Take Meyerson's step, then spend as much again on ever nearer sites around the prediction."""

    name = "jiang"
    uses_predictions = True

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        if requests.start == 0:
            self._rng = requests.context.make_rng()
            self._opened_for_predictions = facilities.as_at_start()

        predictions = _calibrated_predictions(requests)
        near_predictions = requests.context.site_lookup.nearest_by_class(predictions)
        max_openings = len(requests.demands) * (1 + len(near_predictions.class_costs))
        facilities.reserve(max_openings)
        self._opened_for_predictions.reserve(max_openings)

        inputs = _Inputs(
            demands=requests.demands.embedded,
            near_demands=requests.demands.nearest_by_class,
            predictions=predictions,
            near_predictions=near_predictions,
            weights=requests.weights,
            coins=requests.coins,
            second_coins=self._rng.random(len(requests.demands)),
            start=requests.start,
        )
        _serve(inputs, facilities.open_set, self._opened_for_predictions.open_set)


def _calibrated_predictions(requests: Requests) -> Floats:
    """Replace a prediction that is much too far by the site s of least d(v, s) + cost(s)."""
    demands = requests.demands
    nearest = demands.nearest_by_class
    predicted_sites = requests.predictions.nearest_sites.sites
    rows = np.arange(len(demands))

    assignment_costs = _weighted(nearest.distances, requests.weights[:, None])
    best_class = (assignment_costs + nearest.class_costs).argmin(axis=1)
    limits = 2 * assignment_costs[rows, best_class] + nearest.class_costs[best_class]

    to_predictions = requests.context.space.between(demands.embedded, predicted_sites)
    is_too_far = _weighted(to_predictions, requests.weights) >= limits
    return np.where(is_too_far[:, None], nearest.sites[rows, best_class], predicted_sites)


def _weighted(distances: Floats, weights: Floats) -> Floats:
    """Multiply distances by weights. An infinite distance stays so, even with a weight of 0."""
    return np.multiply(weights, distances, out=distances.copy(), where=distances < np.inf)


@kernel
def _serve(inputs: _Inputs, facilities: OpenSet, opened_for_predictions: OpenSet) -> None:
    near_demands = inputs.near_demands
    near_predictions = inputs.near_predictions
    class_costs = near_predictions.class_costs
    for t, weight in enumerate(inputs.weights):
        time = inputs.start + t

        # Take Meyerson's step. What it costs is the budget of the second step.
        budget = 0.0
        distance = distance_to(facilities, inputs.demands[t])
        picked = pick_class(inputs.coins[t], weight, distance, near_demands, t)
        if picked != NO_CLASS:
            facilities.open(near_demands.sites[t, picked], time)
            budget = class_costs[picked]
            distance = near_demands.distances[t, picked]
        budget += weight * distance

        # Open the cheapest site within a shrinking radius of the prediction, again and again.
        radius = distance_to(opened_for_predictions, inputs.predictions[t]) / 2
        for cost_class, cost in enumerate(class_costs):
            to_site = near_predictions.distances[t, cost_class]
            if radius > 0 and to_site <= min(radius, UNREACHABLE):
                if budget >= cost or inputs.second_coins[t] < budget / cost:
                    site = near_predictions.sites[t, cost_class]
                    facilities.open(site, time)
                    opened_for_predictions.open(site, time)
                if budget < cost:
                    break
                budget -= cost
                radius = to_site / 2
