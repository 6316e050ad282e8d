"""Points in panels of near neighbours, so that the triangle inequality can skip whole panels."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES, LANES, SQUARES, to_panels
from algorithms.spaces.points.distances import row_distances
from algorithms.spaces.points.nearby_order import nearby_order
from algorithms.spaces.scanner_interface import ParallelMap


class Tiles(NamedTuple):
    panels: Floats
    members: Ints
    """Which point is in each lane of each tile, rising. Unused lanes hold -1."""

    hubs: Floats
    """The mean of each tile, itself in panels."""

    spokes: Floats
    """The straight-line length from each lane's point to its hub."""

    kind: int

    @property
    def order(self) -> Ints:
        return self.members[self.members >= 0]

    def hub_rows(self, tiles: Ints) -> Floats:
        return np.ascontiguousarray(self.hubs[tiles // LANES, :, tiles % LANES])

    def by_lane(self, values: Floats) -> Floats:
        return np.where(self.members >= 0, values[self.members], 0.0)

    def limits(self, reaches: Floats) -> tuple[Floats, Floats]:
        """Each lane's reach, and how far from its hub the reach of a tile's points goes."""
        by_lane = self.by_lane(reaches)
        return by_lane, (by_lane + self.spokes).max(axis=1)


def to_tiles(points: Floats, kind: int, parallel_map: ParallelMap = map) -> Tiles:
    order = nearby_order(points, LANES, parallel_map=parallel_map)
    tile = np.arange(len(points)) // LANES
    order = order[np.lexsort((order, tile))]
    points = points[order]
    hubs = np.add.reduceat(points, np.arange(0, len(points), LANES)) / np.bincount(tile)[:, None]
    members, spokes = np.full((len(hubs), LANES), -1), np.zeros((len(hubs), LANES))
    members.flat[: len(points)] = order
    straight = ABSOLUTES if kind == ABSOLUTES else SQUARES
    spokes.flat[: len(points)] = row_distances(points, hubs[tile], straight)
    return Tiles(to_panels(points), members, to_panels(hubs), spokes, kind)
