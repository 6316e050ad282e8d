"""The `Scanner` of a cost matrix, which has all its distances in memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks

PAIRS_PER_BLOCK = 1_000_000
"""About how many pairs are worked on at once."""

STEPS_PER_PAIR = 3.0


@dataclass(frozen=True, eq=False)
class MatrixScanner:
    distances: Floats
    """A row for each site and a column for each demand."""

    def nearby_order(self) -> Ints:
        nearest_sites = self.distances.argmin(axis=0)
        return np.argsort(nearest_sites, kind="stable")

    def effort(self, reaches: Floats) -> tuple[float, float]:
        pairs_in_reach = np.count_nonzero(self.distances < reaches)
        return float(pairs_in_reach), STEPS_PER_PAIR * self.distances.size

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        distances = self.distances[sites]
        return distances.argmin(axis=0), distances.min(axis=0)

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        result = np.empty((len(sites), 2))
        for row, site in enumerate(sites):
            # Entry k supposes that just the k + 1 nearest demands lie within the radius.
            order = np.argsort(self.distances[site], kind="stable")
            weight_within = np.cumsum(weights[order])
            cost_within = np.cumsum((weights * self.distances[site])[order])
            radii = (costs[site] + cost_within) / weight_within
            result[row] = radii.min(), weight_within[radii.argmin()]
        return result

    def loads(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        all_sites = np.arange(len(self.distances))
        totals = [
            (np.maximum(reaches - distances, 0) * weights).sum(axis=1)
            for distances in self._distance_blocks(all_sites)
        ]
        return np.concatenate(totals)

    def neighbours(
        self,
        sites: Ints,
        reaches: Floats,
        weights: Floats,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Iterator[Neighbours]:
        for distances in self._distance_blocks(sites):
            is_in_reach = distances < reaches
            _, demands = np.nonzero(is_in_reach)
            yield Neighbours(
                counts=is_in_reach.sum(axis=1),
                demands=demands.astype(np.uint32),
                costs=distances[is_in_reach] * weights[demands],
            )

    def _distance_blocks(self, sites: Ints) -> Iterator[Floats]:
        """The rows of `distances` for these sites, a block at a time."""
        demand_count = self.distances.shape[1]
        for block in in_blocks(sites, math.ceil(PAIRS_PER_BLOCK / demand_count)):
            yield self.distances[block]
