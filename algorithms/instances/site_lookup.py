"""Where facilities may stand, and at what cost, as online algorithms ask it. All is embedded."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.sites import EmbeddedSites


class NearestSites(NamedTuple):
    """For each of some locations, the nearest site and its cost."""

    sites: Floats
    costs: Floats


class NearestByClass(NamedTuple):
    """For each of some locations, and each class of cost, the nearest site of that class."""

    sites: Floats
    costs: Floats
    distances: Floats
    rounded: Floats
    """What each class costs, rising: the cheapest site's cost times a power of 2, or else 0."""


@dataclass(frozen=True)
class SitesAnywhere:
    facility_cost: float

    @property
    def least_cost(self) -> float:
        return self.facility_cost

    def nearest_sites(self, points: Floats) -> NearestSites:
        return NearestSites(points, self.prices(points))

    def nearest_by_class(self, points: Floats) -> NearestByClass:
        costs, rounded = self.prices(points)[:, None], np.array([self.facility_cost])
        return NearestByClass(
            points.reshape(len(points), 1, -1), costs, np.zeros_like(costs), rounded
        )

    def prices(self, locations: Floats) -> Floats:
        return np.full(len(locations), self.facility_cost)

    def total(self, locations: Floats) -> float:
        return self.facility_cost * len(locations)


@dataclass(frozen=True)
class FiniteSites:
    facility_cost: float
    sites: EmbeddedSites

    @property
    def least_cost(self) -> float:
        """Of the sites that are not free."""
        return self.facility_cost * self.sites.unit

    def nearest_sites(self, points: Floats) -> NearestSites:
        which, _ = self.sites.locate(points)
        return NearestSites(
            self.sites.locations[which], self.facility_cost * self.sites.factors[which]
        )

    def nearest_by_class(self, points: Floats) -> NearestByClass:
        sites, cost = self.sites, self.facility_cost
        found = [(members, *locate(points)) for _, members, locate in sites.classes]
        which = np.column_stack([members[nearest] for members, nearest, _ in found])
        distances = np.column_stack([distances for _, _, distances in found])
        rounded = cost * np.array([factor for factor, _, _ in sites.classes])
        return NearestByClass(
            sites.locations[which], cost * sites.factors[which], distances, rounded
        )

    def prices(self, locations: Floats) -> Floats:
        """Raises ValueError for a location that is no site."""
        return self.facility_cost * self.sites.factors[self.sites.find(locations)]

    def total(self, locations: Floats) -> float:
        return self.facility_cost * float(self.sites.factors[self.sites.find(locations)].sum())


SiteLookup = SitesAnywhere | FiniteSites


def make_site_lookup(facility_cost: float, sites: EmbeddedSites | None) -> SiteLookup:
    cost = float(facility_cost)
    return SitesAnywhere(cost) if sites is None else FiniteSites(cost, sites)
