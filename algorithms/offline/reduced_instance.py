"""An instance without what no optimum depends on: repeats, dearer twins, and weights of 0."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.spaces.interface import Space


@dataclass(frozen=True, eq=False)
class ReducedInstance:
    """Distinct embedded locations. Each demand has weight and a site, and each site a demand."""

    space: Space
    demands: Floats
    weights: Floats
    sites: Floats
    costs: Floats
    positions: Ints
    """Of these sites among the instance's."""

    has_given_sites: bool
    forced: Ints
    forced_cost: float
    """The positions and cost of the cheapest site in each part where all demands have weight 0."""

    @classmethod
    def of(cls, instance: Instance) -> "ReducedInstance":
        space, given = instance.space, instance.sites
        demands, positions, which = distinct(space.embed(instance.demands))
        weights = np.bincount(which, instance.weights).astype(np.float64)
        if given is None:
            sites, costs = demands, np.full(len(demands), float(instance.facility_cost))
        else:
            by_cost = np.argsort(given.factors, kind="stable")
            sites, firsts, _ = distinct(space.embed(given.locations)[by_cost])
            positions = by_cost[firsts]
            costs = np.asarray(given.factors[positions], np.float64) * instance.facility_cost

        parts, site_parts = space.parts(demands), space.parts(sites)
        if not np.isin(parts, site_parts).all():
            raise ValueError("a demand can reach no site")
        counts, kept = weights > 0, np.isin(site_parts, parts[weights > 0])
        idle = np.flatnonzero(~kept & np.isin(site_parts, parts))
        idle = idle[np.lexsort((positions[idle], costs[idle]))]
        forced = idle[np.unique(site_parts[idle], return_index=True)[1]]
        extra = given is not None, positions[forced], float(costs[forced].sum())
        if not counts.all():
            demands, weights = demands[counts], weights[counts]
        if not kept.all():
            sites, costs, positions = sites[kept], costs[kept], positions[kept]
        return cls(space, demands, weights, sites, costs, positions, *extra)

    def centers(self, opened: Ints) -> Ints:
        """The positions in the instance of a whole solution, rising."""
        return np.sort(np.append(self.positions[opened], self.forced))


def distinct(embedded: Floats) -> tuple[Floats, Ints, Ints]:
    """The distinct rows, where each first occurs, and which of them each row is."""
    rows = np.ascontiguousarray(embedded + 0.0)  # Adding zero turns -0.0 into 0.0.
    as_bytes = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, firsts, which = np.unique(as_bytes, return_index=True, return_inverse=True)
    return rows[firsts], firsts, which
