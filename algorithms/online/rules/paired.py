"""The algorithm of Jiang et al. for uniform costs, as Section 4 of the paper states it."""

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, coin_says_open
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet


class Paired:
    """Open at both the demand v and its prediction with probability min(1, d(F, v) / f)."""

    name = "paired"
    uses_predictions = True

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        _serve(
            at_demands=requests.demands.nearest_sites,
            predicted_sites=requests.predictions.nearest_sites.sites,
            weights=requests.weights,
            coins=requests.coins,
            start=requests.start,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    at_demands: NearestSites,
    predicted_sites: Floats,
    weights: Floats,
    coins: Floats,
    start: int,
    facilities: OpenSet,
) -> None:
    for t, coin in enumerate(coins):
        if coin_says_open(coin, weights[t], facilities, at_demands.sites[t], at_demands.costs[t]):
            facilities.open(at_demands.sites[t], start + t)
            facilities.open(predicted_sites[t], start + t)
