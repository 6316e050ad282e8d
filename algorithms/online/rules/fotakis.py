"""Fotakis's deterministic primal-dual algorithm (2007).

Its candidates are the sites of the demands so far, since among points an online algorithm knows no
others.
"""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, count_open, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.potentials import (
    NO_SITE,
    Potentials,
    add_backer,
    add_candidate,
    best_over_pace,
    open_facility,
    reserve,
)
from algorithms.spaces.interface import OpenSet

PACE = 1.0
"""A candidate opens once its potential is over this many times its cost."""


class Fotakis:
    """After each demand, open at the site of greatest potential if that exceeds f."""

    name = "fotakis"
    uses_predictions = False
    is_random = False

    def __init__(self) -> None:
        self._potentials: Potentials | None = None

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        count, width = requests.demands.embedded.shape
        self._potentials = reserve(self._potentials, count, requests.context.space, width)
        _serve(
            demands=requests.demands.embedded,
            nearest=requests.demands.nearest_sites,
            weights=requests.weights,
            start=requests.start,
            potentials=self._potentials,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    demands: Floats,
    nearest: NearestSites,
    weights: Floats,
    start: int,
    potentials: Potentials,
    facilities: OpenSet,
) -> None:
    for t, weight in enumerate(weights):
        demand = demands[t]
        add_candidate(potentials, facilities, nearest.sites[t], nearest.costs[t], PACE)

        distance = distance_to(facilities, demand)
        if distance == np.inf:  # Then the demand's site has an infinite potential.
            facilities.open(nearest.sites[t], start + t)
            distance = distance_to(facilities, demand)
        add_backer(potentials, demand, weight, distance, PACE)

        # A rounding error can give a potential to a free site that is open already. Such a site
        # must not take the turn of the one that is due.
        count_before = count_open(facilities)
        while count_open(facilities) == count_before:
            site = best_over_pace(potentials, PACE)
            if site == NO_SITE:
                break
            open_facility(potentials, facilities, potentials.candidates.locations[site], start + t)
            potentials.values[site] = 0.0
