"""Meyerson's algorithm for sites with their own costs, as Jiang et al. (2022) state it.

For its decisions, each cost is rounded down to the cheapest times a power of 2. The sites with one
rounded cost form a class.
"""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestByClass
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, distance_to
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet

NO_CLASS = -1


class ClassMeyerson:
    """Open the nearest site of a class of cost, with a chance of what it saves over twice that."""

    name = "class-meyerson"
    uses_predictions = False

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        _serve(
            demands=requests.demands.embedded,
            nearest=requests.demands.nearest_by_class,
            weights=requests.weights,
            coins=requests.coins,
            start=requests.start,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    demands: Floats,
    nearest: NearestByClass,
    weights: Floats,
    coins: Floats,
    start: int,
    facilities: OpenSet,
) -> None:
    for t, coin in enumerate(coins):
        distance = distance_to(facilities, demands[t])
        cost_class = pick_class(coin, weights[t], distance, nearest, t)
        if cost_class != NO_CLASS:
            facilities.open(nearest.sites[t, cost_class], start + t)


@kernel
def pick_class(coin: float, weight: float, distance: float, nearest: NearestByClass, t: int) -> int:
    """Return the class whose nearest site request t opens, or NO_CLASS.

    `distance` is d(F, v). The classes are tried from the dearest down, and their chances add up, so
    that one coin picks at most one class.
    """
    chance = 0.0
    for cost_class in range(len(nearest.class_costs) - 1, -1, -1):
        distance_without = distance  # To F, and to the sites of the cheaper classes.
        for to_cheaper_site in nearest.distances[t, :cost_class]:
            distance_without = min(distance_without, to_cheaper_site)

        to_site = nearest.distances[t, cost_class]
        cost = nearest.class_costs[cost_class]
        if to_site < distance_without:
            if distance_without == np.inf or cost == 0:
                return cost_class
            chance += weight * (distance_without - to_site) / (2 * cost)
            if coin < chance:
                return cost_class
    return NO_CLASS
