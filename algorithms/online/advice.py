"""Advice: sets of sites that are known before the first demand."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints, as_keys
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import NearestSites, SiteLookup
from algorithms.spaces.interface import Locator, Space


@dataclass(frozen=True, eq=False)
class Advice:
    sets: tuple[Floats, ...]
    """In the data's own coordinates. None is empty."""

    space: Space
    site_lookup: SiteLookup
    _last: dict[PreparedPoints, tuple[Ints, Floats]] = field(default_factory=dict, init=False)

    @cached_property
    def nearest_sites(self) -> NearestSites:
        """The distinct advised sites, in the order of their first mention."""
        sites, costs = self.site_lookup.nearest_sites(self.space.embed(np.concatenate(self.sets)))
        firsts = np.sort(np.unique(as_keys(sites + 0.0), return_index=True)[1])
        return NearestSites(sites[firsts], costs[firsts])

    def nearest(self, places: PreparedPoints) -> tuple[Ints, Floats]:
        """Each one's nearest advised site, and the distance. Seeds ask the same in turn."""
        if places not in self._last:
            self._last.clear()
            self._last[places] = self._locate(places.embedded)
        return self._last[places]

    @cached_property
    def _locate(self) -> Locator:
        return self.space.locator(self.nearest_sites.sites)

    @cached_property
    def distances(self) -> Floats:
        return self.space.distances(self.nearest_sites.sites, self.nearest_sites.sites)
