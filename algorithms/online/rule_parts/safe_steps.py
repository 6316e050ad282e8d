"""The single steps of the safe rules. docs/proofs.md numbers them, and rests on their constants.

A demand's *price* is the least that it could be served for as it comes, by F or by opening one
candidate. The *budget* of a run is a multiple of the sum of the prices so far.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, non_inlined_kernel
from algorithms.online.facilities import count_open
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import (
    SiteInfo,
    best_for_one_demand,
    cost_of,
    open_at_or_near,
    paces_of,
)
from algorithms.online.rule_parts.potentials import (
    JUST_UNDER_ONE,
    NO_SITE,
    Potentials,
    best_over_pace,
    open_facility,
)
from algorithms.online.rule_parts.trust import fair_price
from algorithms.spaces.interface import OpenSet

MAX_PACE = 3.0
"""A candidate whose potential is over this many times its cost opens, whatever the budget."""
BUDGET_FACTOR = 2.5
"""Other candidates open only while all openings cost at most this many times all prices."""
BUDGET_FACTOR_WITH_ADVICE = 5.0
"""Good advice saves most if its sites open early, before the demands have paid much."""
CLAIM_FACTOR = 3.0
"""A predicted site opens once its claim is over this many times its cost."""
BURST_WEIGHT = 12.0
"""In a burst a demand counts with 1 + BURST_WEIGHT heat^2 times its weight."""
HEAT_MEMORY = 0.8
"""The share of the heat that lasts from one request to the next."""


class PredictedSite(NamedTuple):
    """One request's prediction. Without one, the site is NO_SITE and infinitely far away."""

    site: int
    distance: float
    trust: float


def safe_paces_of(requests: Requests) -> Floats:
    """Return each request's pace: that of `paced`, but at most MAX_PACE.

    From request n on, n says less and less about what is left. So the pace falls toward 1, as for
    an unknown n. It falls in tenths, since each fall costs a pass over the candidates.
    """
    total = requests.context.total or 0
    times: Ints = requests.start + np.arange(len(requests.demands))
    tenths = np.floor(10 * (MAX_PACE - 1) * total / np.maximum(times, 1))
    return np.where(times < total, np.minimum(paces_of(requests), MAX_PACE), 1 + tenths / 10)


@non_inlined_kernel
def choose_for_one_demand(
    potentials: Potentials,
    sites: SiteInfo,
    demand: Floats,
    weight: float,
    distance: float,
    predicted: PredictedSite,
) -> tuple[int, float]:
    """Return the candidate that pays for itself on one demand, or NO_SITE, and the demand's price.

    The prediction is chosen in place of the best one if it is nearer than F and not much dearer.
    """
    site, price = best_for_one_demand(potentials, sites, demand, weight, distance)
    if site != NO_SITE and predicted.distance < distance * JUST_UNDER_ONE:
        predicted_price = cost_of(potentials, predicted.site) + weight * predicted.distance
        if predicted_price < fair_price(predicted.trust, price):
            site = predicted.site
    return site, price


@non_inlined_kernel
def open_candidate(potentials: Potentials, facilities: OpenSet, site: int, time: int) -> float:
    """Open a candidate, and return what that cost, which is nothing if it was open already."""
    count_before = count_open(facilities)
    open_facility(potentials, facilities, potentials.candidates.locations[site], time)
    potentials.values[site] = 0.0  # What is left of it is a rounding error.
    if count_open(facilities) == count_before:
        return 0.0
    return cost_of(potentials, site)


@kernel
def share_saved_by(potentials: Potentials, site: int, found_count: int, distance: float) -> float:
    """Return the share of its `distance` to F that a site would save the backer just added."""
    candidates = potentials.candidates
    for k in range(found_count):
        if candidates.found[k] == site:
            return 1 - candidates.distances[k] / distance
    return 0.0


@kernel
def open_while_over_pace(
    potentials: Potentials,
    sites: SiteInfo,
    facilities: OpenSet,
    pace: float,
    time: int,
    spent: float,
    budget: float,
) -> float:
    """Open the candidate furthest above the pace, again and again, and return the new `spent`.

    Only the first may open at its backers' mean. Each later turn sets a potential to 0, and none
    rises, so the loop ends and opens no more facilities than there are candidates, plus one.
    """
    may_move = sites.are_anywhere
    site = best_over_pace(potentials, pace)
    while site != NO_SITE:
        cost = potentials.costs[site]
        if spent + cost > budget and potentials.values[site] <= MAX_PACE * cost:
            break
        if may_move:
            count_before = count_open(facilities)
            open_at_or_near(potentials, sites, facilities, site, time)
            spent += cost * (count_open(facilities) - count_before)
            may_move = False
        else:
            spent += open_candidate(potentials, facilities, site, time)
        site = best_over_pace(potentials, pace)
    return spent
