"""Our own rule with predictions: `paced`, with each prediction as a second demand.

It weighs predictions by how well they have served the past demands. With no trust left, or with
each demand as its own prediction, its potentials are those of `paced`. No competitive ratio has
been proved for it.
"""

import math
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import (
    Terms,
    best_alone,
    cost_of,
    open_if_pressing,
    prepare,
)
from algorithms.online.rule_parts.potentials import (
    FREE,
    TIED,
    Potentials,
    add_demand,
    add_site,
    open_site,
)
from algorithms.spaces.interface import OpenSet

KEPT = 0.6
"""The share of its weight that a demand keeps under full trust."""

MOST_BOOST = 5.0
DOUBT = 4.0
"""Trust is exp(-DOUBT lag / f), where f is the mean cost of the open facilities.

The lag is at most f, so that predictions can win trust back late in a long stream.
"""

LEEWAY = 0.15
"""Under full trust, a prediction may cost this share more than the best site for its demand."""

WILDEST = 4.0
"""A prediction counts as at most so many times as far from its demand as F is."""

LAG, SPENT, PAID, SPREAD = range(4)
"""A run's record: how much more than F the predictions have lately cost, what was spent on
openings, and the demands' and the predictions' weighted distances to F."""


class Hints(NamedTuple):
    sites: Floats
    misses: Floats
    """The distance from each demand to its predicted site."""

    are_advice: bool
    power: float
    """Of the boost. It makes up for a pace that does not start low."""


class Advised:
    """As paced, but a prediction backs sites too, as far as the predictions have earned trust."""

    name = "advised"
    uses_predictions = True
    is_random = False

    def __init__(self) -> None:
        self._potentials: Potentials | None = None
        self._record = np.zeros(4)

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        self._potentials, terms = prepare(self._potentials, requests, 2)
        context, demands = requests.context, requests.demands.embedded
        sites, power = (
            requests.predictions.nearest_sites.sites,
            2.0 if context.total is None else 1.0,
        )
        misses = context.space.between(demands, sites)
        hints = Hints(sites, misses, context.advice is not None, power)
        given = demands, requests.weights, hints, requests.start
        _serve(*given, terms, self._record, self._potentials, facilities.set)


@kernel
def _serve(
    demands: Floats,
    weights: Floats,
    hints: Hints,
    start: int,
    terms: Terms,
    record: Floats,
    p: Potentials,
    facilities: OpenSet,
) -> None:
    for t, weight in enumerate(weights):
        demand, prediction, miss = demands[t], hints.sites[t], hints.misses[t]
        p.pace[0] = terms.paces[t]
        trust = math.exp(-DOUBT * record[LAG] * facilities.size[0] / max(record[SPENT], FREE))
        if terms.anywhere:
            add_site(p, facilities, demand, terms.least_cost)
        predicted = add_site(p, facilities, prediction, terms.least_cost)

        gap = facilities.nearest(demand)[1]
        site, price = best_alone(p, terms, demand, weight, gap)
        if site >= 0:
            fair = (1 + LEEWAY * trust) * price
            if miss < gap * TIED and cost_of(p, predicted) + weight * miss < fair:
                site = predicted
            open_site(p, facilities, p.sites.locations[site], start + t)
            record[SPENT] += cost_of(p, site)
            gap = facilities.nearest(demand)[1]

        add_demand(p, demand, weight * (1 - trust * (1 - KEPT)), gap)
        if miss < gap * TIED:
            share = trust * (_boost(hints, record) - KEPT)
            add_demand(p, prediction, weight * share, facilities.nearest(prediction)[1])
        record[SPENT] += open_if_pressing(p, terms, facilities, start + t)

        served = facilities.nearest(demand)[1]
        lag = record[LAG] + weight * (min(miss, WILDEST * gap) - gap)
        record[LAG] = min(max(0.0, lag), record[SPENT] / facilities.size[0])
        record[PAID] += weight * served
        record[SPREAD] += weight * min(facilities.nearest(prediction)[1], served)


@kernel
def _boost(hints: Hints, record: Floats) -> float:
    """Predictions that gather more tightly than their demands count for more."""
    if hints.are_advice or record[PAID] > MOST_BOOST**2 * record[SPREAD]:
        return MOST_BOOST**hints.power
    return (record[PAID] / record[SPREAD]) ** (hints.power / 2) if record[PAID] else 1.0
