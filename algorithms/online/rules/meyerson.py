"""Meyerson's algorithm (2001), which uses no predictions."""

from dataclasses import dataclass

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, coin_says_open
from algorithms.online.interface import Requests
from algorithms.spaces.interface import OpenSet


class Meyerson:
    """Open at the demand v with probability min(1, d(F, v) / f)."""

    name = "meyerson"
    uses_predictions = False

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        ScaledMeyerson(q=1.0).serve(requests, facilities)


@dataclass
class ScaledMeyerson:
    """Open at the demand v with probability min(1, q d(F, v) / f)."""

    name = "scaled-meyerson"
    uses_predictions = False

    q: float = 0.5

    def __post_init__(self) -> None:
        if not self.q > 0:
            raise ValueError(f"q must be above 0, not {self.q}")

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        nearest = requests.demands.nearest_sites
        _serve(
            sites=nearest.sites,
            costs=nearest.costs,
            weights=self.q * requests.weights,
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
