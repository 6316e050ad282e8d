"""Distances between arrays of embedded points."""

from collections.abc import Callable

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.distance_kernels import (
    ABSOLUTES,
    LANES,
    SLACK,
    measure,
    measure_pair,
    to_distance,
    to_panels,
)

FEW_DIMENSIONS, MANY_POINTS = 6, 4_096


def distance_matrix(points: Floats, others: Floats, kind: int) -> Floats:
    return panel_distances(points, to_panels(others), len(others), kind)


def panel_distances(points: Floats, panels: Floats, count: int, kind: int) -> Floats:
    """The distances from each point to the first `count` points in `panels`."""
    matrix = np.empty((len(points), count))
    _fill_matrix(points, panels[: -(-count // LANES)], kind, np.empty(LANES), matrix)
    return matrix


def nearest(points: Floats, others: Floats, kind: int) -> tuple[Ints, Floats]:
    """For each point, the first of its nearest `others` and the distance to it."""
    which, distances = np.empty(len(points), np.int64), np.empty(len(points))
    _fill_nearest(points, to_panels(others), kind, np.empty(LANES), which, distances)
    return which, distances


def suits_tree(others: Floats) -> bool:
    """Whether a k-d tree finds the nearest sooner than measuring them all does."""
    return others.shape[1] <= FEW_DIMENSIONS and len(others) >= MANY_POINTS


def nearest_by_tree(others: Floats, kind: int) -> Callable[[Floats], tuple[Ints, Floats]]:
    """It finds the same ones as `nearest`, which it asks wherever two are about as near."""
    from scipy.spatial import KDTree

    tree = KDTree(others)

    def locate(points: Floats) -> tuple[Ints, Floats]:
        norms, two = tree.query(points, k=2, p=1 if kind == ABSOLUTES else 2)
        which, tied = two[:, 0].copy(), norms[:, 1] <= norms[:, 0] * SLACK
        which[tied] = nearest(points[tied], others, kind)[0]
        return which, row_distances(points, others, kind, which)

    return locate


def row_distances(points: Floats, others: Floats, kind: int, which: Ints | None = None) -> Floats:
    """The distance from each point to the other in the same row, or in its row of `which`."""
    distances = np.empty(len(points))
    _fill_rows(points, others, np.arange(len(points)) if which is None else which, kind, distances)
    return distances


@kernel
def _fill_matrix(points: Floats, panels: Floats, kind: int, raw: Floats, matrix: Floats) -> None:
    for panel in range(len(panels)):
        start = panel * LANES
        for row in range(len(points)):
            measure(points[row], panels, panel, kind, raw)
            part = matrix[row, start : start + LANES]
            for lane in range(len(part)):
                part[lane] = to_distance(raw[lane], kind)


@kernel
def _fill_nearest(
    points: Floats, panels: Floats, kind: int, raw: Floats, which: Ints, distances: Floats
) -> None:
    for row in range(len(points)):
        best = np.inf
        for panel in range(len(panels)):
            least = measure(points[row], panels, panel, kind, raw)
            if least < best:
                best, lane = least, 0
                while raw[lane] != least:
                    lane += 1
                which[row] = panel * LANES + lane
        distances[row] = to_distance(best, kind)


@kernel
def _fill_rows(points: Floats, others: Floats, which: Ints, kind: int, distances: Floats) -> None:
    for row in range(len(points)):
        distances[row] = to_distance(measure_pair(points[row], others[which[row]], kind), kind)
