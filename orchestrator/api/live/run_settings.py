"""What is fixed about a live run before its first request."""

from dataclasses import dataclass
from functools import cached_property, partial

from algorithms.arrays import Floats
from algorithms.instances.site_lookup import make_site_lookup
from algorithms.instances.sites import ExistingFacilities
from algorithms.online.advice import Advice
from algorithms.online.interface import RunContext
from algorithms.random_streams import algorithm_stream
from orchestrator.api.live.locations import Locations
from orchestrator.work.variant import Variant


@dataclass(frozen=True)
class RunSettings:
    """The arguments of `Online`, once they are checked."""

    variant: Variant
    facility_cost: float
    seed: int
    total: int | None
    locations: Locations
    advice_sets: list[Floats]

    @cached_property
    def context(self) -> RunContext:
        space = self.locations.space
        existing = None
        if self.locations.existing is not None:
            existing = ExistingFacilities.at(self.locations.existing, space)
        site_lookup = make_site_lookup(self.facility_cost, self.locations.sites, existing)
        return RunContext(
            space=space,
            site_lookup=site_lookup,
            total=self.total,
            advice=Advice(self.advice_sets, space, site_lookup) if self.advice_sets else None,
            make_rng=partial(algorithm_stream, self.seed, 0),
        )
