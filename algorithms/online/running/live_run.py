"""Serve requests one at a time as they come, with the code and the decisions of a sweep."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import SiteLookup
from algorithms.instances.sites import ExistingFacilities
from algorithms.online.facilities import FacilityStore, Openings
from algorithms.online.interface import AlgorithmFactory, Combination, Requests, Side
from algorithms.online.running.ledger import unserved_error
from algorithms.spaces.assign_by_replay import Replay
from algorithms.spaces.interface import DemandIndex


@dataclass(frozen=True)
class Decision:
    """What `Online.serve` did with one request.

    A facility is given by its coordinates. On a graph it is a node id, and in a cost matrix the
    number of a site.

    Attributes:
        opened: The facilities that this request opened, which may be none.
        facility: The facility that serves the demand.
        distance: The distance from the demand to that facility, without the demand's weight.

    Example:
        >>> import predofl
        >>> decision = predofl.Online("meyerson", facility_cost=10).serve([3, 4])
        >>> decision.opened.tolist(), decision.facility.tolist(), decision.distance
        ([[3.0, 4.0]], [3.0, 4.0], 0.0)
    """

    opened: NDArray[Any]
    facility: NDArray[Any]
    distance: float


@dataclass(frozen=True)
class ServedRequests:
    """What a run did with many requests at once, in the form of a combination's `Side`."""

    openings: Openings
    serving_facilities: Floats
    costs: Floats

    def costs_so_far(self) -> Floats:
        return self.costs


class LiveRun:
    """One run of an algorithm that keeps its own score. It can be a `Side` of a combination."""

    def __init__(
        self,
        factory: AlgorithmFactory,
        index: DemandIndex,
        existing: ExistingFacilities | None = None,
    ) -> None:
        """`index` need hold only the first demand."""
        self.facilities = FacilityStore(index.open_set, capacity=2, existing=existing)
        self._index = index
        self._opening_cost = 0.0
        self._opened_factors = 0.0
        """The cost of the facilities in units of f, in which equal costs add up exactly."""
        self._assignment_cost = 0.0
        self._sides: list[LiveRun] = []
        if isinstance(factory, Combination):
            self._sides = [
                LiveRun(side, index, existing) for side in (factory.first, factory.second)
            ]
            self._combiner = factory.combiner()
        else:
            self._algorithm = factory()

    @property
    def cost(self) -> float:
        return float(self._opening_cost + self._assignment_cost)

    @property
    def openings(self) -> Openings:
        open_set = self.facilities.open_set
        count = len(self.facilities)
        existing_count = self.facilities.existing_count
        return Openings(open_set.times[:count], open_set.locations[:count], existing_count)

    def costs_so_far(self) -> Floats:
        return np.array([self.cost])

    def all_sides(self) -> list["LiveRun"]:
        """Return the runs that this one combines, each followed by those that it combines."""
        return [run for side in self._sides for run in (side, *side.all_sides())]

    def serve(self, request: Requests) -> Decision:
        """Serve a single request."""
        facilities = self.facilities
        shape = (1, facilities.open_set.locations.shape[1])
        if request.demands.embedded.shape != shape or request.predictions.embedded.shape != shape:
            raise ValueError(f"an embedded demand and prediction must have the shape {shape}")

        for side in self._sides:
            side.serve(request)
        count_before = len(facilities)
        try:
            self._decide(request, self._sides)
        finally:  # A facility stays open, even if a plugin raises an exception after opening it.
            opened = facilities.openings(since=count_before).locations
            self._pay_for(opened, request.context.site_lookup)

        facility, distance = facilities.open_set.nearest(request.demands.embedded[0])
        if facility < 0:
            raise unserved_error(request.start)
        self.serving_facilities = facilities.open_set.locations[[facility]]
        self._assignment_cost += request.weights[0] * distance

        space = request.context.space
        return Decision(
            opened=space.restore(opened),
            facility=space.restore(self.serving_facilities.copy())[0],
            distance=distance,
        )

    def catch_up(self, requests: Requests) -> ServedRequests:
        """Leave a new run as `serve` would after these requests, to the last bit but far sooner."""
        self._decide(requests, [side.catch_up(requests) for side in self._sides])
        openings = self.facilities.openings()
        replay = Replay(requests.demands.embedded, self._index.open_set)
        serving, distances = replay.serving(openings.times, openings.locations)

        new = self.facilities.openings(since=openings.existing_count)
        opening_costs = np.zeros(len(distances))
        times, starts, counts = np.unique(new.times, return_index=True, return_counts=True)
        for time, start, count in zip(times, starts, counts, strict=True):
            self._pay_for(new.locations[start : start + count], requests.context.site_lookup)
            opening_costs[time] = self._opening_cost
        assignment_costs = np.cumsum(requests.weights * distances)
        self._assignment_cost = float(assignment_costs[-1])

        costs = np.maximum.accumulate(opening_costs) + assignment_costs
        return ServedRequests(openings, openings.locations[serving], costs)

    def _decide(self, requests: Requests, sides: Sequence[Side]) -> None:
        if sides:
            first, second = sides
            self.facilities.open_all(*self._combiner.combine(requests, first, second))
        else:
            self.facilities.reserve(2 * len(requests.weights))
            self._algorithm.serve(requests, self.facilities)

    def _pay_for(self, locations: Floats, lookup: SiteLookup) -> None:
        self._opened_factors += float((lookup.costs_at(locations) / lookup.facility_cost).sum())
        self._opening_cost = lookup.facility_cost * self._opened_factors
