"""What each candidate site would have saved the demands so far, kept up to date as they come.

A *backer* is a demand, or a prediction, whose savings count. The *potential* of a candidate z is
the sum, over the backers v, of weight(v) max(0, d(F, v) - d(z, v)). A rule opens a candidate once
its potential over its cost is above the *pace*, a number after each fall of which the rule must
call `lower_pace`.

A backer changes only the candidates that are nearer to it than F, so a request costs no more than
its neighbourhood. Backers at one location are kept as one, with their weights added up.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import kernel, non_inlined_kernel
from algorithms.spaces.interface import LocationSet, OpenSet, Space

NO_SITE = -1
JUST_UNDER_ONE = 1 - 1e-9
"""Values within this factor of each other count as equal, however their sums were rounded."""
TINY_COST = 1e-300
"""Stands for a cost of 0, so that one can divide by it."""


class Potentials(NamedTuple):
    backers: LocationSet
    """The reach of a backer v is d(F, v)."""
    weights: Floats
    """The weight of each backer."""
    candidates: LocationSet
    values: Floats
    """The potential of each candidate."""
    costs: Floats
    """The cost of each candidate."""
    shortlist: Ints
    """The candidates that may be above the pace. No others need to be looked at."""
    shortlist_length: Ints
    """One number, in an array so that kernels can change it."""
    is_shortlisted: Flags


def reserve(old: Potentials | None, count: int, space: Space, width: int) -> Potentials:
    """Return `old`, or a larger copy, with room for `count` more backers and candidates each.

    A location has `width` numbers.
    """
    used = 0
    if old is not None:
        used = max(old.backers.size[0], old.candidates.size[0])
        if used + count <= len(old.values):
            return old

    capacity = int(2 * used + count)
    new = Potentials(
        backers=space.location_set(capacity, width),
        weights=np.zeros(capacity),
        candidates=space.location_set(capacity, width),
        values=np.zeros(capacity),
        costs=np.zeros(capacity),
        shortlist=np.zeros(capacity, np.int64),
        shortlist_length=np.zeros(1, np.int64),
        is_shortlisted=np.zeros(capacity, np.bool_),
    )
    if old is not None:
        rows = slice(len(old.values))
        new.weights[rows] = old.weights
        new.values[rows] = old.values
        new.costs[rows] = old.costs
        new.shortlist[rows] = old.shortlist
        new.shortlist_length[:] = old.shortlist_length
        new.is_shortlisted[rows] = old.is_shortlisted
        _copy_members(old.backers, new.backers)
        _copy_members(old.candidates, new.candidates)
    return new


@non_inlined_kernel
def add_candidate(
    potentials: Potentials, facilities: OpenSet, point: Floats, cost: float, pace: float
) -> int:
    """Make a site a candidate, unless it is one already, and return its index."""
    backers = potentials.backers
    count_before = potentials.candidates.size[0]
    site = potentials.candidates.find_or_add(point)
    if site == count_before:
        potentials.costs[site] = max(cost, TINY_COST)
        for k in range(backers.reaching(point, facilities)):
            backer = backers.found[k]
            saving = backers.reaches[backer] - backers.distances[k]
            potentials.values[site] += potentials.weights[backer] * saving
        _shortlist_if_over_pace(potentials, site, pace)
    return site


@non_inlined_kernel
def add_backer(
    potentials: Potentials, point: Floats, weight: float, distance: float, pace: float
) -> int:
    """Add a backer's savings to the potentials. `distance` is d(F, point), and must be finite.

    Return how many candidates are nearer to it than F. They are left in `candidates.found`.
    """
    candidates = potentials.candidates
    backer = potentials.backers.find_or_add(point)
    potentials.backers.set_reach(backer, distance)
    potentials.weights[backer] += weight
    count = candidates.within(point, distance)
    for k in range(count):
        site = candidates.found[k]
        potentials.values[site] += weight * (distance - candidates.distances[k])
        _shortlist_if_over_pace(potentials, site, pace)
    return count


@kernel
def lower_pace(potentials: Potentials, pace: float) -> None:
    """Let `best_over_pace` find the candidates that a fall of the pace has left above it."""
    for site in range(potentials.candidates.size[0]):
        _shortlist_if_over_pace(potentials, site, pace)


@kernel
def best_over_pace(potentials: Potentials, pace: float) -> int:
    """Return the candidate with the greatest potential over cost, if that is above the pace.

    Otherwise return NO_SITE. Two demands that back only each other tie, and the earlier one wins.
    """
    length = 0
    greatest = 0.0
    for site in potentials.shortlist[: potentials.shortlist_length[0]]:
        potentials.is_shortlisted[site] = potentials.values[site] > potentials.costs[site] * pace
        if potentials.is_shortlisted[site]:
            potentials.shortlist[length] = site
            length += 1
            greatest = max(greatest, potentials.values[site] / potentials.costs[site])
    potentials.shortlist_length[0] = length

    best = NO_SITE
    for site in potentials.shortlist[:length]:
        is_greatest = potentials.values[site] / potentials.costs[site] >= greatest * JUST_UNDER_ONE
        if is_greatest and (best == NO_SITE or site < best):
            best = site
    return best


@non_inlined_kernel
def open_facility(potentials: Potentials, facilities: OpenSet, point: Floats, time: int) -> None:
    """Open a facility, and lower the potentials by what its backers can no longer save."""
    backers = potentials.backers
    candidates = potentials.candidates
    for k in range(backers.reaching(point, facilities)):
        backer = backers.found[k]
        old_distance = backers.reaches[backer]
        new_distance = backers.distances[k]
        for i in range(candidates.within(backers.locations[backer], old_distance)):
            lost_saving = old_distance - max(candidates.distances[i], new_distance)
            potentials.values[candidates.found[i]] -= potentials.weights[backer] * lost_saving
        backers.set_reach(backer, new_distance)
    facilities.open(point, time)


@kernel
def _shortlist_if_over_pace(potentials: Potentials, site: int, pace: float) -> None:
    is_over_pace = potentials.values[site] > potentials.costs[site] * pace
    if is_over_pace and not potentials.is_shortlisted[site]:
        potentials.shortlist[potentials.shortlist_length[0]] = site
        potentials.shortlist_length[0] += 1
        potentials.is_shortlisted[site] = True


@kernel
def _copy_members(old: LocationSet, new: LocationSet) -> None:
    for member in range(old.size[0]):
        copy = new.find_or_add(old.locations[member])
        new.set_reach(copy, old.reaches[member])
