"""The steps that `paced` and `advised` share.

The candidates are all the sites or, where those are anywhere, the locations seen so far.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import SitesAnywhere
from algorithms.kernel_decorators import kernel, non_inlined_kernel
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.potentials import (
    TIED,
    Potentials,
    most_pressing,
    open_site,
    with_room,
)
from algorithms.spaces.interface import OpenSet

LEAST_PACE = 0.2
NEARLY = 0.9
"""A mean need save only this share of what its site does, which was picked partly by luck."""

NEVER = np.inf
"""The bar of a free site, which opens as soon as it helps a demand and so needs no potential."""


class Terms(NamedTuple):
    """Of some consecutive requests."""

    paces: Floats
    anywhere: bool
    least_cost: float
    """Where sites are anywhere, the cost of each."""

    spot: Floats
    """Room for one location."""


def prepare(old: Potentials | None, requests: Requests, each: int) -> tuple[Potentials, Terms]:
    """For requests that bring up to `each` locations apiece."""
    context, (count, width) = requests.context, requests.demands.embedded.shape
    site_lookup, total, times = (
        context.site_lookup,
        context.total,
        requests.start + np.arange(count),
    )
    paces = np.ones(count) if total is None else np.sqrt((times + 1) / (total - times).clip(1))
    paces = paces.clip(LEAST_PACE)
    if isinstance(site_lookup, SitesAnywhere):
        p = with_room(old, each * count, context.space, width)
        return p, Terms(paces, True, float(site_lookup.facility_cost), np.empty(width))
    sites, cost = site_lookup.sites, site_lookup.facility_cost
    p = with_room(old, each * count + (0 if old else len(sites.factors)), context.space, width)
    if old is None:
        _list_sites(p, sites.locations, cost * sites.factors)
    return p, Terms(paces, False, cost * sites.least_factor, np.empty(width))


@kernel
def cost_of(p: Potentials, site: int) -> float:
    return 0.0 if p.bars[site] == NEVER else p.bars[site]


@non_inlined_kernel
def best_alone(
    p: Potentials, terms: Terms, demand: Floats, weight: float, gap: float
) -> tuple[int, float]:
    """The site that serves one demand at the least price, its opening included, and that price.

    Of equal ones it is the nearest, and it is -1 unless it beats F, which is `gap` away.
    """
    best, nearest, least = -1, np.inf, np.inf if gap == np.inf else weight * gap * TIED
    if least > terms.least_cost:
        for k in range(p.sites.within(demand, gap)):
            site, distance = p.sites.found[k], p.sites.distances[k]
            price = cost_of(p, site) + weight * distance
            if (price, distance, site) < (least, nearest, best):
                best, nearest, least = site, distance, price
    return best, least


@non_inlined_kernel
def open_if_pressing(p: Potentials, terms: Terms, facilities: OpenSet, time: int) -> float:
    """Open the site that is furthest over its bar, if any, and return what that cost."""
    site = most_pressing(p)
    if site < 0:
        return 0.0
    point = p.sites.locations[site]
    if terms.anywhere and _mean_will_do(p, facilities, point, terms.spot):
        point = terms.spot
    open_site(p, facilities, point, time)
    return p.bars[site]


@kernel
def _mean_will_do(p: Potentials, facilities: OpenSet, site: Floats, mean: Floats) -> bool:
    """The mean of the site's backers, each weighted by what the site would save it."""
    backers, saved = _savings(p, facilities, site)
    if backers < 2:
        return False
    for k in range(len(site)):
        mean[k] = site[k]
    p.demands.move_to_mean(mean, backers, p.demands.distances)
    return _savings(p, facilities, mean)[1] >= saved * NEARLY


@non_inlined_kernel
def _savings(p: Potentials, facilities: OpenSet, point: Floats) -> tuple[int, float]:
    """How many demands a facility would help, and their total. Each one's replaces its distance."""
    demands, saved = p.demands, 0.0
    count = demands.reaching(point, facilities)
    for k, demand in enumerate(demands.found[:count]):
        demands.distances[k] = p.weights[demand] * (demands.reaches[demand] - demands.distances[k])
        saved += demands.distances[k]
    return count, saved


@kernel
def _list_sites(p: Potentials, locations: Floats, costs: Floats) -> None:
    for row, cost in enumerate(costs):
        p.bars[p.sites.find_or_add(locations[row])] = cost if cost else NEVER
