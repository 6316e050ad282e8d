"""Scans of distances that are all at hand."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import Neighbours, ParallelMap, in_blocks

BLOCK = 1_000_000
"""About how many pairs are worked on at once."""


@dataclass(frozen=True, eq=False)
class MatrixScanner:
    distances: Floats
    """A row for each site and a column for each demand."""

    def nearby_order(self) -> Ints:
        return np.argsort(self.distances.argmin(axis=0), kind="stable")

    def effort(self, reaches: Floats) -> tuple[float, float]:
        return float(np.count_nonzero(self.distances < reaches)), 3.0 * self.distances.size

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        distances = self.distances[sites]
        return distances.argmin(axis=0), distances.min(axis=0)

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        found = np.empty((len(sites), 2))
        for place, site in enumerate(sites):
            order = np.argsort(self.distances[site], kind="stable")
            inside = np.cumsum(weights[order])
            radii = (costs[site] + np.cumsum((weights * self.distances[site])[order])) / inside
            found[place] = radii.min(), inside[radii.argmin()]
        return found

    def surpluses(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        blocks = self._rows(np.arange(len(self.distances)))
        return np.concatenate([(np.maximum(reaches - rows, 0) * weights).sum(1) for rows in blocks])

    def neighbours(
        self, sites: Ints, reaches: Floats, weights: Floats, room: int, parallel_map: ParallelMap
    ) -> Iterator[Neighbours]:
        for rows in self._rows(sites):
            demands = np.nonzero(near := rows < reaches)[1]
            yield Neighbours(near.sum(1), demands.astype(np.uint32), rows[near] * weights[demands])

    def _rows(self, sites: Ints) -> Iterator[Floats]:
        return (self.distances[b] for b in in_blocks(sites, -(-BLOCK // self.distances.shape[1])))
