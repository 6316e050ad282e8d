"""Fotakis's deterministic primal-dual algorithm (2007).

Its candidates are the sites of the demands so far, since among points an online algorithm knows no
others.
"""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.potentials import (
    Potentials,
    add_demand,
    add_site,
    most_pressing,
    open_site,
    with_room,
)
from algorithms.spaces.interface import OpenSet


class Fotakis:
    """After each demand, open at the site of greatest potential if that exceeds f."""

    name = "fotakis"
    uses_predictions = False
    is_random = False

    def __init__(self) -> None:
        self._potentials: Potentials | None = None

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        demands, near = requests.demands.embedded, requests.demands.nearest_sites
        space, (count, width) = requests.context.space, demands.shape
        self._potentials = with_room(self._potentials, count, space, width)
        _serve(demands, near, requests.weights, requests.start, self._potentials, facilities.set)


@kernel
def _serve(
    demands: Floats,
    near: NearestSites,
    weights: Floats,
    start: int,
    p: Potentials,
    facilities: OpenSet,
) -> None:
    for t, weight in enumerate(weights):
        add_site(p, facilities, near.sites[t], near.costs[t])
        gap = facilities.nearest(demands[t])[1]
        if gap == np.inf:  # So is the potential of its site.
            facilities.open(near.sites[t], start + t)
            gap = facilities.nearest(demands[t])[1]
        add_demand(p, demands[t], weight, gap)
        site = most_pressing(p)
        if site >= 0:
            open_site(p, facilities, p.sites.locations[site], start + t)
            p.values[site] = 0.0  # Rounding must not leave a free site over its bar.
