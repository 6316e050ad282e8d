"""What each site would have saved the demands so far, kept up to date as they come.

The potential of a site z is the sum, over the demands v, of weight(v) max(0, d(F, v) - d(z, v)).
A demand changes only the sites that are nearer to it than F, so a request costs no more than its
neighbourhood. Demands at one location are kept as one, with their weights added up.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import kernel, non_inlined_kernel
from algorithms.spaces.interface import LocationSet, OpenSet, Space

TIED = 1 - 1e-9
"""Two demands that back only each other tie. The earlier wins, however their sums were rounded."""

FREE = 1e-300
"""The bar of a site that costs nothing."""


class Potentials(NamedTuple):
    demands: LocationSet
    """The reach of each is d(F, v)."""

    sites: LocationSet
    weights: Floats
    values: Floats
    bars: Floats
    """For each site, what its potential has to exceed, times the pace."""

    pace: Floats
    """One number, which never falls."""

    watched: Ints
    """Its first number counts the sites that follow it, which may be over their bars."""

    is_watched: Flags


def with_room(old: Potentials | None, more: int, space: Space, width: int) -> Potentials:
    """For so many more demands, and as many more sites."""
    used = max(old.demands.size[0], old.sites.size[0]) if old else 0
    if old and used + more <= len(old.values):
        return old
    room = int(2 * used + more)
    new = Potentials(
        demands=space.location_set(room, width),
        sites=space.location_set(room, width),
        weights=np.zeros(room),
        values=np.zeros(room),
        bars=np.zeros(room),
        pace=np.ones(1),
        watched=np.zeros(room + 1, np.int64),
        is_watched=np.zeros(room, np.bool_),
    )
    if old:
        _enrol_all(old.demands, new.demands)
        _enrol_all(old.sites, new.sites)
        for column, kept in zip(new[2:], old[2:], strict=True):
            column[: len(kept)] = kept
    return new


@non_inlined_kernel
def add_site(p: Potentials, facilities: OpenSet, point: Floats, bar: float) -> int:
    """Make a site a candidate, unless it is one, and return its number."""
    known = p.sites.size[0]
    site = p.sites.find_or_add(point)
    if site == known:
        p.bars[site] = max(bar, FREE)
        for k in range(p.demands.reaching(point, facilities)):
            demand = p.demands.found[k]
            p.values[site] += p.weights[demand] * (
                p.demands.reaches[demand] - p.demands.distances[k]
            )
        _watch(p, site)
    return site


@non_inlined_kernel
def add_demand(p: Potentials, point: Floats, weight: float, gap: float) -> None:
    """`gap` is d(F, point), and finite."""
    demand = p.demands.find_or_add(point)
    p.demands.set_reach(demand, gap)
    p.weights[demand] += weight
    for k in range(p.sites.within(point, gap)):
        p.values[p.sites.found[k]] += weight * (gap - p.sites.distances[k])
        _watch(p, p.sites.found[k])


@kernel
def most_pressing(p: Potentials) -> int:
    """The site whose potential most exceeds its bar, as a ratio, or -1 if none does."""
    kept, greatest, first = 0, 0.0, -1
    for site in p.watched[1 : 1 + p.watched[0]]:
        p.is_watched[site] = p.values[site] > p.bars[site] * p.pace[0]
        if p.is_watched[site]:
            kept += 1
            p.watched[kept], greatest = site, max(greatest, p.values[site] / p.bars[site])
    p.watched[0] = kept
    for site in p.watched[1 : 1 + kept]:
        if p.values[site] / p.bars[site] >= greatest * TIED and (first < 0 or site < first):
            first = site
    return first


@non_inlined_kernel
def open_site(p: Potentials, facilities: OpenSet, point: Floats, time: int) -> None:
    """Open a facility. The demands that it would serve take back what they no longer pay."""
    demands, sites = p.demands, p.sites
    for k in range(demands.reaching(point, facilities)):
        demand, after = demands.found[k], demands.distances[k]
        before = demands.reaches[demand]
        for i in range(sites.within(demands.locations[demand], before)):
            p.values[sites.found[i]] -= p.weights[demand] * (
                before - max(sites.distances[i], after)
            )
        demands.set_reach(demand, after)
    facilities.open(point, time)


@kernel
def _watch(p: Potentials, site: int) -> None:
    if p.values[site] > p.bars[site] * p.pace[0] and not p.is_watched[site]:
        p.watched[0] += 1
        p.watched[p.watched[0]], p.is_watched[site] = site, True


@kernel
def _enrol_all(old: LocationSet, new: LocationSet) -> None:
    for member in range(old.size[0]):
        new.set_reach(new.find_or_add(old.locations[member]), old.reaches[member])
