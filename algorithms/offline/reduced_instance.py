"""An instance without what no optimum depends on.

Repeated demands merge into weights, and demands of weight 0 are left out. Of the sites at one
location, only the cheapest stays. An existing facility becomes a free site, since to open one never
hurts.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints, as_comparable_rows
from algorithms.instances.instance import Instance
from algorithms.spaces.interface import Space

EXISTING = -1
"""The index that stands for an existing facility, which is none of the `site_locations`."""


@dataclass(frozen=True, eq=False)
class ReducedInstance:
    """Distinct demands and distinct sites, as embedded locations.

    Every demand has a weight above 0 and can reach a site, and every site can reach a demand.
    """

    space: Space
    demands: Floats
    weights: Floats
    sites: Floats
    """Where sites are anywhere, this can be the same object as `demands`, which saves work."""

    site_costs: Floats
    site_indices: Ints
    """The index of each site in the original instance's `site_locations`, or EXISTING."""

    has_given_sites: bool
    avoids_free_homes: bool
    """Whether a demand's home site is to be one that is not free. See `Problem`."""

    forced_centers: Ints
    """The cheapest site of each part of the space where all demands have weight 0.

    Those demands pay nothing, but must reach a center. The indices are into `site_locations`.
    """

    forced_cost: float
    """The cost of opening the forced centers."""

    @classmethod
    def of(cls, instance: Instance) -> "ReducedInstance":
        space = instance.space
        distinct_demands = distinct_rows(space.embed(instance.demands))
        demands = distinct_demands.rows
        weights = np.bincount(distinct_demands.inverse, instance.weights).astype(np.float64)

        has_given_sites = instance.sites is not None or instance.existing is not None
        if has_given_sites:
            locations, factors, indices = _all_sites(instance)
            by_cost = np.argsort(factors, kind="stable")
            distinct_sites = distinct_rows(space.embed(locations)[by_cost])
            sites = distinct_sites.rows
            kept = by_cost[distinct_sites.first_indices]
            site_indices = indices[kept]
            site_costs = np.asarray(factors[kept], np.float64) * instance.facility_cost
        else:
            sites = demands
            site_indices = distinct_demands.first_indices
            site_costs = np.full(len(demands), float(instance.facility_cost))

        demand_parts = space.parts(demands)
        site_parts = space.parts(sites)
        if not np.isin(demand_parts, site_parts).all():
            raise ValueError("a demand can reach no site")
        has_weight = weights > 0
        reaches_weight = np.isin(site_parts, demand_parts[has_weight])

        # In each part that has demands but no weight, the cheapest site must open.
        candidates = np.flatnonzero(~reaches_weight & np.isin(site_parts, demand_parts))
        candidates = candidates[np.lexsort((site_indices[candidates], site_costs[candidates]))]
        _, first_of_each_part = np.unique(site_parts[candidates], return_index=True)
        forced = candidates[first_of_each_part]

        return cls(
            space=space,
            demands=demands if has_weight.all() else demands[has_weight],
            weights=weights[has_weight],
            sites=sites if reaches_weight.all() else sites[reaches_weight],
            site_costs=site_costs[reaches_weight],
            site_indices=site_indices[reaches_weight],
            has_given_sites=has_given_sites,
            avoids_free_homes=instance.existing is not None,
            forced_centers=site_indices[forced],
            forced_cost=float(site_costs[forced].sum()),
        )

    def original_centers(self, centers: Ints) -> Ints:
        """Turn a solution into one of the original instance: sorted indices of its sites.

        The existing facilities are left out.
        """
        indices = np.append(self.site_indices[centers], self.forced_centers)
        return np.sort(indices[indices != EXISTING])


def _all_sites(instance: Instance) -> tuple[Floats, Floats, Ints]:
    """Return the locations, factors and indices of the existing facilities and then the sites."""
    site_count = len(instance.site_locations)
    existing_count = 0 if instance.existing is None else len(instance.existing)
    factors = np.ones(site_count) if instance.sites is None else instance.sites.factors
    return (
        instance.with_existing(instance.site_locations),
        np.append(np.zeros(existing_count), factors),
        np.append(np.full(existing_count, EXISTING), np.arange(site_count)),
    )


class DistinctRows(NamedTuple):
    rows: Floats
    first_indices: Ints
    """Where each distinct row first occurs in the input."""

    inverse: Ints
    """For each row of the input, its index in `rows`."""


def distinct_rows(locations: Floats) -> DistinctRows:
    locations = locations + 0.0  # Adding zero turns -0.0 into 0.0.
    _, first_indices, inverse = np.unique(
        as_comparable_rows(locations), return_index=True, return_inverse=True
    )
    return DistinctRows(np.ascontiguousarray(locations[first_indices]), first_indices, inverse)
