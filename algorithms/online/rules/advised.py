"""Our own rule with predictions: `paced`, in which the predictions are backers too.

It trusts predictions as far as they would have served the past demands well. With no trust left,
or with each demand as its own prediction, its potentials are those of `paced`. Its worst case is
that of `paced`, even with perfect predictions, while `safe-advised` has a guarantee. docs/field.md
describes both in words.
"""

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import (
    TUNED_ON,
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
    Potentials,
    add_backer,
    add_candidate,
    open_facility,
)
from algorithms.online.rule_parts.trust import (
    Predictions,
    TrackRecord,
    demand_share,
    fair_price,
    first_record,
    lag_after,
    next_record,
    prediction_share,
    predictions_of,
    trust_of,
)
from algorithms.spaces.interface import OpenSet


class Advised:
    """As paced, but a prediction backs sites too, as far as the predictions have earned trust."""

    name = "advised"
    uses_predictions = True
    uses_horizon = True
    is_random = False
    tuned_on = TUNED_ON

    def __init__(self) -> None:
        self._potentials: Potentials | None = None
        self._record = TrackRecord()

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        if requests.start == 0:
            self._record = first_record(requests, facilities)
        self._potentials = prepare_potentials(self._potentials, requests, locations_per_request=2)
        self._record = _serve(
            demands=requests.demands.embedded,
            weights=requests.weights,
            predictions=predictions_of(requests),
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
        trust = trust_of(record, facilities)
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
            is_nearer = to_prediction < distance * JUST_UNDER_ONE
            if is_nearer and predicted_price < fair_price(trust, price):
                site = predicted_site
            open_facility(potentials, facilities, potentials.candidates.locations[site], time)
            opening_cost += cost_of(potentials, site)
            distance = distance_to(facilities, demand)

        # 2. The demand becomes a backer. So does its prediction, if that is nearer to it than F.
        add_backer(potentials, demand, weight * demand_share(trust), distance, pace)
        if to_prediction < distance * JUST_UNDER_ONE:
            share = prediction_share(trust, predictions, record)
            prediction_distance = distance_to(facilities, prediction)
            add_backer(potentials, prediction, weight * share, prediction_distance, pace)

        # 3. Open the candidate with the greatest potential over cost, if that is above the pace.
        opening_cost += open_if_over_pace(potentials, sites, facilities, pace, time)

        # 4. Update the track record.
        lag = lag_after(record, weight, to_prediction, distance)
        record = next_record(record, facilities, demand, prediction, weight, lag, opening_cost)
    return record
