"""The methods that flat space and the globe share, which depend only on the kind of raw sum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.check_locations import checked_coordinates
from algorithms.spaces.interface import Locator
from algorithms.spaces.points.assignment import TiledDemands
from algorithms.spaces.points.diameter import diameter
from algorithms.spaces.points.distances import (
    distance_matrix,
    nearest,
    row_distances,
    suits_tree,
    tree_locator,
)
from algorithms.spaces.points.location_set import PointSet
from algorithms.spaces.points.medians import towards_medians
from algorithms.spaces.points.scanner import PointScanner
from algorithms.spaces.scanner_interface import ParallelMap


@dataclass(frozen=True)
class PointSpace:
    name: str
    sum_kind: int
    """How the kernels measure embedded points: `SQUARES`, `ABSOLUTES` or `CHORDS`."""

    is_metric = True
    memory = 0

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return checked_coordinates(points, shape, what)

    def between(self, points: Floats, others: Floats, row_of: Ints | None = None) -> Floats:
        return row_distances(points, others, self.sum_kind, row_of)

    def distances(self, points: Floats, others: Floats) -> Floats:
        return distance_matrix(points, others, self.sum_kind)

    def locator(self, others: Floats) -> Locator:
        if suits_tree(others):
            return tree_locator(others, self.sum_kind)
        return partial(nearest, others=others, sum_kind=self.sum_kind)

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        return diameter(points, self.sum_kind, progress)

    def parts(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> PointScanner:
        return PointScanner(sites, demands, self.sum_kind, parallel_map)

    def towards_medians(
        self, centers: Floats, points: Floats, weights: Floats, row_of: Ints
    ) -> Floats:
        return towards_medians(centers, points, weights, center_rows=row_of, sum_kind=self.sum_kind)

    def index(self, demands: Floats) -> TiledDemands:
        return TiledDemands.of(demands, self.sum_kind)

    def location_set(self, capacity: int, width: int) -> PointSet:
        return PointSet.empty(capacity=capacity, dimensions=width, sum_kind=self.sum_kind)
