"""An instance as a plugin's predictor is given it: a copy, which can measure and solve."""

from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance as SharedInstance
from algorithms.instances.sites import Sites
from algorithms.offline.solve_for_plugin import good_centers
from algorithms.spaces.check_rows import checked_rows, distance_matrix
from algorithms.spaces.interface import Space


class Instance(SharedInstance):
    """Demands in order of arrival, with their weights, sites and costs, in one space.

    A predictor's `predict` and `advise` methods are given one. Its locations are rows of numbers,
    in the data's own coordinates.

    Attributes:
        demands: A row for each demand, in order of arrival.
        centers: A row for each demand, with its center in the reference solution.
        facility_cost: The cost f of opening a facility.
        weights: What each demand pays for a unit of distance, or None if all weights are 1.
        sites: The `Sites` where facilities may stand, or None if they may stand anywhere.
        existing: A row for each facility that is open before the first demand and costs nothing,
            or None if there is none.
        history: The `History` of the time before this instance, or None.
        own_predictions: A row for each demand, with the prediction that came with the data set,
            or None if it has none.

    Example:
        A predictor plugin that errs by a random share of the way from the center to the demand:

        >>> class Partway:
        ...     name = "partway"
        ...
        ...     def predict(self, instance, rng):
        ...         shares = rng.random(len(instance.demands))
        ...         return instance.metric.towards(instance.centers, instance.demands, shares)
    """

    @property
    def metric(self) -> Space:
        """The space of the locations.

        `metric.towards(a, b, shares)` gives the points a share of the way from each row of `a` to
        that of `b`, along shortest paths.
        """
        return self.space

    def distances(self, points: ArrayLike, others: ArrayLike) -> Floats:
        """Measure the distances between two sets of locations, in the instance's own space.

        Args:
            points: A row for each location, or a single location.
            others: More locations.

        Returns:
            A matrix with a row for each of `points` and a column for each of `others`.
        """
        return distance_matrix(
            self.space, self._checked(points, "the points"), self._checked(others, "the others")
        )

    def solve(
        self,
        demands: ArrayLike,
        facility_cost: float | None = None,
        weights: ArrayLike | None = None,
    ) -> Floats:
        """Find a good offline solution for any demands, with the instance's own space and sites.

        Args:
            demands: A row for each demand.
            facility_cost: The cost of a facility. The default is the instance's.
            weights: The weight of each demand. The default is 1 for all.

        Returns:
            A row for each center. The existing facilities come first.
        """
        return good_centers(
            space=self.space,
            sites=self.sites,
            existing=self.existing,
            demands=self._checked(demands, "the demands"),
            facility_cost=self.facility_cost if facility_cost is None else facility_cost,
            weights=weights,
        )

    def _checked(self, points: ArrayLike, what: str) -> Floats:
        return checked_rows(points, self.space, self.demands.shape[1], what)


def copy_for_plugin(shared: SharedInstance) -> Instance:
    """Copy an instance with its arrays, so that a plugin cannot change what other cells read."""
    sites = None
    if shared.sites:
        sites = Sites(shared.sites.locations.copy(), shared.sites.factors.copy())
    return Instance(
        space=shared.space,
        demands=np.array(shared.demands),
        facility_cost=shared.facility_cost,
        weights=copy(shared.weights),
        sites=sites,
        own_predictions=copy(shared.own_predictions),
        centers=copy(shared.centers),
        history=copy(shared.history),
        existing=copy(shared.existing),
        is_mirrored=shared.is_mirrored,
    )
