"""A location for each request, with what online algorithms ask about them, worked out once."""

from dataclasses import dataclass
from functools import cached_property

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import NearestByClass, NearestSites, SiteLookup
from algorithms.spaces.interface import Space


@dataclass(frozen=True, eq=False)
class PreparedPoints:
    """The demands or the predictions of some requests. Each property is computed on first use."""

    original: Floats
    """The locations in the data's own coordinates."""

    space: Space
    site_lookup: SiteLookup

    def __len__(self) -> int:
        return len(self.original)

    @cached_property
    def embedded(self) -> Floats:
        return self.space.embed(self.original)

    @cached_property
    def nearest_sites(self) -> NearestSites:
        return self.site_lookup.nearest_sites(self.embedded)

    @cached_property
    def nearest_by_class(self) -> NearestByClass:
        return self.site_lookup.nearest_by_class(self.embedded)
