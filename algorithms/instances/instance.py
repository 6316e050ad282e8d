"""Demands, weights, sites and their costs in one space: what is read, solved and served."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints, as_keys
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import SiteLookup, make_site_lookup
from algorithms.instances.sites import Sites
from algorithms.spaces.interface import DemandIndex, Space


@dataclass(frozen=True, eq=False)
class History:
    """What predictors may see of the time before an instance. It is not served or counted."""

    demands: Floats
    weights: Floats | None
    centers: tuple[Floats, ...]
    """The reference centers of each earlier batch, the latest last."""


@dataclass(frozen=True, eq=False)
class Instance:
    space: Space
    demands: Floats
    """A row for each demand, in order of arrival."""

    facility_cost: float = 1.0
    weights: Floats | None = None
    """None if all are 1."""

    sites: Sites | None = None
    """None if facilities may stand anywhere."""

    own_predictions: Floats | None = None
    centers: Floats | None = None
    """Each demand's center in the reference solution, once that is known."""

    history: History | None = None
    is_mirrored: bool = False
    """Whether each run sees every axis with a sign of its own drawing.

    Rules that only measure distances cannot tell, so it is done for those that see coordinates.
    """

    @property
    def metric(self) -> Space:
        return self.space

    @property
    def site_locations(self) -> Floats:
        """Where the offline optimum may open."""
        return self.demands if self.sites is None else self.sites.locations

    @cached_property
    def is_uniform(self) -> bool:
        """Whether it is as the paper assumes: a metric, with one cost and a site at each demand."""
        if not self.space.is_metric or (self.weights is not None and (self.weights != 1).any()):
            return False
        if self.sites is None:
            return True
        at_sites = np.isin(as_keys(self.demands), as_keys(self.sites.locations))
        return bool((self.sites.factors == 1).all() and at_sites.all())

    @cached_property
    def site_lookup(self) -> SiteLookup:
        placed = self.sites.embedded_in(self.space) if self.sites else None
        return make_site_lookup(self.facility_cost, placed)

    @cached_property
    def prepared_demands(self) -> PreparedPoints:
        return PreparedPoints(self.demands, self.space, self.site_lookup)

    @cached_property
    def index(self) -> DemandIndex:
        return self.space.index(self.prepared_demands.embedded)

    @cached_property
    def all_weights(self) -> Floats:
        return np.ones(len(self.demands)) if self.weights is None else np.array(self.weights)

    @cached_property
    def distinct_centers(self) -> tuple[Floats, Ints]:
        """The few centers, which stay in the processor's cache, and which is each demand's."""
        if self.centers is None:
            raise ValueError("this instance has no reference solution")
        _, firsts, which = np.unique(as_keys(self.centers), return_index=True, return_inverse=True)
        return self.centers[firsts], which

    def take(self, rows: Ints | slice) -> "Instance":
        """Some of the demands, among the same sites."""
        weights, own, centers = (
            None if column is None else column[rows]
            for column in (self.weights, self.own_predictions, self.centers)
        )
        return replace(
            self, demands=self.demands[rows], weights=weights, own_predictions=own, centers=centers
        )

    def between_center_and_demand(self, shares: Floats) -> Floats:
        """The location a share of the way from each demand's center to the demand."""
        centers, which = self.distinct_centers
        return self.space.towards(centers, self.demands, shares, which)


def center_of_each(demands: Floats, centers: Floats, space: Space) -> Floats:
    """A demand that can reach no center stands for its own."""
    which, distances = space.locator(space.embed(centers))(space.embed(demands))
    nearest = centers[which]
    nearest[distances == np.inf] = demands[distances == np.inf]
    return nearest
