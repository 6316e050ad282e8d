"""Advice: sets of sites that an algorithm is given before the first demand."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints, as_comparable_rows
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import NearestSites, SiteLookup
from algorithms.spaces.interface import Locator, Space


class Advice:
    def __init__(self, sets: Sequence[Floats], space: Space, site_lookup: SiteLookup) -> None:
        """`sets` are in the data's own coordinates, and each holds at least one site."""
        self.sets = tuple(sets)
        self._space = space
        self._site_lookup = site_lookup
        self._last_points: PreparedPoints | None = None

    @cached_property
    def advised(self) -> NearestSites:
        """The distinct advised sites with their costs, in the order of their first mention.

        The existing facilities count as advised, and come first.
        """
        sets = self.sets
        if existing := self._site_lookup.existing:
            sets = (existing.original, *sets)
        return self._distinct_sites(np.concatenate(sets))

    @cached_property
    def existing_count(self) -> int:
        """How many of the advised sites are existing facilities."""
        if existing := self._site_lookup.existing:
            return len(self._distinct_sites(existing.original).sites)
        return 0

    @cached_property
    def distances(self) -> Floats:
        """The matrix of distances between the advised sites."""
        return self._space.distances(self.advised.sites, self.advised.sites)

    def nearest(self, points: PreparedPoints) -> tuple[Ints, Floats]:
        """Return the index of each point's nearest advised site, and the distance to it.

        The last answer is kept, because every seed asks about the same points.
        """
        if points is not self._last_points:
            self._last_answer = self._locate(points.embedded)
            self._last_points = points
        return self._last_answer

    def _distinct_sites(self, locations: Floats) -> NearestSites:
        mentioned = self._site_lookup.nearest_sites(self._space.embed(locations))
        keys = as_comparable_rows(mentioned.sites + 0.0)  # Adding zero turns -0.0 into 0.0.
        _, first_mentions = np.unique(keys, return_index=True)
        first_mentions.sort()
        return NearestSites(mentioned.sites[first_mentions], mentioned.costs[first_mentions])

    @cached_property
    def _locate(self) -> Locator:
        return self._space.locator(self.advised.sites)
