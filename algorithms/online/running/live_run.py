"""Serve requests one at a time as they come, with the code and the decisions of a sweep."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.instances.sites import ExistingFacilities
from algorithms.online.facilities import FacilityStore, Openings
from algorithms.online.interface import AlgorithmFactory, Combination, Requests
from algorithms.online.running.ledger import unserved_error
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
        self.cost = 0.0
        self._opened_factors = 0.0
        """The cost of the facilities in units of f, in which equal costs add up exactly."""
        self._assignment_cost = 0.0
        if isinstance(factory, Combination):
            self._first = LiveRun(factory.first, index, existing)
            self._second = LiveRun(factory.second, index, existing)
            self._combiner = factory.combiner()
            self._decide = self._combine
        else:
            self._decide = factory().serve

    @property
    def openings(self) -> Openings:
        open_set = self.facilities.open_set
        count = len(self.facilities)
        existing_count = self.facilities.existing_count
        return Openings(open_set.times[:count], open_set.locations[:count], existing_count)

    def costs_so_far(self) -> Floats:
        return np.array([self.cost])

    def serve(self, request: Requests) -> Decision:
        """Serve a single request."""
        facilities = self.facilities
        shape = (1, facilities.open_set.locations.shape[1])
        if request.demands.embedded.shape != shape or request.predictions.embedded.shape != shape:
            raise ValueError(f"an embedded demand and prediction must have the shape {shape}")

        count_before = len(facilities)
        facilities.reserve(2)
        self._decide(request, facilities)
        opened = facilities.openings(since=count_before).locations

        facility, distance = facilities.open_set.nearest(request.demands.embedded[0])
        if facility < 0:
            raise unserved_error(request.start)
        self.serving_facilities = facilities.open_set.locations[[facility]]

        lookup = request.context.site_lookup
        self._opened_factors += float((lookup.costs_at(opened) / lookup.facility_cost).sum())
        self._assignment_cost += request.weights[0] * distance
        self.cost = float(lookup.facility_cost * self._opened_factors + self._assignment_cost)

        space = request.context.space
        return Decision(
            opened=space.restore(opened),
            facility=space.restore(self.serving_facilities.copy())[0],
            distance=distance,
        )

    def _combine(self, requests: Requests, facilities: FacilityStore) -> None:
        self._first.serve(requests)
        self._second.serve(requests)
        times, locations = self._combiner.combine(requests, self._first, self._second)
        facilities.open_all(times, locations)
