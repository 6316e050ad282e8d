"""The ascent in regions that can run on different cores.

The regions share out each site's cost as they load it, so that their bounds add up to a bound on
the whole. What a border holds back in one round is freed in the next, when it lies elsewhere.
"""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.cluster_estimate import ClusterEstimate
from algorithms.offline.dual_ascent import Ascent, loads_on
from algorithms.offline.problem import Problem
from algorithms.offline.site_demand_pairs import Pairs

CLUSTERS = 25
"""The fewest that a region should hold, if there are to be more than two."""

MOST = 8
EPOCHS = 4
GOLDEN = (5**0.5 - 1) / 2


def regions(survey: ClusterEstimate, turn: int) -> list[Ints]:
    """Runs of nearby demands. Their number does not depend on the cores, so no result does."""
    count = 2 * int(np.clip(survey.shares.sum() / (2 * CLUSTERS), 1, MOST // 2))
    order = np.roll(survey.order, int(turn * GOLDEN % 1 * len(survey.order)))
    return np.array_split(order, min(count, len(order)))


@dataclass(frozen=True)
class Climb:
    """One round of an ascent over some sites."""

    problem: Problem
    ascent: Ascent
    sites: Ints
    priced: Floats
    loads: Floats
    """Dual values near the ascent's, and their loads on the sites."""

    def __call__(self, region: Ints) -> Ascent:
        """The ascent of these demands alone. Its openings go by place among the sites."""
        whole, caps = self.ascent, np.zeros(len(self.priced))
        caps[region] = np.minimum(whole.duals + whole.scales, self.problem.alone)[region]
        pairs, places = self.problem.pairs(self.sites, caps), np.zeros(len(caps), np.uint32)
        places[region] = np.arange(len(region))
        own = Pairs(np.arange(len(pairs.sites)), pairs.starts, places[pairs.demands], pairs.costs)
        loads = loads_on(own, self.priced[region], len(self.sites))
        shares = np.divide(loads, self.loads, out=np.ones(len(loads)), where=self.loads > 0)
        part = replace(
            whole,
            duals=whole.duals[region],
            scales=whole.scales[region],
            margins=whole.margins[region],
            direction=whole.direction[region],
            openings=whole.openings[self.sites],
        )
        part.climb_on(own, shares * self.problem.opening[self.sites], caps[region], EPOCHS)
        return replace(part, openings=shares * part.openings)

    def join(self, regions: list[Ints], parts: list[Ascent]) -> None:
        whole = self.ascent
        for region, part in zip(regions, parts, strict=True):
            whole.duals[region], whole.margins[region] = part.duals, part.margins
            whole.direction[region], whole.floor = part.direction, part.floor
        whole.openings[self.sites] = sum(part.openings for part in parts)
        whole.step = max(sum(part.step for part in parts) / len(parts), 0.2)
        # A demand that no site served all round long moves too slowly.
        faster = np.where(whole.direction > 0.9, 2 * whole.scales, whole.scales)
        whole.scales = np.minimum(faster, self.problem.ranges)
