"""Meyerson's algorithm for sites with their own costs, as Jiang et al. (2022) state it.

For its decisions, each cost is rounded down to the cheapest times a power of 2.
"""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestByClass
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet


class ClassMeyerson:
    """Open the nearest site of a class of cost, with a chance of what it saves over twice that."""

    name = "class-meyerson"
    uses_predictions = False

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        demands, nearest_by_class = requests.demands.embedded, requests.demands.nearest_by_class
        _serve(
            demands,
            nearest_by_class,
            requests.weights,
            requests.coins,
            requests.start,
            facilities.set,
        )


@kernel
def _serve(
    demands: Floats,
    nearest_by_class: NearestByClass,
    weights: Floats,
    coins: Floats,
    start: int,
    facilities: OpenSet,
) -> None:
    for t, coin in enumerate(coins):
        k = pick_class(coin, weights[t], facilities.nearest(demands[t])[1], nearest_by_class, t)
        if k >= 0:
            facilities.open(nearest_by_class.sites[t, k], start + t)


@kernel
def pick_class(
    coin: float, weight: float, gap: float, nearest_by_class: NearestByClass, t: int
) -> int:
    """One coin picks at most one class, from the dearest down. `gap` is d(F, v). -1 is none."""
    chance = 0.0
    for k in range(len(nearest_by_class.rounded) - 1, -1, -1):
        without = gap  # The distance to F and the cheaper classes.
        for distance in nearest_by_class.distances[t, :k]:
            without = min(without, distance)
        if nearest_by_class.distances[t, k] < without:
            if without == np.inf or nearest_by_class.rounded[k] == 0:
                return k
            chance += (
                weight
                * (without - nearest_by_class.distances[t, k])
                / (2 * nearest_by_class.rounded[k])
            )
            if coin < chance:
                return k
    return -1
