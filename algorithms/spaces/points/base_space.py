"""What the spaces of points with coordinates share: all that follows from their kind of raw sum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.input_checks import finite
from algorithms.spaces.interface import Locator
from algorithms.spaces.points.assignment import Demands
from algorithms.spaces.points.diameter import diameter
from algorithms.spaces.points.distances import (
    distance_matrix,
    nearest,
    nearest_by_tree,
    row_distances,
    suits_tree,
)
from algorithms.spaces.points.location_set import PointSet
from algorithms.spaces.points.medians import towards_medians
from algorithms.spaces.points.scanner import PointScanner
from algorithms.spaces.scanner_interface import ParallelMap


@dataclass(frozen=True)
class PointSpace:
    name: str
    kind: int
    """The raw sum with which the kernels measure embedded points."""

    is_metric = True
    memory = 0

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return finite(points, shape, what)

    def between(self, points: Floats, others: Floats, which: Ints | None = None) -> Floats:
        return row_distances(points, others, self.kind, which)

    def distances(self, points: Floats, others: Floats) -> Floats:
        return distance_matrix(points, others, self.kind)

    def locator(self, others: Floats) -> Locator:
        if suits_tree(others):
            return nearest_by_tree(others, self.kind)
        return partial(nearest, others=others, kind=self.kind)

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        return diameter(points, self.kind, progress)

    def parts(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> PointScanner:
        return PointScanner(sites, demands, self.kind, parallel_map)

    def towards_medians(
        self, centers: Floats, points: Floats, weights: Floats, which: Ints
    ) -> Floats:
        return towards_medians(centers, points, weights, which, self.kind)

    def index(self, demands: Floats) -> Demands:
        return Demands.of(demands, self.kind)

    def location_set(self, room: int, width: int) -> PointSet:
        return PointSet.empty(room, width, self.kind)
