"""Scans of points, in blocks of sites that can run on any core."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points import scanner_kernels as scans
from algorithms.spaces.points.distance_kernels import LANES
from algorithms.spaces.points.distances import nearest, nearest_by_tree, panel_distances, suits_tree
from algorithms.spaces.points.site_loads import surpluses
from algorithms.spaces.points.tiles import to_tiles
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks

BLOCK = 10_000_000
"""The most pairs that one call of a kernel lists."""

TASK = 128
"""The fewest sites that are worth a task."""

TASKS = 32
"""The most tasks of a pass."""

SAMPLE = 64
"""How many tiles of sites tell the effort of a pass."""

MEASURED = 20_000**2
"""Up to so many pairs, the nearest site is found by measuring them all."""


class PointScanner:
    def __init__(
        self, sites: Floats, demands: Floats, kind: int, parallel_map: ParallelMap
    ) -> None:
        self._sites, self._demands, self._tiles = (
            sites,
            demands,
            to_tiles(demands, kind, parallel_map),
        )
        self._site_tiles = self._tiles if sites is demands else to_tiles(sites, kind, parallel_map)
        self._block = -(-BLOCK // len(demands))

    def nearby_order(self) -> Ints:
        return self._tiles.order

    def effort(self, reaches: Floats) -> tuple[float, float]:
        sites, count, near = self._site_tiles, len(reaches), np.zeros(2)
        sample = np.unique(np.linspace(0, len(sites.members) - 1, SAMPLE).astype(np.int64))
        in_order = reaches[self._tiles.order]
        for tile, hub in zip(sample, sites.hub_rows(sample), strict=True):
            both = np.array([self._sites[sites.members[tile, 0]], hub])
            distances = panel_distances(both, self._tiles.panels, count, sites.kind)
            near += (distances - [[0], [sites.spokes[tile].max()]] < in_order).sum(axis=1)
        pairs, measured = near * len(self._sites) / len(sample)
        return float(pairs), float(measured * (0.7 + self._sites.shape[1] / 20))

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        others, kind = self._sites[sites], self._tiles.kind
        if len(others) * len(self._demands) > MEASURED and suits_tree(others):
            return nearest_by_tree(others, kind)(self._demands)
        return nearest(self._demands, others, kind)

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        """Near sites go in turn, so that each radius is a good guess at the next."""
        order = np.argsort(np.argsort(self._site_tiles.order)[sites])
        task = partial(scans.radii, self._sites, self._reach(0 * weights), weights, costs)
        blocks = in_blocks(sites[order], self._task_size(len(sites)))
        return np.concatenate(list(parallel_map(task, blocks)))[np.argsort(order)]

    def surpluses(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        sites, count = self._site_tiles, len(self._sites)
        served = self._demands, self._tiles.by_lane(weights), *self._tiles.limits(reaches)
        task = partial(surpluses, sites, self._tiles, served, rough)
        blocks = in_blocks(np.arange(len(sites.members)), -(-self._task_size(count) // LANES))
        found = np.empty(count)
        found[sites.order] = np.concatenate(list(parallel_map(task, blocks))).ravel()[:count]
        return found

    def neighbours(
        self, sites: Ints, reaches: Floats, weights: Floats, room: int, parallel_map: ParallelMap
    ) -> Iterator[Neighbours]:
        task = partial(
            scans.neighbours, self._sites, self._reach(reaches), weights, self._block, room
        )
        return chain.from_iterable(
            parallel_map(task, in_blocks(sites, self._task_size(len(sites))))
        )

    def _reach(self, reaches: Floats) -> scans.Reach:
        return scans.Reach.of(self._tiles, reaches)

    def _task_size(self, sites: int) -> int:
        """A whole number of blocks."""
        return self._block * -(-max(TASK, sites // TASKS) // self._block)
