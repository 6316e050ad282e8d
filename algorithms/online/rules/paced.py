"""Our own rule without predictions: Fotakis's potentials, against a pace that rises with time.

An opening pays off only on the demands still to come, so it should be easy at first and hard at
the end. Its competitive ratio grows at least as the cube root of n, while `safe-paced` has a
guarantee. docs/field.md describes both in words.
"""

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import (
    TUNED_ON,
    SiteInfo,
    best_for_one_demand,
    open_if_over_pace,
    paces_of,
    prepare_potentials,
    site_info_of,
)
from algorithms.online.rule_parts.potentials import (
    NO_SITE,
    Potentials,
    add_backer,
    add_candidate,
    open_facility,
)
from algorithms.spaces.interface import OpenSet


class Paced:
    """Open where the demands so far would have saved f sqrt(requests so far / requests left)."""

    name = "paced"
    uses_predictions = False
    uses_horizon = True
    is_random = False
    tuned_on = TUNED_ON

    def __init__(self) -> None:
        self._potentials: Potentials | None = None

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        self._potentials = prepare_potentials(self._potentials, requests, locations_per_request=1)
        _serve(
            demands=requests.demands.embedded,
            weights=requests.weights,
            paces=paces_of(requests),
            start=requests.start,
            sites=site_info_of(requests),
            potentials=self._potentials,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    demands: Floats,
    weights: Floats,
    paces: Floats,
    start: int,
    sites: SiteInfo,
    potentials: Potentials,
    facilities: OpenSet,
) -> None:
    for t, weight in enumerate(weights):
        demand = demands[t]
        pace = paces[t]
        time = start + t
        if sites.are_anywhere:
            add_candidate(potentials, facilities, demand, sites.least_cost, pace)

        # 1. If a candidate pays for itself on this demand alone, open the best one.
        distance = distance_to(facilities, demand)
        site, _ = best_for_one_demand(potentials, sites, demand, weight, distance)
        if site != NO_SITE:
            open_facility(potentials, facilities, potentials.candidates.locations[site], time)
            distance = distance_to(facilities, demand)

        # 2. The demand becomes a backer.
        add_backer(potentials, demand, weight, distance, pace)

        # 3. Open the candidate with the greatest potential over cost, if that is above the pace.
        open_if_over_pace(potentials, sites, facilities, pace, time)
