"""A finite set of sites where facilities may stand, and their costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints, as_comparable_rows
from algorithms.spaces.interface import Locator, Space


@dataclass(frozen=True, eq=False)
class Sites:
    """The sites where facilities may stand, and what each costs.

    A predictor finds them as `instance.sites`, which is None if facilities may stand anywhere.

    Attributes:
        locations: A row for each site, in the data's own coordinates.
        factors: The cost of each site, in multiples of the instance's facility cost.

    Example:
        A predictor plugin that predicts the cheapest site for every demand:

        >>> import numpy as np
        >>> class Cheapest:
        ...     name = "cheapest"
        ...     is_honest = True
        ...
        ...     def predict(self, instance, rng):
        ...         if instance.sites is None:
        ...             return instance.demands
        ...         cheapest = instance.sites.locations[instance.sites.factors.argmin()]
        ...         return np.tile(cheapest, (len(instance.demands), 1))
    """

    locations: Floats
    factors: Floats

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the sites without their cached embeddings."""
        return Sites, (self.locations, self.factors)

    def embedded_in(self, space: Space) -> "EmbeddedSites":
        """Return the sites prepared for searches. All batches of a data set share the result."""
        if space not in self._embeddings:
            self._embeddings[space] = EmbeddedSites(space, self)
        return self._embeddings[space]

    @cached_property
    def _embeddings(self) -> dict[Space, "EmbeddedSites"]:
        return {}


class ExistingFacilities(NamedTuple):
    """The facilities that are open before the first demand, and cost nothing."""

    original: Floats
    """Their locations in the data's own coordinates."""

    embedded: Floats

    @classmethod
    def at(cls, locations: Floats, space: Space) -> "ExistingFacilities":
        # Adding zero turns -0.0 into 0.0, and makes the writable copy that kernels need.
        return cls(locations, space.embed(locations) + 0.0)


class CostClass(NamedTuple):
    """The sites whose factors round down to the same value."""

    rounded_factor: float
    members: Ints
    locate: Locator
    """Finds the nearest member, as an index into `members`."""


class EmbeddedSites:
    """The cheapest site at each location, embedded, and ready to be searched.

    Attributes:
        given: All the sites, as they were given.
        original: The locations of the cheapest sites, in the data's own coordinates.
        locations: Their embedded locations.
        factors: Their costs, in multiples of the facility cost.
    """

    def __init__(self, space: Space, sites: Sites) -> None:
        embedded = space.embed(sites.locations) + 0.0  # Adding zero turns -0.0 into 0.0.
        by_cost = sites.factors.argsort(kind="stable")
        _, first_at_each_location = np.unique(
            as_comparable_rows(embedded[by_cost]), return_index=True
        )
        kept = np.sort(by_cost[first_at_each_location])

        self.space = space
        self.given = sites
        self.original = sites.locations[kept]
        self.locations = embedded[kept]
        self.factors = sites.factors[kept]
        self.least_factor = float(self.factors.min())

        comparable_rows = as_comparable_rows(self.locations)
        self._sort_order = comparable_rows.argsort()
        self._sorted_rows = comparable_rows[self._sort_order]
        self._with_free_sites: dict[bytes, EmbeddedSites] = {}

    def with_free_sites(self, locations: Floats) -> "EmbeddedSites":
        """Return these sites after free ones at `locations`. All batches share the result."""
        key = locations.tobytes()
        if key not in self._with_free_sites:
            all_sites = Sites(
                locations=np.concatenate([locations, self.given.locations]),
                factors=np.append(np.zeros(len(locations)), self.given.factors),
            )
            self._with_free_sites[key] = EmbeddedSites(self.space, all_sites)
        return self._with_free_sites[key]

    @cached_property
    def locate(self) -> Locator:
        """A function that finds the nearest site of each embedded location."""
        return self.space.locator(self.locations)

    @cached_property
    def least_positive_factor(self) -> float:
        """The least factor above 0, or 1 if every site is free."""
        if not self.factors.any():
            return 1.0
        return float(self.factors[self.factors > 0].min())

    @cached_property
    def cost_classes(self) -> list[CostClass]:
        """The classes by rising cost.

        A factor above 0 is rounded down to the least such factor times a power of 2.
        """
        least = self.least_positive_factor
        _, exponents = np.frexp(self.factors / least)
        rounded_factors = np.where(self.factors > 0, np.ldexp(least, exponents - 1), 0.0)
        classes = []
        for factor in np.unique(rounded_factors):
            members = np.flatnonzero(rounded_factors == factor)
            locate = self.space.locator(self.locations[members])
            classes.append(CostClass(float(factor), members, locate))
        return classes

    def factors_at(self, locations: Floats) -> Floats:
        """Return the factor of the site at each embedded location, or raise ValueError."""
        wanted = as_comparable_rows(locations + 0.0)
        indices = np.searchsorted(self._sorted_rows, wanted).clip(max=len(self._sorted_rows) - 1)
        if (self._sorted_rows[indices] != wanted).any():
            raise ValueError("a facility was opened where there is no site")
        return self.factors[self._sort_order[indices]]
