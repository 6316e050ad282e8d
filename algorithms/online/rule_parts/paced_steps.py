"""The steps that the rules `paced` and `advised` share with each other and with their safe forms.

The candidates are all the sites or, where sites are anywhere, the locations seen so far.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import FiniteSites
from algorithms.kernel_decorators import kernel, non_inlined_kernel
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.potentials import (
    JUST_UNDER_ONE,
    NO_SITE,
    Potentials,
    best_over_pace,
    open_facility,
    reserve,
)
from algorithms.spaces.interface import OpenSet

TUNED_ON = ("census", "covertype", "power-grid", "synthetic", "uber")
"""The built-in data sets that had a part in choosing `paced`, `advised` or their constants."""
MIN_PACE = 0.2
MIN_SAVING_AT_MEAN = 0.9
"""The backers' mean must save this share of what their candidate saves, to be opened in its place.

The share is under 1 because the candidate was picked partly by luck.
"""
FREE_SITE = np.inf
"""Stands for the cost of a free site, so that its potential never opens it.

A free site opens as soon as it helps one demand.
"""


class SiteInfo(NamedTuple):
    are_anywhere: bool
    least_cost: float
    """The cost of the cheapest site. Where sites are anywhere, all have this cost."""
    mean_buffer: Floats
    """Room for one location, since kernels cannot allocate."""


def paces_of(requests: Requests) -> Floats:
    """Return each request's pace: sqrt((t + 1) / (n - t)) at time t, or 1 if n is unknown."""
    total = requests.context.total
    if total is None:
        return np.ones(len(requests.demands))
    times = requests.start + np.arange(len(requests.demands))
    requests_left = np.maximum(total - times, 1)
    return np.maximum(np.sqrt((times + 1) / requests_left), MIN_PACE)


def site_info_of(requests: Requests) -> SiteInfo:
    lookup = requests.context.site_lookup
    mean_buffer = np.empty(requests.demands.embedded.shape[1])
    if isinstance(lookup, FiniteSites):
        least_cost = lookup.facility_cost * lookup.sites.least_factor
        return SiteInfo(are_anywhere=False, least_cost=least_cost, mean_buffer=mean_buffer)
    return SiteInfo(are_anywhere=True, least_cost=lookup.facility_cost, mean_buffer=mean_buffer)


def prepare_potentials(
    old: Potentials | None, requests: Requests, locations_per_request: int
) -> Potentials:
    """Return potentials with room for these requests. Finite sites are all candidates at once."""
    space = requests.context.space
    lookup = requests.context.site_lookup
    request_count, width = requests.demands.embedded.shape
    location_count = locations_per_request * request_count
    if old is not None or not isinstance(lookup, FiniteSites):
        return reserve(old, location_count, space, width)

    costs = lookup.facility_cost * lookup.sites.factors
    potentials = reserve(None, location_count + len(costs), space, width)
    _add_sites(potentials, lookup.sites.locations, np.where(costs == 0, FREE_SITE, costs))
    return potentials


@kernel
def cost_of(potentials: Potentials, site: int) -> float:
    if potentials.costs[site] == FREE_SITE:
        return 0.0
    return potentials.costs[site]


@non_inlined_kernel
def best_for_one_demand(
    potentials: Potentials, sites: SiteInfo, demand: Floats, weight: float, distance: float
) -> tuple[int, float]:
    """Return the candidate that serves one demand at the least price, and that price.

    The price includes the opening. Of equal candidates the nearest wins, and then the earliest. The
    result is NO_SITE unless the candidate beats F, which is `distance` away.
    """
    best = NO_SITE
    best_distance = np.inf
    best_price = np.inf
    if distance < np.inf:
        best_price = weight * distance * JUST_UNDER_ONE

    candidates = potentials.candidates
    if best_price > sites.least_cost:
        for k in range(candidates.within(demand, distance)):
            site = candidates.found[k]
            to_site = candidates.distances[k]
            price = cost_of(potentials, site) + weight * to_site
            if (price, to_site, site) < (best_price, best_distance, best):
                best = site
                best_distance = to_site
                best_price = price
    return best, best_price


@kernel
def open_if_over_pace(
    potentials: Potentials, sites: SiteInfo, facilities: OpenSet, pace: float, time: int
) -> float:
    """Open the candidate that is furthest above the pace, if there is one, and return its cost."""
    site = best_over_pace(potentials, pace)
    if site == NO_SITE:
        return 0.0
    open_at_or_near(potentials, sites, facilities, site, time)
    return potentials.costs[site]


@non_inlined_kernel
def open_at_or_near(
    potentials: Potentials, sites: SiteInfo, facilities: OpenSet, site: int, time: int
) -> None:
    """Open a candidate or, where sites are anywhere, its backers' mean if nearly as good."""
    point = potentials.candidates.locations[site]
    if sites.are_anywhere and _find_good_mean(potentials, facilities, point, sites.mean_buffer):
        point = sites.mean_buffer
    open_facility(potentials, facilities, point, time)


@kernel
def _find_good_mean(
    potentials: Potentials, facilities: OpenSet, site: Floats, mean: Floats
) -> bool:
    """Write the mean of the site's backers into `mean`, and return whether it saves enough.

    Each backer is weighted by what the site would save it.
    """
    backer_count, saving_at_site = _savings(potentials, facilities, site)
    if backer_count < 2:
        return False
    for axis in range(len(site)):
        mean[axis] = site[axis]
    saving_of_each = potentials.backers.distances
    potentials.backers.move_to_mean(mean, backer_count, saving_of_each)
    _, saving_at_mean = _savings(potentials, facilities, mean)
    return saving_at_mean >= saving_at_site * MIN_SAVING_AT_MEAN


@non_inlined_kernel
def _savings(potentials: Potentials, facilities: OpenSet, point: Floats) -> tuple[int, float]:
    """Return how many backers a facility at `point` would help, and what they would save in all.

    Each one's saving is left in `backers.distances`, in place of its distance.
    """
    backers = potentials.backers
    total = 0.0
    count = backers.reaching(point, facilities)
    for k, backer in enumerate(backers.found[:count]):
        saving = potentials.weights[backer] * (backers.reaches[backer] - backers.distances[k])
        backers.distances[k] = saving
        total += saving
    return count, total


@kernel
def _add_sites(potentials: Potentials, locations: Floats, costs: Floats) -> None:
    for row, cost in enumerate(costs):
        site = potentials.candidates.find_or_add(locations[row])
        potentials.costs[site] = cost
