"""What online algorithms ask about sites: where a facility may stand, and at what cost.

`SitesAnywhere` and `FiniteSites` answer the same questions. All locations here are embedded.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.sites import EmbeddedSites, ExistingFacilities, Sites


class NearestSites(NamedTuple):
    """The location and the cost of the nearest site, with a row for each of some points."""

    sites: Floats
    costs: Floats


class NearestByClass(NamedTuple):
    """The nearest site of each class of cost, with a row for each point and a column per class."""

    sites: Floats
    costs: Floats
    distances: Floats
    class_costs: Floats
    """The cost of each class, rising: 0, or the least cost above 0 times a power of 2."""


@dataclass(frozen=True)
class SitesAnywhere:
    """Every point is a site, and all cost the same."""

    facility_cost: float
    existing: ExistingFacilities | None
    candidates = None

    @property
    def least_cost(self) -> float:
        return self.facility_cost

    def nearest_sites(self, points: Floats) -> NearestSites:
        return NearestSites(points, self.costs_at(points))

    def nearest_by_class(self, points: Floats) -> NearestByClass:
        costs = self.costs_at(points)[:, None]
        return NearestByClass(
            sites=points.reshape(len(points), 1, -1),
            costs=costs,
            distances=np.zeros_like(costs),
            class_costs=np.array([self.facility_cost]),
        )

    def costs_at(self, locations: Floats) -> Floats:
        """Return the cost of a facility at each location."""
        return np.full(len(locations), self.facility_cost)

    def total_cost(self, locations: Floats) -> float:
        """Return the cost of facilities at all these locations."""
        return self.facility_cost * len(locations)


@dataclass(frozen=True)
class FiniteSites:
    """Facilities may stand only at the given sites, each of which has its own cost."""

    facility_cost: float
    existing: ExistingFacilities | None
    candidates: Sites
    """The sites as they were given."""

    sites: EmbeddedSites
    """The candidates, and a free site at each existing facility.

    Without that site, a prediction at an existing facility would stand for another site nearby.
    """

    @property
    def least_cost(self) -> float:
        """The cost of the cheapest site that is not free."""
        return self.facility_cost * self.sites.least_positive_factor

    def nearest_sites(self, points: Floats) -> NearestSites:
        nearest, _ = self.sites.locate(points)
        costs = self.facility_cost * self.sites.factors[nearest]
        return NearestSites(self.sites.locations[nearest], costs)

    def nearest_by_class(self, points: Floats) -> NearestByClass:
        cost_classes = self.sites.cost_classes
        site_columns = []
        distance_columns = []
        for cost_class in cost_classes:
            nearest_members, distances = cost_class.locate(points)
            site_columns.append(cost_class.members[nearest_members])
            distance_columns.append(distances)
        nearest = np.column_stack(site_columns)
        rounded_factors = np.array([cost_class.rounded_factor for cost_class in cost_classes])
        return NearestByClass(
            sites=self.sites.locations[nearest],
            costs=self.facility_cost * self.sites.factors[nearest],
            distances=np.column_stack(distance_columns),
            class_costs=self.facility_cost * rounded_factors,
        )

    def costs_at(self, locations: Floats) -> Floats:
        """Return the cost of a facility at each location. Raise ValueError if one is no site."""
        return self.facility_cost * self.sites.factors_at(locations)

    def total_cost(self, locations: Floats) -> float:
        """Return the cost of facilities at all these locations."""
        return self.facility_cost * float(self.sites.factors_at(locations).sum())


SiteLookup = SitesAnywhere | FiniteSites


def make_site_lookup(
    facility_cost: float, sites: EmbeddedSites | None, existing: ExistingFacilities | None = None
) -> SiteLookup:
    if sites is None:
        return SitesAnywhere(float(facility_cost), existing)
    all_sites = sites if existing is None else sites.with_free_sites(existing.original)
    return FiniteSites(float(facility_cost), existing, candidates=sites.given, sites=all_sites)
