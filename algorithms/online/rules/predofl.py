"""PredOFL, Algorithm 1 of the paper."""

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, coin_says_open
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet


class PredOFL:
    """Open at the prediction p with probability min(1, d(F, p) / f)."""

    name = "predofl"
    uses_predictions = True

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        predicted = requests.predictions.nearest_sites
        _serve(
            sites=predicted.sites,
            costs=predicted.costs,
            weights=requests.weights,
            coins=requests.coins,
            start=requests.start,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    sites: Floats, costs: Floats, weights: Floats, coins: Floats, start: int, facilities: OpenSet
) -> None:
    for t, coin in enumerate(coins):
        if coin_says_open(coin, weights[t], facilities, sites[t], costs[t]):
            facilities.open(sites[t], start + t)
