"""Serve requests as they come, with the code and the decisions of a sweep."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.online.combination import AlgorithmFactory, Combination
from algorithms.online.facilities import Facilities, Openings
from algorithms.online.interface import Requests
from algorithms.online.running.ledger import unserved
from algorithms.spaces.interface import DemandIndex


@dataclass(frozen=True)
class Decision:
    opened: Floats
    """A row for each facility that this request opened."""

    facility: Floats
    """The facility that serves the demand."""

    distance: float


class LiveRun:
    def __init__(self, factory: AlgorithmFactory, index: DemandIndex) -> None:
        """`index` need hold only the first demand."""
        self.facilities = Facilities(index.open_set, 2)
        self.cost = self._opening = self._assignment = 0.0
        if isinstance(factory, Combination):
            self._sides = LiveRun(factory.first, index), LiveRun(factory.second, index)
            self._combiner, self._decide = factory.combiner(), self._combine
        else:
            self._decide = factory().serve

    @property
    def openings(self) -> Openings:
        count = len(self.facilities)
        return Openings(self.facilities.set.times[:count], self.facilities.set.locations[:count])

    def costs_so_far(self) -> Floats:
        return np.array([self.cost])

    def serve(self, request: Requests) -> Decision:
        facilities, before = self.facilities, len(self.facilities)
        space, site_lookup = request.context.space, request.context.site_lookup
        shape = 1, facilities.set.locations.shape[1]
        if not request.demands.embedded.shape == request.predictions.embedded.shape == shape:
            raise ValueError(f"an embedded demand and prediction must have the shape {shape}")
        facilities.make_room(2)
        self._decide(request, facilities)
        which, distance = facilities.set.nearest(request.demands.embedded[0])
        if which < 0:
            raise unserved(request.start)
        opened = facilities.openings(since=before).locations
        self.used = facilities.set.locations[[which]]
        self._opening += float((site_lookup.prices(opened) / site_lookup.facility_cost).sum())
        self._assignment += request.weights[0] * distance
        self.cost = float(site_lookup.facility_cost * self._opening + self._assignment)
        return Decision(space.restore(opened), space.restore(self.used.copy())[0], distance)

    def _combine(self, requests: Requests, facilities: Facilities) -> None:
        for side in self._sides:
            side.serve(requests)
        facilities.open_all(*self._combiner.combine(requests, *self._sides))
