"""The `Scanner` of points. It splits each pass into tasks of sites, which can run on any core."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.demands_in_reach import DemandReaches
from algorithms.spaces.points.distances import nearest, panel_distances, suits_tree, tree_locator
from algorithms.spaces.points.scanner_kernels import list_neighbours, site_radii
from algorithms.spaces.points.simd import LANES
from algorithms.spaces.points.site_loads import WeightedDemands, site_surpluses
from algorithms.spaces.points.tiles import to_tiles
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks

PAIRS_PER_BLOCK = 10_000_000
"""About the most pairs that one call of a kernel lists."""

MIN_SITES_PER_TASK = 128
"""The fewest sites that are worth a task."""

MAX_TASKS = 32
"""About the most tasks that a pass is split into."""

SAMPLED_TILES = 64
"""How many tiles of sites estimate the effort of a pass."""

MAX_PAIRS_WITHOUT_TREE = 20_000**2
"""Up to so many pairs, the nearest site is found by measuring them all."""

STEPS_PER_PAIR = 0.7
COORDINATES_PER_STEP = 20


class PointScanner:
    def __init__(
        self, sites: Floats, demands: Floats, sum_kind: int, parallel_map: ParallelMap
    ) -> None:
        self._site_points = sites
        self._demand_points = demands
        self._sum_kind = sum_kind
        self._demand_tiles = to_tiles(demands, sum_kind, parallel_map)
        if sites is demands:
            self._site_tiles = self._demand_tiles
        else:
            self._site_tiles = to_tiles(sites, sum_kind, parallel_map)
        self._sites_per_block = math.ceil(PAIRS_PER_BLOCK / len(demands))

    def nearby_order(self) -> Ints:
        return self._demand_tiles.order

    def effort(self, reaches: Floats) -> tuple[float, float]:
        """A sampled tile's first site gives the pairs in reach, and its hub those measured."""
        site_tiles = self._site_tiles
        last_tile = len(site_tiles.members) - 1
        sample = np.unique(np.linspace(0, last_tile, SAMPLED_TILES).astype(np.int64))
        ordered_reaches = reaches[self._demand_tiles.order]
        in_reach = 0.0
        measured = 0.0
        for tile, hub in zip(sample, site_tiles.hubs(sample), strict=True):
            first_site = self._site_points[site_tiles.members[tile, 0]]
            from_site, from_hub = panel_distances(
                np.array([first_site, hub]), self._demand_tiles.panels, len(reaches), self._sum_kind
            )
            in_reach += (from_site < ordered_reaches).sum()
            measured += (from_hub - site_tiles.spokes[tile].max() < ordered_reaches).sum()

        site_count, dimensions = self._site_points.shape
        pairs_in_reach = in_reach * site_count / len(sample)
        pairs_measured = measured * site_count / len(sample)
        steps = pairs_measured * (STEPS_PER_PAIR + dimensions / COORDINATES_PER_STEP)
        return float(pairs_in_reach), float(steps)

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        site_points = self._site_points[sites]
        if len(site_points) * len(self._demand_points) > MAX_PAIRS_WITHOUT_TREE and suits_tree(
            site_points
        ):
            locate = tree_locator(site_points, self._sum_kind)
            return locate(self._demand_points)
        return nearest(self._demand_points, site_points, self._sum_kind)

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        """The sites go in the order of their tiles, so each radius is a good guess at the next."""
        rank_of_site = np.argsort(self._site_tiles.order)
        order = np.argsort(rank_of_site[sites])
        task = partial(
            site_radii,
            site_points=self._site_points,
            zero_reaches=DemandReaches.of(self._demand_tiles, np.zeros_like(weights)),
            costs=costs,
            weights=weights,
        )
        task_sites = in_blocks(sites[order], self._sites_per_task(len(sites)))
        ordered_radii = np.concatenate(list(parallel_map(task, task_sites)))
        return ordered_radii[np.argsort(order)]

    def loads(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        lane_reaches = self._demand_tiles.by_lane(reaches)
        demands = WeightedDemands(
            points=self._demand_points,
            tiles=self._demand_tiles,
            lane_weights=self._demand_tiles.by_lane(weights),
            lane_reaches=lane_reaches,
            hub_reaches=self._demand_tiles.hub_reaches(lane_reaches),
        )
        task = partial(site_surpluses, site_tiles=self._site_tiles, demands=demands, rough=rough)
        site_count = len(self._site_points)
        tiles_per_task = math.ceil(self._sites_per_task(site_count) / LANES)
        task_tiles = in_blocks(np.arange(len(self._site_tiles.members)), tiles_per_task)
        by_lane = np.concatenate(list(parallel_map(task, task_tiles)))

        loads = np.empty(site_count)
        loads[self._site_tiles.order] = by_lane.ravel()[:site_count]
        return loads

    def neighbours(
        self,
        sites: Ints,
        reaches: Floats,
        weights: Floats,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Iterator[Neighbours]:
        task = partial(
            list_neighbours,
            site_points=self._site_points,
            reaches=DemandReaches.of(self._demand_tiles, reaches),
            weights=weights,
            sites_per_block=self._sites_per_block,
            max_pairs=max_pairs,
        )
        task_sites = in_blocks(sites, self._sites_per_task(len(sites)))
        return chain.from_iterable(parallel_map(task, task_sites))

    def _sites_per_task(self, site_count: int) -> int:
        """The size of the tasks for so many sites, rounded up to a whole number of blocks."""
        min_sites = max(MIN_SITES_PER_TASK, site_count // MAX_TASKS)
        return math.ceil(min_sites / self._sites_per_block) * self._sites_per_block
