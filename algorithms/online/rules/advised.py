"""Our own rule with predictions: `paced`, in which the predictions are backers too.

It trusts predictions as far as they would have served the past demands well. With no trust left,
or with each demand as its own prediction, its potentials are those of `paced`. No competitive ratio
has been proved for this rule. docs/field.md describes it in words.
"""

import math
from typing import NamedTuple

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, count_open, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import (
    SiteInfo,
    best_for_one_demand,
    cost_of,
    open_if_over_pace,
    paces_of,
    prepare_potentials,
    site_info_of,
)
from algorithms.online.rule_parts.potentials import (
    JUST_UNDER_ONE,
    NO_SITE,
    TINY_COST,
    Potentials,
    add_backer,
    add_candidate,
    open_facility,
)
from algorithms.spaces.interface import OpenSet

TRUST_DECAY = 4.0
"""Trust is exp(-TRUST_DECAY lag / f), where f is the mean cost of the open facilities."""
DEMAND_SHARE = 0.6
"""Under full trust, a demand backs with this share of its weight."""
MAX_BOOST = 5.0
"""The most that a demand and its prediction back with together, in multiples of its weight."""
PRICE_TOLERANCE = 0.15
"""Under full trust, a prediction is opened even if it costs this share more than the best site."""
MAX_ERROR_FACTOR = 4.0
"""In the lag, a prediction counts as at most this many times as far from its demand as F is."""


class Predictions(NamedTuple):
    sites: Floats
    distances: Floats
    """The distance from each demand to its predicted site."""
    come_from_advice: bool
    boost_exponent: float


class TrackRecord(NamedTuple):
    """How the run and its predictions have done so far."""

    lag: float = 0.0
    """How much more the predictions would lately have cost the demands than F did."""
    opening_cost: float = 0.0
    """What the open facilities cost. An existing one counts as the cheapest site not free."""
    paid_by_demands: float = 0.0
    """The sum of the demands' weighted distances to F."""
    paid_by_predictions: float = 0.0
    """What the predictions would have paid in the demands' place, none more than its demand."""


class Advised:
    """As paced, but a prediction backs sites too, as far as the predictions have earned trust."""

    name = "advised"
    uses_predictions = True
    is_random = False

    def __init__(self) -> None:
        self._potentials: Potentials | None = None
        self._record = TrackRecord()

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        context = requests.context
        if requests.start == 0:
            self._record = TrackRecord(
                opening_cost=len(facilities) * context.site_lookup.least_cost
            )

        predicted_sites = requests.predictions.nearest_sites.sites
        predictions = Predictions(
            sites=predicted_sites,
            distances=context.space.between(requests.demands.embedded, predicted_sites),
            come_from_advice=context.advice is not None,
            # Without n the pace does not start low, and a squared boost makes up for that.
            boost_exponent=2.0 if context.total is None else 1.0,
        )
        self._potentials = prepare_potentials(self._potentials, requests, locations_per_request=2)
        self._record = _serve(
            demands=requests.demands.embedded,
            weights=requests.weights,
            predictions=predictions,
            paces=paces_of(requests),
            start=requests.start,
            sites=site_info_of(requests),
            record=self._record,
            potentials=self._potentials,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    demands: Floats,
    weights: Floats,
    predictions: Predictions,
    paces: Floats,
    start: int,
    sites: SiteInfo,
    record: TrackRecord,
    potentials: Potentials,
    facilities: OpenSet,
) -> TrackRecord:
    """Serve the requests, and return the track record after them."""
    for t, weight in enumerate(weights):
        demand = demands[t]
        prediction = predictions.sites[t]
        to_prediction = predictions.distances[t]
        pace = paces[t]
        time = start + t
        trust = _trust(record, count_open(facilities))
        opening_cost = record.opening_cost

        if sites.are_anywhere:
            add_candidate(potentials, facilities, demand, sites.least_cost, pace)
        predicted_site = add_candidate(potentials, facilities, prediction, sites.least_cost, pace)

        # 1. If a candidate pays for itself on this demand alone, open the best one, or in its place
        #    the prediction, if that is nearer than F and not much dearer.
        distance = distance_to(facilities, demand)
        site, price = best_for_one_demand(potentials, sites, demand, weight, distance)
        if site != NO_SITE:
            predicted_price = cost_of(potentials, predicted_site) + weight * to_prediction
            fair_price = (1 + PRICE_TOLERANCE * trust) * price
            if to_prediction < distance * JUST_UNDER_ONE and predicted_price < fair_price:
                site = predicted_site
            open_facility(potentials, facilities, potentials.candidates.locations[site], time)
            opening_cost += cost_of(potentials, site)
            distance = distance_to(facilities, demand)

        # 2. The demand becomes a backer. So does its prediction, if that is nearer to it than F.
        demand_share = 1 - trust * (1 - DEMAND_SHARE)
        add_backer(potentials, demand, weight * demand_share, distance, pace)
        if to_prediction < distance * JUST_UNDER_ONE:
            prediction_share = trust * (_boost(predictions, record) - DEMAND_SHARE)
            prediction_distance = distance_to(facilities, prediction)
            add_backer(potentials, prediction, weight * prediction_share, prediction_distance, pace)

        # 3. Open the candidate with the greatest potential over cost, if that is above the pace.
        opening_cost += open_if_over_pace(potentials, sites, facilities, pace, time)

        # 4. Update the track record. The lag stays under the mean cost of a facility, so that
        #    predictions can win trust back late in a long stream.
        extra_distance = min(to_prediction, MAX_ERROR_FACTOR * distance) - distance
        lag = max(0.0, record.lag + weight * extra_distance)
        demand_pays = distance_to(facilities, demand)
        prediction_pays = min(distance_to(facilities, prediction), demand_pays)
        record = TrackRecord(
            lag=min(lag, opening_cost / count_open(facilities)),
            opening_cost=opening_cost,
            paid_by_demands=record.paid_by_demands + weight * demand_pays,
            paid_by_predictions=record.paid_by_predictions + weight * prediction_pays,
        )
    return record


@kernel
def _trust(record: TrackRecord, facility_count: int) -> float:
    """Return the trust in the predictions, from 0 to 1."""
    return math.exp(
        -TRUST_DECAY * record.lag * facility_count / max(record.opening_cost, TINY_COST)
    )


@kernel
def _boost(predictions: Predictions, record: TrackRecord) -> float:
    """Return the boost. It is larger the more tightly predictions gather than their demands do."""
    is_at_limit = record.paid_by_demands > MAX_BOOST**2 * record.paid_by_predictions
    if predictions.come_from_advice or is_at_limit:
        return MAX_BOOST**predictions.boost_exponent
    if record.paid_by_demands == 0:
        return 1.0
    return (record.paid_by_demands / record.paid_by_predictions) ** (predictions.boost_exponent / 2)
