"""Give a new `LiveRun` many requests at once, which is far faster than one at a time."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.online.facilities import Openings
from algorithms.online.interface import Requests
from algorithms.online.running.live_run import LiveRun
from algorithms.spaces.assign_by_replay import Replay


@dataclass(frozen=True)
class CaughtUp:
    """What a run did with the requests, in the form of a combination's `Side`."""

    openings: Openings
    serving_facilities: Floats
    costs: Floats

    def costs_so_far(self) -> Floats:
        return self.costs


def catch_up(run: LiveRun, requests: Requests) -> CaughtUp:
    """Leave a new run as `LiveRun.serve` would after these requests, to the last bit."""
    facilities = run.facilities
    if _is_combination(run):
        first = catch_up(run._first, requests)
        second = catch_up(run._second, requests)
        facilities.open_all(*run._combiner.combine(requests, first, second))
    else:
        facilities.reserve(2 * len(requests.weights))
        run._decide(requests, facilities)

    openings = facilities.openings()
    replay = Replay(requests.demands.embedded, facilities._make_open_set)
    serving, distances = replay.serving(openings.times, openings.locations)

    opened_factors = np.cumsum(_factors_opened_by_request(openings, requests))
    assignment_costs = np.cumsum(requests.weights * distances)
    costs = requests.context.site_lookup.facility_cost * opened_factors + assignment_costs
    run._opened_factors = float(opened_factors[-1])
    run._assignment_cost = float(assignment_costs[-1])
    run.cost = float(costs[-1])
    return CaughtUp(openings, openings.locations[serving], costs)


def costs_with_sides(run: LiveRun) -> list[float]:
    """Return a run's cost, followed by those of its sides if it is a combination."""
    if _is_combination(run):
        return [run.cost, *costs_with_sides(run._first), *costs_with_sides(run._second)]
    return [run.cost]


def _is_combination(run: LiveRun) -> bool:
    return hasattr(run, "_combiner")


def _factors_opened_by_request(openings: Openings, requests: Requests) -> Floats:
    """Return what each request paid for facilities, in units of the facility cost."""
    lookup = requests.context.site_lookup
    new = slice(openings.existing_count, None)
    factors = lookup.costs_at(openings.locations[new]) / lookup.facility_cost
    times, starts, counts = np.unique(openings.times[new], return_index=True, return_counts=True)
    by_request = np.zeros(len(requests.weights))
    for time, start, count in zip(times, starts, counts, strict=True):
        by_request[time] = factors[start : start + count].sum()
    return by_request
