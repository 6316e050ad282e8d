"""Run a user's algorithm, which is plain Python and sees one request at a time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import Requests, RunContext


@dataclass(frozen=True, slots=True)
class Request:
    """One request, as the `serve` method of an algorithm plugin is given it.

    A location is a NumPy vector in the data's own coordinates. On a graph it holds one number, the
    node's position by rising id. In a cost matrix the sites count from 0, and the clients follow.

    Attributes:
        time: The number of earlier requests in this instance.
        demand: The location of the demand.
        prediction: The predicted location of the demand's center. With no predictor, it is the
            demand itself.
        coin: A uniform random number in [0, 1). Under one seed, every algorithm gets the same coin.
        weight: What the demand pays for each unit of distance.
        advice: Arrays of advised sites, the same in every request. It may be empty.
        total: The number of requests in this instance, or None in a live run without `n`.

    Example:
        >>> import predofl
        >>> class OpenFirst:
        ...     name = "open-first"
        ...     uses_predictions = False
        ...
        ...     def serve(self, request: predofl.Request, facilities: predofl.Facilities) -> None:
        ...         if request.time == 0:
        ...             facilities.open(request.demand)
        >>> online = predofl.Online(OpenFirst, facility_cost=10)
        >>> [online.serve(demand).distance for demand in ([0, 0], [3, 4])]
        [0.0, 5.0]
    """

    time: int
    demand: Floats
    prediction: Floats
    coin: float
    weight: float
    advice: tuple[Floats, ...]
    total: int | None


class Facilities:
    """The open facilities, as the `serve` method of an algorithm plugin is given them.

    Points are locations as in `Request`, and distances are those of the instance's own space.
    `len(facilities)` is the number that are open. A point that is not a valid location raises
    ValueError.

    Attributes:
        cost: The facility cost f.

    Example:
        >>> import predofl
        >>> class Threshold:
        ...     name = "threshold"
        ...     uses_predictions = False
        ...
        ...     def serve(self, request: predofl.Request, facilities: predofl.Facilities) -> None:
        ...         if facilities.distance(request.demand) > facilities.cost:
        ...             facilities.open(request.demand)
        >>> online = predofl.Online(Threshold, facility_cost=10)
        >>> [len(online.serve(demand).opened) for demand in ([0, 0], [3, 4], [30, 40])]
        [1, 0, 1]
    """

    def __init__(self, store: FacilityStore, context: RunContext, axis_signs: Floats) -> None:
        self.cost = context.site_lookup.facility_cost
        self._space = context.space
        self._site_lookup = context.site_lookup
        self._store = store
        self._axis_signs = axis_signs
        self._time = 0

    def __len__(self) -> int:
        return len(self._store)

    def distance(self, point: ArrayLike) -> float:
        """Measure the distance from a point to the nearest open facility.

        Args:
            point: Any location.

        Returns:
            The distance, which is infinite while no facility is open.
        """
        _, distance = self._store.open_set.nearest(self._embed(point)[0])
        return distance

    def nearest(self, point: ArrayLike) -> Floats | None:
        """Find the open facility that is nearest to a point.

        Args:
            point: Any location.

        Returns:
            The facility's location, or None while no facility is open.
        """
        index, _ = self._store.open_set.nearest(self._embed(point)[0])
        if index < 0:
            return None
        return self._restore(self._store.open_set.locations[[index]])

    def between(self, point: ArrayLike, other: ArrayLike) -> float:
        """Measure the distance between two points.

        Args:
            point: Any location.
            other: Another location.

        Returns:
            The distance, which is infinite if no path joins them.
        """
        return float(self._space.between(self._embed(point), self._embed(other))[0])

    def site(self, point: ArrayLike) -> Floats:
        """Find the site at which `open(point)` would open a facility.

        Args:
            point: Any location.

        Returns:
            The nearest site, which is the point itself where sites are anywhere.
        """
        return self._restore(self._nearest_site(point).sites)

    def cost_at(self, point: ArrayLike) -> float:
        """Look up what a facility near a point costs.

        Args:
            point: Any location.

        Returns:
            The cost of opening the site that is nearest to the point.
        """
        return float(self._nearest_site(point).costs[0])

    def open(self, point: ArrayLike) -> None:
        """Open a facility at the site nearest to a point. A site that is open stays as it is.

        Args:
            point: Any location.
        """
        # On the globe, embedding a location that `nearest` gave out moves it by a rounding error.
        nearest = self.nearest(point)
        if nearest is None or not np.array_equal(nearest, point):
            self._store.reserve(1)
            self._store.open_set.open(self._nearest_site(point).sites[0], self._time)

    def _nearest_site(self, point: ArrayLike) -> NearestSites:
        return self._site_lookup.nearest_sites(self._embed(point))

    def _embed(self, point: ArrayLike) -> Floats:
        """Turn a plugin's point into an array with one embedded row."""
        checked = self._space.checked(point, self._axis_signs.shape, "a point")
        return self._space.embed((checked * self._axis_signs)[None])

    def _restore(self, embedded: Floats) -> Floats:
        """Turn an array with one embedded row into a point for the plugin."""
        return _mirror(self._space.restore(embedded)[0], self._axis_signs)


class PluginRule(Protocol):
    def serve(self, request: Request, facilities: Facilities) -> None: ...


@dataclass
class PluginAdapter:
    """Gives a plugin's algorithm the interface of a built-in one."""

    rule: PluginRule

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        if requests.start == 0:
            self._start_run(requests.context, width=requests.demands.original.shape[1])

        plugin_facilities = Facilities(facilities, requests.context, self._axis_signs)
        rows = zip(
            _mirror(requests.demands.original, self._axis_signs),
            _mirror(requests.predictions.original, self._axis_signs),
            requests.coins.tolist(),
            requests.weights.tolist(),
            strict=True,
        )
        for time, (demand, prediction, coin, weight) in enumerate(rows, requests.start):
            plugin_facilities._time = time
            request = Request(
                time=time,
                demand=demand.copy(),
                prediction=prediction.copy(),
                coin=coin,
                weight=weight,
                advice=self._advice,
                total=requests.context.total,
            )
            self.rule.serve(request, plugin_facilities)

    def _start_run(self, context: RunContext, width: int) -> None:
        if context.is_mirrored:
            self._axis_signs = context.make_rng().choice([-1.0, 1.0], width)
        else:
            self._axis_signs = np.ones(width)
        advice_sets = context.advice.sets if context.advice else ()
        self._advice = tuple(_mirror(sites, self._axis_signs) for sites in advice_sets)


def _mirror(points: Floats, axis_signs: Floats) -> Floats:
    # Adding zero turns -0.0 into 0.0, whose sign would otherwise give the axis's sign away.
    return points * axis_signs + 0.0
