"""Rounding by filtering (Lin and Vitter; Shmoys, Tardos and Aardal): at most 6 times the LP."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.site_demand_pairs import Links


def round_by_filtering(links: Links, shares: Floats, weights: Floats, opening: Floats) -> Ints:
    """The sites to open, given the pairs with x > 0. A demand takes the cheapest that is near."""
    fractional_costs = np.bincount(links.demands, shares * links.costs)
    is_near = links.costs <= 2 * fractional_costs[links.demands]
    near: list[dict[int, float]] = [{} for _ in weights]
    for demand, site, share in zip(
        *(a[is_near].tolist() for a in (*links[:2], shares)), strict=True
    ):
        near[demand][site] = share
    taken: set[int] = set()
    opened = []
    for demand in np.argsort(fractional_costs / weights, kind="stable").tolist():
        if taken.isdisjoint(near[demand]):
            taken.update(near[demand])
            opened.append(min((opening[i], -x, i) for i, x in near[demand].items())[2])
    return np.array(opened)
