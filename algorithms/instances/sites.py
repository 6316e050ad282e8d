"""A finite set of places where facilities may stand."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from algorithms.arrays import Floats, Ints, as_keys
from algorithms.spaces.interface import Locator, Space


@dataclass(frozen=True, eq=False)
class Sites:
    locations: Floats
    factors: Floats
    """What each costs, in multiples of the instance's facility cost."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Sites, (self.locations, self.factors)

    def embedded_in(self, space: Space) -> "EmbeddedSites":
        """All the batches of a data set share it."""
        if space not in self._placed:
            self._placed[space] = EmbeddedSites(space, self)
        return self._placed[space]

    @cached_property
    def _placed(self) -> dict[Space, "EmbeddedSites"]:
        return {}


class EmbeddedSites:
    """The cheapest site at each location, embedded, and ready to be searched."""

    def __init__(self, space: Space, sites: Sites) -> None:
        embedded, by_cost = space.embed(sites.locations) + 0.0, sites.factors.argsort(kind="stable")
        kept = np.sort(by_cost[np.unique(as_keys(embedded[by_cost]), return_index=True)[1]])
        self.space, self.given = space, sites.locations[kept]
        self.locations, self.factors = embedded[kept], sites.factors[kept]
        self.least_factor = float(self.factors.min())
        self._order = as_keys(self.locations).argsort()
        self._keys = as_keys(self.locations)[self._order]

    @cached_property
    def locate(self) -> Locator:
        return self.space.locator(self.locations)

    @cached_property
    def unit(self) -> float:
        """The least factor above 0."""
        return float(self.factors[self.factors > 0].min()) if self.factors.any() else 1.0

    @cached_property
    def classes(self) -> list[tuple[float, Ints, Locator]]:
        """By rising cost, rounded down to the unit times a power of 2: that, and the members."""
        powers = np.ldexp(self.unit, np.frexp(self.factors / self.unit)[1] - 1)
        rounded = np.where(self.factors > 0, powers, 0.0)
        groups = [(float(cost), np.flatnonzero(rounded == cost)) for cost in np.unique(rounded)]
        return [(cost, rows, self.space.locator(self.locations[rows])) for cost, rows in groups]

    def find(self, locations: Floats) -> Ints:
        wanted = as_keys(locations + 0.0)
        places = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        if (self._keys[places] != wanted).any():
            raise ValueError("a facility was opened where there is no site")
        return self._order[places]
