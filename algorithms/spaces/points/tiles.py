"""Group points into tiles: panels of near neighbours, which the triangle inequality can skip."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES, SQUARES, to_panels
from algorithms.spaces.points.distances import row_distances
from algorithms.spaces.points.nearby_order import nearby_order
from algorithms.spaces.points.simd import LANES
from algorithms.spaces.scanner_interface import ParallelMap


class Tiles(NamedTuple):
    panels: Floats
    members: Ints
    """The index of the point in each lane of each tile, rising within a tile, or -1 if unused."""

    hub_panels: Floats
    """The hubs, themselves in panels. That of tile t is in lane t % LANES of panel t // LANES."""

    spokes: Floats
    """The straight-line length from each lane's point to its tile's hub."""

    sum_kind: int

    @property
    def order(self) -> Ints:
        """The indices of the points, tile by tile."""
        return self.members[self.members >= 0]

    def hubs(self, tiles: Ints) -> Floats:
        """The hubs of some tiles, a row for each."""
        return np.ascontiguousarray(self.hub_panels[tiles // LANES, :, tiles % LANES])

    def by_lane(self, values: Floats) -> Floats:
        """Arrange a value for each point as `members` is arranged, with 0 in unused lanes."""
        return np.where(self.members >= 0, values[self.members], 0.0)

    def hub_reaches(self, lane_reaches: Floats) -> Floats:
        """For each tile, the radius around its hub that covers the reaches of all its points."""
        return (lane_reaches + self.spokes).max(axis=1)


def to_tiles(points: Floats, sum_kind: int, parallel_map: ParallelMap = map) -> Tiles:
    count = len(points)
    tile_of_row = np.arange(count) // LANES
    order = nearby_order(points, LANES, parallel_map=parallel_map)
    order = order[np.lexsort((order, tile_of_row))]  # Sort each tile's points by their index.
    ordered_points = points[order]

    tile_sums = np.add.reduceat(ordered_points, np.arange(0, count, LANES))
    hubs = tile_sums / np.bincount(tile_of_row)[:, None]

    members = np.full((len(hubs), LANES), -1)
    members.flat[:count] = order

    straight_line = ABSOLUTES if sum_kind == ABSOLUTES else SQUARES
    spokes = np.zeros((len(hubs), LANES))
    spokes.flat[:count] = row_distances(ordered_points, hubs[tile_of_row], straight_line)
    return Tiles(
        panels=to_panels(ordered_points),
        members=members,
        hub_panels=to_panels(hubs),
        spokes=spokes,
        sum_kind=sum_kind,
    )
