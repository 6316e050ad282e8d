"""The ascent in regions that can run on different cores.

The regions share out each site's cost as they load it, so that their bounds add up to a bound on
the whole. What a border holds back in one round is freed in the next, when it lies elsewhere.
"""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate
from algorithms.offline.problem import Problem
from algorithms.offline.site_demand_pairs import PairsBySite
from algorithms.offline.subgradient_ascent import Ascent, loads_from_pairs

MIN_CLUSTERS_PER_REGION = 25
"""The fewest clusters that a region should hold, if there are to be more than two regions."""

MAX_REGIONS = 8
EPOCHS_PER_ROUND = 4
MIN_MERGED_STEP_LENGTH = 0.2

BORDER_SHIFT = (5**0.5 - 1) / 2
"""The share of the demands by which the borders move each round. The golden ratio never repeats."""

UNSERVED_DIRECTION = 0.9
"""A direction above this means that no site served the demand for nearly the whole round."""


def split_into_regions(estimate: ClusterEstimate, round_index: int) -> list[Ints]:
    """Cut the demands into an even number of runs of nearby ones.

    The number does not depend on the cores, so no result does.
    """
    cluster_count = estimate.cluster_shares.sum()
    half_count = int(np.clip(cluster_count / (2 * MIN_CLUSTERS_PER_REGION), 1, MAX_REGIONS // 2))
    order = estimate.nearby_order
    shift = (round_index * BORDER_SHIFT) % 1
    shifted_order = np.roll(order, int(shift * len(order)))
    return np.array_split(shifted_order, min(2 * half_count, len(order)))


@dataclass(frozen=True)
class RegionalAscent:
    """One round of an ascent over some sites: run each region, and then merge the results."""

    problem: Problem
    ascent: Ascent
    sites: Ints
    pass_duals: Floats
    """The dual values of the last pass over all sites, which are near the ascent's."""

    pass_loads: Floats
    """The load that `pass_duals` put on each of `sites`."""

    def run_region(self, region: Ints) -> Ascent:
        """Return the ascent of these demands alone. It has an opening for each of `sites`."""
        whole = self.ascent
        caps = np.minimum(whole.duals + whole.scales, self.problem.standalone_costs)[region]
        pairs = self._region_pairs(region, caps)

        loads = loads_from_pairs(pairs, self.pass_duals[region], len(self.sites))
        cost_shares = np.ones(len(self.sites))
        np.divide(loads, self.pass_loads, out=cost_shares, where=self.pass_loads > 0)
        opening_costs = cost_shares * self.problem.opening_costs[self.sites]

        ascent = replace(
            whole,
            duals=whole.duals[region],
            scales=whole.scales[region],
            margins=whole.margins[region],
            direction=whole.direction[region],
            openings=whole.openings[self.sites],
        )
        ascent.run_on_pairs(pairs, opening_costs, caps, EPOCHS_PER_ROUND)
        return replace(ascent, openings=cost_shares * ascent.openings)

    def merge(self, regions: list[Ints], region_ascents: list[Ascent]) -> None:
        """Update the whole ascent from the results of `run_region`."""
        whole = self.ascent
        for region, ascent in zip(regions, region_ascents, strict=True):
            whole.duals[region] = ascent.duals
            whole.margins[region] = ascent.margins
            whole.direction[region] = ascent.direction
            whole.margin_share = ascent.margin_share
        whole.openings[self.sites] = sum(ascent.openings for ascent in region_ascents)
        mean_step_length = sum(ascent.step_length for ascent in region_ascents) / len(regions)
        whole.step_length = max(mean_step_length, MIN_MERGED_STEP_LENGTH)

        # A demand that no site served all round long moves too slowly.
        scales = np.where(whole.direction > UNSERVED_DIRECTION, 2 * whole.scales, whole.scales)
        whole.scales = np.minimum(scales, self.problem.dual_ranges)

    def _region_pairs(self, region: Ints, caps: Floats) -> PairsBySite:
        """List the region's pairs under its caps, by their indices in `sites` and in `region`."""
        demand_count = len(self.pass_duals)
        all_caps = np.zeros(demand_count)  # A demand with a cap of 0 has no pairs.
        all_caps[region] = caps
        pairs = self.problem.pairs(self.sites, all_caps)
        index_in_region = np.zeros(demand_count, np.uint32)
        index_in_region[region] = np.arange(len(region))
        return pairs._replace(
            sites=np.arange(len(pairs.sites)), demands=index_in_region[pairs.demands]
        )
