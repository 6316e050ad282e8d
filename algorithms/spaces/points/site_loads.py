"""The pass over all sites, with a tile of sites in the lanes against one demand at a time."""

import math

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.distance_kernels import (
    ABSOLUTES,
    CHORDS,
    EARTH_RADIUS_KM,
    LANES,
    SLACK,
    measure,
    to_distance,
    to_raw,
)
from algorithms.spaces.points.tiles import Tiles

SERIES_KM = 100.0
"""Up to this far, four terms of the arcsine's series give every digit of an arc."""


Served = tuple[Floats, Floats, Floats, Floats]
"""The demands; their weights and reaches by lane; and the limits of their tiles."""


def surpluses(sites: Tiles, tiles: Tiles, served: Served, rough: bool, block: Ints) -> Floats:
    """For each lane of the sites' tiles in `block`, sum_j w_j max(0, reach_j - d_j)."""
    balls = block, sites.hub_rows(block), sites.spokes[block].max(axis=1)
    totals, series = np.zeros((len(block), LANES)), SERIES_KM if rough else 0.0
    _add_up(sites.panels, balls, tiles, served, series, np.empty((3, LANES)), totals)
    return totals


@kernel
def _add_up(
    panels: Floats,
    balls: tuple[Ints, Floats, Floats],
    tiles: Tiles,
    served: Served,
    series: float,
    raw: Floats,
    totals: Floats,
) -> None:
    (block, hubs, spokes), (demands, weights, reaches, limits), kind = balls, served, tiles.kind
    to_hubs, to_demands, to_sites = raw[0], raw[1], raw[2]
    for k in range(len(block)):
        for tile in range(len(limits)):
            if tile % LANES == 0:
                measure(hubs[k], tiles.hubs, tile // LANES, kind, to_hubs)
            if to_hubs[tile % LANES] > to_raw((limits[tile] + spokes[k]) * SLACK, kind):
                continue
            measure(hubs[k], tiles.panels, tile, kind, to_demands)
            for lane, j in enumerate(tiles.members[tile]):
                reach = reaches[tile, lane]
                if j >= 0 and to_demands[lane] <= to_raw((reach + spokes[k]) * SLACK, kind):
                    least = measure(demands[j], panels, block[k], kind, to_sites)
                    if least <= to_raw(reach * SLACK, kind):
                        _add(to_sites, kind, reach < series, weights[tile, lane], reach, totals[k])


@kernel
def _add(raw: Floats, kind: int, short: bool, weight: float, reach: float, totals: Floats) -> None:
    """A loop for each case, since only then do the lanes run at once."""
    if kind == ABSOLUTES:
        for lane in range(len(raw)):
            totals[lane] += weight * max(reach - raw[lane], 0.0)
    elif kind != CHORDS:
        for lane in range(len(raw)):
            totals[lane] += weight * max(reach - math.sqrt(raw[lane]), 0.0)
    elif short:
        for lane in range(len(raw)):
            x = raw[lane] * (0.5 / EARTH_RADIUS_KM) ** 2
            arc = math.sqrt(raw[lane]) * (1 + x * (1 / 6 + x * (3 / 40 + x * (15 / 336))))
            totals[lane] += weight * max(reach - arc, 0.0)
    else:
        for lane in range(len(raw)):
            totals[lane] += weight * max(reach - to_distance(raw[lane], kind), 0.0)
