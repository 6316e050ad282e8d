"""The open facilities as a plugin's algorithm sees them, and all that it can ask of its space."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestSites
from algorithms.offline.solve_for_plugin import good_centers
from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import RunContext
from algorithms.spaces.check_rows import checked_rows, distance_matrix


class Facilities:
    """The open facilities, as the `serve` method of an algorithm plugin is given them.

    Points are locations as in `Request`, and distances are those of the instance's own space.
    `len(facilities)` is the number that are open, with the existing ones. A point that is not a
    valid location raises ValueError.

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

    @property
    def locations(self) -> Floats:
        """A row for each open facility, in the order of opening. The existing ones come first."""
        embedded = self._store.open_set.locations[: len(self)]
        return mirror(self._space.restore(embedded), self._axis_signs)

    @cached_property
    def sites(self) -> Floats | None:
        """A row for each candidate site, or None if facilities may stand anywhere."""
        candidates = self._site_lookup.candidates
        if candidates is None:
            return None
        return mirror(candidates.locations, self._axis_signs)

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

    def distances(self, points: ArrayLike, others: ArrayLike) -> Floats:
        """Measure the distances between two sets of points.

        Args:
            points: A row for each location, or a single location.
            others: More locations, such as `facilities.locations`. There may be none.

        Returns:
            A matrix with a row for each of `points` and a column for each of `others`.
        """
        return distance_matrix(
            self._space, self._checked(points, "the points"), self._checked(others, "the others")
        )

    def solve(
        self,
        demands: ArrayLike,
        facility_cost: float | None = None,
        weights: ArrayLike | None = None,
    ) -> Floats:
        """Find a good offline solution for any demands. This opens nothing.

        The solution has the instance's sites and existing facilities, but not those that the
        algorithm has opened.

        Args:
            demands: A row for each demand.
            facility_cost: The cost of a facility. The default is `facilities.cost`.
            weights: The weight of each demand. The default is 1 for all.

        Returns:
            A row for each center. The existing facilities come first.
        """
        existing = self._site_lookup.existing
        centers = good_centers(
            space=self._space,
            sites=self._site_lookup.candidates,
            existing=None if existing is None else existing.original,
            demands=self._checked(demands, "the demands"),
            facility_cost=self.cost if facility_cost is None else facility_cost,
            weights=weights,
        )
        return mirror(centers, self._axis_signs)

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

    def _checked(self, points: ArrayLike, what: str) -> Floats:
        """Turn a plugin's points into rows in the data's own coordinates."""
        return checked_rows(points, self._space, len(self._axis_signs), what) * self._axis_signs

    def _embed(self, point: ArrayLike) -> Floats:
        """Turn a plugin's point into an array with one embedded row."""
        checked = self._space.checked(point, self._axis_signs.shape, "a point")
        return self._space.embed((checked * self._axis_signs)[None])

    def _restore(self, embedded: Floats) -> Floats:
        """Turn an array with one embedded row into a point for the plugin."""
        return mirror(self._space.restore(embedded)[0], self._axis_signs)


def mirror(points: Floats, axis_signs: Floats) -> Floats:
    # Adding zero turns -0.0 into 0.0, whose sign would otherwise give the axis's sign away.
    return points * axis_signs + 0.0
