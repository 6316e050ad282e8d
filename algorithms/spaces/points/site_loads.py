"""Every site's load, which `Scanner` calls its surplus: the sum of w_j max(0, reach_j - d_j).

Here the lanes hold a tile of sites, which is measured against one demand at a time.
"""

import math
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.distance_kernels import (
    ABSOLUTES,
    EARTH_RADIUS_KM,
    SLACK,
    SQUARES,
    measure_panel,
    to_distance,
    to_raw_sum,
)
from algorithms.spaces.points.simd import LANES
from algorithms.spaces.points.tiles import Tiles

MAX_SERIES_KM = 100.0
"""Up to this far, four terms of the arcsine's series give every digit of an arc."""


class WeightedDemands(NamedTuple):
    points: Floats
    tiles: Tiles
    lane_weights: Floats
    lane_reaches: Floats
    hub_reaches: Floats
    """For each tile, the radius around its hub that covers the reaches of its demands."""


class _SiteBlock(NamedTuple):
    """Some of the tiles of sites, each with a ball that holds its sites."""

    all_panels: Floats
    tile_indices: Ints
    hubs: Floats
    longest_spokes: Floats


def site_surpluses(
    tile_indices: Ints, site_tiles: Tiles, demands: WeightedDemands, rough: bool
) -> Floats:
    """The surplus of the site in each lane of some tiles. `rough` allows the arcsine's series."""
    sites = _SiteBlock(
        all_panels=site_tiles.panels,
        tile_indices=tile_indices,
        hubs=site_tiles.hubs(tile_indices),
        longest_spokes=site_tiles.spokes[tile_indices].max(axis=1),
    )
    totals = np.zeros((len(tile_indices), LANES))
    _add_surpluses(
        sites,
        demands,
        max_series_reach=MAX_SERIES_KM if rough else 0.0,
        to_hubs=np.empty(LANES),
        to_demands=np.empty(LANES),
        to_sites=np.empty(LANES),
        totals=totals,
    )
    return totals


@kernel
def _add_surpluses(
    sites: _SiteBlock,
    demands: WeightedDemands,
    max_series_reach: float,
    to_hubs: Floats,
    to_demands: Floats,
    to_sites: Floats,
    totals: Floats,
) -> None:
    """Add to `totals`, skipping first whole tiles of demands and then single demands.

    The arrays `to_...` are scratch for raw sums: from the sites' hub to the demands' hubs and to
    the demands of one tile, and from one demand to the sites.
    """
    tiles = demands.tiles
    sum_kind = tiles.sum_kind
    for row in range(len(sites.tile_indices)):
        site_tile = sites.tile_indices[row]
        site_hub = sites.hubs[row]
        spoke = sites.longest_spokes[row]
        for tile in range(len(demands.hub_reaches)):
            if tile % LANES == 0:
                measure_panel(site_hub, tiles.hub_panels, tile // LANES, sum_kind, out=to_hubs)
            hub_limit = to_raw_sum((demands.hub_reaches[tile] + spoke) * SLACK, sum_kind)
            if to_hubs[tile % LANES] > hub_limit:
                continue
            measure_panel(site_hub, tiles.panels, tile, sum_kind, out=to_demands)
            for lane, demand in enumerate(tiles.members[tile]):
                reach = demands.lane_reaches[tile, lane]
                if demand < 0 or to_demands[lane] > to_raw_sum((reach + spoke) * SLACK, sum_kind):
                    continue
                point = demands.points[demand]
                least = measure_panel(point, sites.all_panels, site_tile, sum_kind, out=to_sites)
                if least <= to_raw_sum(reach * SLACK, sum_kind):
                    _add_demand(
                        raw_sums=to_sites,
                        sum_kind=sum_kind,
                        use_series=reach < max_series_reach,
                        weight=demands.lane_weights[tile, lane],
                        reach=reach,
                        totals=totals[row],
                    )


@kernel
def _add_demand(
    raw_sums: Floats, sum_kind: int, use_series: bool, weight: float, reach: float, totals: Floats
) -> None:
    """Add one demand's surplus to each site of a tile.

    Each case has a loop of its own, since only then do the lanes run at once.
    """
    if sum_kind == ABSOLUTES:
        for lane in range(len(raw_sums)):
            totals[lane] += weight * max(reach - raw_sums[lane], 0.0)
    elif sum_kind == SQUARES:
        for lane in range(len(raw_sums)):
            totals[lane] += weight * max(reach - math.sqrt(raw_sums[lane]), 0.0)
    elif use_series:
        for lane in range(len(raw_sums)):
            # With x = (chord / 2R)^2, the arc is chord * asin(sqrt(x)) / sqrt(x).
            x = raw_sums[lane] * (0.5 / EARTH_RADIUS_KM) ** 2
            arc = math.sqrt(raw_sums[lane]) * (1 + x * (1 / 6 + x * (3 / 40 + x * (15 / 336))))
            totals[lane] += weight * max(reach - arc, 0.0)
    else:
        for lane in range(len(raw_sums)):
            totals[lane] += weight * max(reach - to_distance(raw_sums[lane], sum_kind), 0.0)
