"""Run an algorithm written in plain Python, which sees one request at a time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests, RunContext


@dataclass(frozen=True, slots=True)
class Request:
    time: int
    demand: Floats
    prediction: Floats
    coin: float
    weight: float
    advice: tuple[Floats, ...]
    total: int | None


class OpenFacilities:
    """The facilities so far, in the data's own coordinates."""

    def __init__(self, facilities: Facilities, context: RunContext, signs: Floats) -> None:
        self.cost = context.site_lookup.facility_cost
        self._space, self._site_lookup = context.space, context.site_lookup
        self._facilities, self._signs, self._time = facilities, signs, 0

    def __len__(self) -> int:
        return len(self._facilities)

    def distance(self, point: ArrayLike) -> float:
        """The distance to the nearest facility, which is infinite while none is open."""
        return self._facilities.set.nearest(self._embed(point)[0])[1]

    def nearest(self, point: ArrayLike) -> Floats | None:
        which, _ = self._facilities.set.nearest(self._embed(point)[0])
        if which < 0:
            return None
        return self._restore(self._facilities.set.locations[[which]])

    def between(self, point: ArrayLike, other: ArrayLike) -> float:
        """The distance between any two locations."""
        return float(self._space.between(self._embed(point), self._embed(other))[0])

    def site(self, point: ArrayLike) -> Floats:
        """Where `open(point)` opens: the nearest site."""
        return self._restore(self._offer(point).sites)

    def cost_at(self, point: ArrayLike) -> float:
        """What that site costs."""
        return float(self._offer(point).costs[0])

    def open(self, point: ArrayLike) -> None:
        # On the sphere, embedding what `nearest` gave out lands a rounding error away from it.
        nearest = self.nearest(point)
        if nearest is None or not np.array_equal(nearest, point):
            self._facilities.make_room(1)
            self._facilities.set.open(self._offer(point).sites[0], self._time)

    def _offer(self, point: ArrayLike) -> NearestSites:
        return self._site_lookup.nearest_sites(self._embed(point))

    def _embed(self, point: ArrayLike) -> Floats:
        row = self._space.checked(point, self._signs.shape, "a point") * self._signs
        return self._space.embed(row[None])

    def _restore(self, embedded: Floats) -> Floats:
        return self._space.restore(embedded)[0] * self._signs + 0.0


class PluginRule(Protocol):
    def serve(self, request: Request, facilities: OpenFacilities) -> None: ...


@dataclass
class PluginAdapter:
    rule: PluginRule

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        context, width = requests.context, requests.demands.given.shape[1]
        if requests.start == 0:
            self._signs = np.ones(width)
            if context.is_mirrored:
                self._signs = context.make_rng().choice([-1.0, 1.0], width)
            sets = context.advice.sets if context.advice else ()
            self._advice = tuple(self._shown(sites) for sites in sets)
        view = OpenFacilities(facilities, context, self._signs)
        places = self._shown(requests.demands.given), self._shown(requests.predictions.given)
        rows = zip(*places, requests.coins.tolist(), requests.weights.tolist(), strict=True)
        for time, (demand, prediction, coin, weight) in enumerate(rows, requests.start):
            view._time = time
            own = demand.copy(), prediction.copy(), coin, weight
            self.rule.serve(Request(time, *own, self._advice, context.total), view)

    def _shown(self, points: Floats) -> Floats:
        return points * self._signs + 0.0  # The sign of a zero would give an axis's away.
