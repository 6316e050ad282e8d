"""How far `advised` and `safe-advised` trust their predictions, and what they do with them."""

import math
from typing import NamedTuple

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, count_open, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.potentials import TINY_COST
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


def predictions_of(requests: Requests) -> Predictions:
    context = requests.context
    predicted_sites = requests.predictions.nearest_sites.sites
    return Predictions(
        sites=predicted_sites,
        distances=context.space.between(requests.demands.embedded, predicted_sites),
        come_from_advice=context.advice is not None,
        # Without n the pace does not start low, and a squared boost makes up for that.
        boost_exponent=2.0 if context.total is None else 1.0,
    )


def first_record(requests: Requests, facilities: FacilityStore) -> TrackRecord:
    """Return the track record of a run that has only its existing facilities."""
    return TrackRecord(opening_cost=len(facilities) * requests.context.site_lookup.least_cost)


@kernel
def trust_of(record: TrackRecord, facilities: OpenSet) -> float:
    """Return the trust in the predictions, from 0 to 1."""
    return math.exp(
        -TRUST_DECAY * record.lag * count_open(facilities) / max(record.opening_cost, TINY_COST)
    )


@kernel
def demand_share(trust: float) -> float:
    """Return the share of its weight with which a demand backs."""
    return 1 - trust * (1 - DEMAND_SHARE)


@kernel
def prediction_share(trust: float, predictions: Predictions, record: TrackRecord) -> float:
    """Return the share of a demand's weight with which its prediction backs."""
    return trust * (_boost(predictions, record) - DEMAND_SHARE)


@kernel
def fair_price(trust: float, best_price: float) -> float:
    """Return the price under which a prediction is opened in place of the best candidate."""
    return (1 + PRICE_TOLERANCE * trust) * best_price


@kernel
def lag_after(record: TrackRecord, weight: float, to_prediction: float, distance: float) -> float:
    """Return the lag after a demand that is `distance` from F, before `next_record` caps it."""
    extra_distance = min(to_prediction, MAX_ERROR_FACTOR * distance) - distance
    return max(0.0, record.lag + weight * extra_distance)


@kernel
def next_record(
    record: TrackRecord,
    facilities: OpenSet,
    demand: Floats,
    prediction: Floats,
    weight: float,
    lag: float,
    opening_cost: float,
) -> TrackRecord:
    """Return the track record at the end of a request.

    The lag stays under the mean cost of a facility, so that predictions can win trust back late in
    a long stream.
    """
    demand_pays = distance_to(facilities, demand)
    prediction_pays = min(distance_to(facilities, prediction), demand_pays)
    return TrackRecord(
        lag=min(lag, opening_cost / count_open(facilities)),
        opening_cost=opening_cost,
        paid_by_demands=record.paid_by_demands + weight * demand_pays,
        paid_by_predictions=record.paid_by_predictions + weight * prediction_pays,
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
