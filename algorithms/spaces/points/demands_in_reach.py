"""Find the demands that have a site in reach, from distances that are computed and not stored.

A tile is skipped when its hub is so far from a site that none of its demands can reach the site,
and a whole panel of hubs is skipped in the same way. Sites go through in groups, so that each tile
is read from memory once for the whole group. A *slot* is a site's index in its group.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.distance_kernels import (
    SLACK,
    measure_pair,
    measure_panel,
    to_distance,
    to_raw_sum,
)
from algorithms.spaces.points.distances import row_distances
from algorithms.spaces.points.simd import LANES
from algorithms.spaces.points.tiles import Tiles

SITES_PER_GROUP = 16


class DemandReaches(NamedTuple):
    """The demands' reaches, and balls that cover them for each tile and each panel of hubs."""

    tiles: Tiles
    lane_reaches: Floats
    """The reach of the demand in each lane of each tile."""

    hub_reaches: Floats
    """For each tile, the radius around its hub that covers the reaches of its demands."""

    panel_means: Floats
    """The mean of each panel of hubs."""

    panel_reaches: Floats
    """For each panel of hubs, the radius around its mean that covers the reaches of its hubs."""

    @classmethod
    def of(cls, tiles: Tiles, reaches: Floats) -> "DemandReaches":
        lane_reaches = tiles.by_lane(reaches)
        hub_reaches = tiles.hub_reaches(lane_reaches)

        all_tiles = np.arange(len(tiles.members))
        hubs = tiles.hubs(all_tiles)
        panel_of_hub = all_tiles // LANES
        panel_starts = np.arange(0, len(hubs), LANES)
        panel_means = np.add.reduceat(hubs, panel_starts) / np.bincount(panel_of_hub)[:, None]
        to_panel_means = row_distances(hubs, panel_means, tiles.sum_kind, panel_of_hub)
        return cls(
            tiles=tiles,
            lane_reaches=lane_reaches,
            hub_reaches=hub_reaches,
            panel_means=panel_means,
            panel_reaches=np.maximum.reduceat(hub_reaches + to_panel_means, panel_starts),
        )


class GroupSearch(NamedTuple):
    """The input, the results and the scratch of `find_demands`."""

    site_points: Floats
    reaches: DemandReaches
    extra_reaches: Floats
    """For each slot, a distance that is added to the reach of every demand."""

    counts: Ints
    """For each slot, how many demands were found."""

    demands: NDArray[np.uint32]
    """For each slot, a row that starts with those demands."""

    distances: Floats
    """The distance to each entry of `demands`."""

    near_slots: Ints
    """Scratch for the slots whose sites are near the current panel of hubs."""

    hub_raw_sums: Floats
    """Scratch for the raw sums from each slot's site to that panel of hubs."""

    lane_values: Floats
    """Scratch for the raw sums, and then the distances, from one site to one tile."""

    @classmethod
    def empty(cls, site_points: Floats, reaches: DemandReaches) -> "GroupSearch":
        # A row has one entry to spare, since a demand is written before it is known to count.
        result_shape = SITES_PER_GROUP, reaches.lane_reaches.size + 1
        return cls(
            site_points=site_points,
            reaches=reaches,
            extra_reaches=np.zeros(SITES_PER_GROUP),
            counts=np.zeros(SITES_PER_GROUP, np.int64),
            demands=np.empty(result_shape, np.uint32),
            distances=np.empty(result_shape),
            near_slots=np.zeros(SITES_PER_GROUP, np.int64),
            hub_raw_sums=np.empty((SITES_PER_GROUP, LANES)),
            lane_values=np.empty(LANES),
        )


@kernel
def find_demands(search: GroupSearch, group: Ints) -> None:
    """List in `search` the demands that have each site of the group in reach."""
    reaches = search.reaches
    hub_panels = reaches.tiles.hub_panels
    sum_kind = reaches.tiles.sum_kind
    for slot in range(len(group)):
        search.counts[slot] = 0
    for panel in range(len(reaches.panel_reaches)):
        near_count = 0
        for slot, site in enumerate(group):
            point = search.site_points[site]
            limit = (reaches.panel_reaches[panel] + search.extra_reaches[slot]) * SLACK
            to_mean = measure_pair(point, reaches.panel_means[panel], sum_kind)
            if to_mean <= to_raw_sum(limit, sum_kind):
                measure_panel(point, hub_panels, panel, sum_kind, out=search.hub_raw_sums[slot])
                search.near_slots[near_count] = slot
                near_count += 1
        if near_count > 0:
            _search_tiles(search, group, search.near_slots[:near_count], panel)


@kernel
def _search_tiles(search: GroupSearch, group: Ints, slots: Ints, hub_panel: int) -> None:
    """Add, for some slots, the demands of the tiles whose hubs are in one panel."""
    tiles = search.reaches.tiles
    hub_reaches = search.reaches.hub_reaches
    sum_kind = tiles.sum_kind
    values = search.lane_values
    first_tile = hub_panel * LANES
    for tile in range(first_tile, min(first_tile + LANES, len(hub_reaches))):
        reaches = search.reaches.lane_reaches[tile]
        members = tiles.members[tile]
        for slot in slots:
            extra = search.extra_reaches[slot]
            hub_limit = to_raw_sum((hub_reaches[tile] + extra) * SLACK, sum_kind)
            if search.hub_raw_sums[slot, tile % LANES] > hub_limit:
                continue
            measure_panel(search.site_points[group[slot]], tiles.panels, tile, sum_kind, out=values)

            # The loops below add up comparisons, for speed: they then have no branches.
            near_count = 0
            for lane in range(len(values)):
                near_count += values[lane] <= to_raw_sum((reaches[lane] + extra) * SLACK, sum_kind)
            if near_count == 0:
                continue

            for lane in range(len(values)):
                values[lane] = to_distance(values[lane], sum_kind)
            demands = search.demands[slot]
            distances = search.distances[slot]
            count = np.uint64(search.counts[slot])  # Unsigned, it spares a test for negative.
            for lane in range(len(values)):
                # Every lane is written, and the next one overwrites it unless it is in reach.
                demands[count] = members[lane]
                distances[count] = values[lane]
                count += np.uint64(values[lane] < reaches[lane] + extra)
            search.counts[slot] = count
