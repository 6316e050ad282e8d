"""One run of a safe rule. `safe-paced` is `safe-advised` with no predictions and no trust.

The steps have the numbers that they have in docs/proofs.md.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore, distance_to
from algorithms.online.interface import Requests
from algorithms.online.rule_parts import paced_steps
from algorithms.online.rule_parts.paced_steps import (
    SiteInfo,
    cost_of,
    prepare_potentials,
    site_info_of,
)
from algorithms.online.rule_parts.potentials import (
    JUST_UNDER_ONE,
    NO_SITE,
    Potentials,
    add_backer,
    add_candidate,
    lower_pace,
)
from algorithms.online.rule_parts.safe_steps import (
    BUDGET_FACTOR,
    BUDGET_FACTOR_WITH_ADVICE,
    BURST_WEIGHT,
    CLAIM_FACTOR,
    HEAT_MEMORY,
    PredictedSite,
    choose_for_one_demand,
    open_candidate,
    open_while_over_pace,
    safe_paces_of,
    share_saved_by,
)
from algorithms.online.rule_parts.trust import (
    Predictions,
    TrackRecord,
    demand_share,
    first_record,
    lag_after,
    next_record,
    prediction_share,
    predictions_of,
    trust_of,
)
from algorithms.spaces.interface import OpenSet

TUNED_ON = tuple(sorted([*paced_steps.TUNED_ON, "adult", "earthquakes", "fires"]))
"""The built-in data sets that had a part in choosing the safe rules or their constants."""


class RunState(NamedTuple):
    """What one request leaves to the next, besides the potentials and the claims."""

    record: TrackRecord
    spent: float = 0.0
    """What the run has paid for facilities."""
    prices: float = 0.0
    """The sum of the demands' prices."""
    heat: float = 0.0
    """How much of their distance to F the latest demands would save at the demands before them."""
    last_site: int = NO_SITE
    """The candidate nearest to the latest demand."""
    last_pace: float = 0.0


class SafeRun:
    """The state and the steps of both safe rules, which differ only in `uses_predictions`."""

    uses_predictions: bool

    def __init__(self) -> None:
        self._potentials: Potentials | None = None
        self._claims = np.zeros(0)
        self._state = RunState(TrackRecord())

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        if requests.start == 0:
            self._state = RunState(first_record(requests, facilities))
        demand_sites = requests.demands.nearest_sites.sites
        if self.uses_predictions:
            predictions = predictions_of(requests)
        else:
            # These stand-ins have the types of real predictions, so both rules share one kernel.
            predictions = Predictions(
                sites=demand_sites,
                distances=np.empty(0),
                come_from_advice=False,
                boost_exponent=1.0,
            )

        locations_per_request = 2 if self.uses_predictions else 1
        self._potentials = prepare_potentials(self._potentials, requests, locations_per_request)
        max_candidates = len(self._potentials.values)
        if len(self._claims) < max_candidates:
            self._claims = np.pad(self._claims, (0, max_candidates - len(self._claims)))
        facilities.reserve(max_candidates + len(requests.weights))
        self._state = _serve(
            demands=requests.demands.embedded,
            demand_sites=demand_sites,
            weights=requests.weights,
            uses_predictions=self.uses_predictions,
            predictions=predictions,
            paces=safe_paces_of(requests),
            start=requests.start,
            sites=site_info_of(requests),
            state=self._state,
            claims=self._claims,
            potentials=self._potentials,
            facilities=facilities.open_set,
        )


@kernel
def _serve(
    demands: Floats,
    demand_sites: Floats,
    weights: Floats,
    uses_predictions: bool,
    predictions: Predictions,
    paces: Floats,
    start: int,
    sites: SiteInfo,
    state: RunState,
    claims: Floats,
    potentials: Potentials,
    facilities: OpenSet,
) -> RunState:
    """Serve the requests, and return the state after them. `claims` has one for each candidate."""
    budget_factor = BUDGET_FACTOR_WITH_ADVICE if predictions.come_from_advice else BUDGET_FACTOR
    for t, weight in enumerate(weights):
        demand = demands[t]
        pace = paces[t]
        time = start + t
        record = state.record
        spent = state.spent
        if pace < state.last_pace:
            lower_pace(potentials, pace)

        own_site = add_candidate(potentials, facilities, demand_sites[t], sites.least_cost, pace)
        predicted = PredictedSite(site=NO_SITE, distance=np.inf, trust=0.0)
        if uses_predictions:
            site = add_candidate(
                potentials, facilities, predictions.sites[t], sites.least_cost, pace
            )
            predicted = PredictedSite(site, predictions.distances[t], trust_of(record, facilities))

        # 1. If a candidate pays for itself on this demand alone, open it.
        on_arrival = distance_to(facilities, demand)
        site, price = choose_for_one_demand(
            potentials, sites, demand, weight, on_arrival, predicted
        )
        prices = state.prices + price
        distance = on_arrival
        if site != NO_SITE:
            spent += open_candidate(potentials, facilities, site, time)
            distance = distance_to(facilities, demand)

        # 2. The demand becomes a backer. So does its prediction, if that is nearer to it than F.
        share = demand_share(predicted.trust)
        found_count = add_backer(potentials, demand, weight * share, distance, pace)
        saved_share = share_saved_by(potentials, state.last_site, found_count, distance)
        if predicted.distance < distance * JUST_UNDER_ONE:
            share = prediction_share(predicted.trust, predictions, record)
            prediction_distance = distance_to(facilities, predictions.sites[t])
            add_backer(potentials, predictions.sites[t], weight * share, prediction_distance, pace)

        # 3. In a burst more demands like this one will follow, so try step 1 with their weight.
        heat = HEAT_MEMORY * state.heat + (1 - HEAT_MEMORY) * saved_share
        if site == NO_SITE:
            burst = weight * (1 + BURST_WEIGHT * heat**2)
            site, _ = choose_for_one_demand(potentials, sites, demand, burst, distance, predicted)
            if site != NO_SITE and spent + cost_of(potentials, site) <= prices:
                spent += open_candidate(potentials, facilities, site, time)

        # 4. Open the predicted site if it would have saved those who predicted it enough.
        if predicted.distance < on_arrival:
            claims[predicted.site] += max(0.0, price - weight * predicted.distance)
            if claims[predicted.site] > CLAIM_FACTOR * potentials.costs[predicted.site]:
                spent += open_candidate(potentials, facilities, predicted.site, time)

        # 5. Open the candidates that are above the pace, as far as the budget allows.
        budget = budget_factor * prices
        spent = open_while_over_pace(potentials, sites, facilities, pace, time, spent, budget)

        if uses_predictions:
            lag = lag_after(record, weight, predicted.distance, distance)
            opening_cost = record.opening_cost + (spent - state.spent)
            record = next_record(
                record, facilities, demand, predictions.sites[t], weight, lag, opening_cost
            )
        state = RunState(record, spent, prices, heat, own_site, pace)
    return state
