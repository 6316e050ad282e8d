"""Distances between arrays of embedded points."""

import math

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.interface import Locator
from algorithms.spaces.points.distance_kernels import (
    ABSOLUTES,
    SLACK,
    measure_pair,
    measure_panel,
    to_distance,
    to_panels,
)
from algorithms.spaces.points.simd import LANES

MAX_TREE_DIMENSIONS = 6
MIN_TREE_POINTS = 4_096


def distance_matrix(points: Floats, others: Floats, sum_kind: int) -> Floats:
    return panel_distances(points, to_panels(others), len(others), sum_kind)


def panel_distances(points: Floats, panels: Floats, count: int, sum_kind: int) -> Floats:
    """The distances from each point to the first `count` points in `panels`."""
    matrix = np.empty((len(points), count))
    used_panels = panels[: math.ceil(count / LANES)]
    _fill_matrix(points, used_panels, sum_kind, raw_sums=np.empty(LANES), out=matrix)
    return matrix


def nearest(points: Floats, others: Floats, sum_kind: int) -> tuple[Ints, Floats]:
    """For each point, the index of the nearest of `others`, first in a tie, and the distance."""
    indices = np.empty(len(points), np.int64)
    distances = np.empty(len(points))
    _fill_nearest(
        points,
        to_panels(others),
        sum_kind,
        raw_sums=np.empty(LANES),
        out_indices=indices,
        out_distances=distances,
    )
    return indices, distances


def suits_tree(others: Floats) -> bool:
    """Whether a k-d tree finds the nearest of these points sooner than measuring them all does."""
    return others.shape[1] <= MAX_TREE_DIMENSIONS and len(others) >= MIN_TREE_POINTS


def tree_locator(others: Floats, sum_kind: int) -> Locator:
    """A locator that uses a k-d tree. It agrees with `nearest`, which decides its near ties."""
    from scipy.spatial import KDTree

    tree = KDTree(others)
    norm = 1 if sum_kind == ABSOLUTES else 2

    def locate(points: Floats) -> tuple[Ints, Floats]:
        lengths, nearest_two = tree.query(points, k=2, p=norm)
        indices = nearest_two[:, 0].copy()
        is_tied = lengths[:, 1] <= lengths[:, 0] * SLACK
        indices[is_tied], _ = nearest(points[is_tied], others, sum_kind)
        return indices, row_distances(points, others, sum_kind, indices)

    return locate


def row_distances(
    points: Floats, others: Floats, sum_kind: int, other_rows: Ints | None = None
) -> Floats:
    """The distance from each `points[j]` to `others[j]`, or to `others[other_rows[j]]` if given."""
    if other_rows is None:
        other_rows = np.arange(len(points))
    distances = np.empty(len(points))
    _fill_rows(points, others, other_rows, sum_kind, out=distances)
    return distances


@kernel
def _fill_matrix(
    points: Floats, panels: Floats, sum_kind: int, raw_sums: Floats, out: Floats
) -> None:
    for panel in range(len(panels)):
        start = panel * LANES
        for row in range(len(points)):
            measure_panel(points[row], panels, panel, sum_kind, out=raw_sums)
            distances = out[row, start : start + LANES]
            for lane in range(len(distances)):
                distances[lane] = to_distance(raw_sums[lane], sum_kind)


@kernel
def _fill_nearest(
    points: Floats,
    panels: Floats,
    sum_kind: int,
    raw_sums: Floats,
    out_indices: Ints,
    out_distances: Floats,
) -> None:
    for row in range(len(points)):
        least = np.inf
        for panel in range(len(panels)):
            least_in_panel = measure_panel(points[row], panels, panel, sum_kind, out=raw_sums)
            if least_in_panel < least:
                least = least_in_panel
                lane = 0
                while raw_sums[lane] != least:
                    lane += 1
                out_indices[row] = panel * LANES + lane
        out_distances[row] = to_distance(least, sum_kind)


@kernel
def _fill_rows(
    points: Floats, others: Floats, other_rows: Ints, sum_kind: int, out: Floats
) -> None:
    for row in range(len(points)):
        raw_sum = measure_pair(points[row], others[other_rows[row]], sum_kind)
        out[row] = to_distance(raw_sum, sum_kind)
