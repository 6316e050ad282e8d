"""Rounding by filtering (Lin and Vitter; Shmoys, Tardos and Aardal): at most 6 times the LP."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.site_demand_pairs import PairsByDemand


def round_by_filtering(
    pairs: PairsByDemand, shares: Floats, weights: Floats, opening_costs: Floats
) -> Ints:
    """Return the sites to open, given the pairs with x > 0 and their x as `shares`.

    A site is near a demand if it serves it for at most twice what the demand pays in the LP. By
    rising mean distance in the LP, each demand opens its cheapest near site and claims all its near
    sites, unless one of them is claimed already.
    """
    fractional_costs = np.bincount(pairs.demands, shares * pairs.costs)
    is_near = pairs.costs <= 2 * fractional_costs[pairs.demands]
    near_shares: list[dict[int, float]] = [{} for _ in weights]
    for demand, site, share in zip(
        pairs.demands[is_near].tolist(),
        pairs.sites[is_near].tolist(),
        shares[is_near].tolist(),
        strict=True,
    ):
        near_shares[demand][site] = share

    claimed: set[int] = set()
    centers = []
    for demand in np.argsort(fractional_costs / weights, kind="stable").tolist():
        share_by_site = near_shares[demand]
        if claimed.isdisjoint(share_by_site):
            claimed.update(share_by_site)
            centers.append(_cheapest_site(share_by_site, opening_costs))
    return np.array(centers)


def _cheapest_site(share_by_site: dict[int, float], opening_costs: Floats) -> int:
    """Return the cheapest site. Ties go to the greater share, and then to the lower index."""
    return min(share_by_site, key=lambda site: (opening_costs[site], -share_by_site[site], site))
