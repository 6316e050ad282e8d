"""The algorithm of Jiang et al. for uniform costs, as Section 4 of the paper states it."""

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities, coin_says_open
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet


class Paired:
    """Open at both the demand v and its prediction with probability min(1, d(F, v) / f)."""

    name = "paired"
    uses_predictions = True

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        near = requests.demands.nearest_sites, requests.predictions.nearest_sites.sites
        _serve(*near, requests.weights, requests.coins, requests.start, facilities.set)


@kernel
def _serve(
    own: NearestSites,
    predicted: Floats,
    weights: Floats,
    coins: Floats,
    start: int,
    facilities: OpenSet,
) -> None:
    for t, coin in enumerate(coins):
        if coin_says_open(coin, weights[t], facilities, own.sites[t], own.costs[t]):
            facilities.open(own.sites[t], start + t)
            facilities.open(predicted[t], start + t)
