"""The exact diameter of a point set, in plain NumPy and without an n x n matrix.

A filter thins out a large set. The points that are left go into groups, each pair of groups gets
an upper bound, and only the pairs whose bound beats the best distance so far are searched. Dot
products of centred points find the furthest pair. Its distance is then taken from the coordinates
themselves.
"""

import math
from collections.abc import Callable

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.diameter_filter import DiameterFilter, raw_sum_matrix
from algorithms.spaces.points.distance_kernels import ABSOLUTES, CHORDS, EARTH_RADIUS_KM, SLACK
from algorithms.spaces.points.nearby_order import nearby_order
from algorithms.spaces.scanner_interface import in_blocks

MIN_GROUP_SIZE = 512
MAX_GROUPS = 2_048

MAX_UNFILTERED_POINTS = 50_000

FILTER_HUB_COUNTS = 8, 32, 128
"""How many hubs the filter uses. Each count is repeated until a pass keeps most of the points."""


class _Progress:
    """The share of the work that is done."""

    def __init__(self, report: Callable[[float], None] | None) -> None:
        self._report = report
        self._done = 0.0

    def advance(self, share_of_rest: float) -> None:
        """Advance by a share of what is left, since nothing tells beforehand how much that is."""
        self._done += share_of_rest * (1 - self._done)
        if self._report:
            self._report(self._done)


def diameter(
    points: Floats, sum_kind: int, report_progress: Callable[[float], None] | None = None
) -> float:
    progress = _Progress(report_progress)
    mean = points.mean(axis=0)
    rows = _candidate_rows(points, mean, sum_kind, progress)
    one, other = _furthest_pair(points, rows=rows, mean=mean, sum_kind=sum_kind, progress=progress)
    progress.advance(1.0)

    differences = points[one] - points[other]
    if sum_kind == ABSOLUTES:
        return math.fsum(np.abs(differences))
    length = math.sqrt(math.fsum(differences * differences))
    if sum_kind == CHORDS:
        return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, length / (2 * EARTH_RADIUS_KM)))
    return length


def _candidate_rows(points: Floats, mean: Floats, sum_kind: int, progress: _Progress) -> Ints:
    """The rows of the points that may be an end of the diameter."""

    def on_chunk(size: int) -> None:
        progress.advance(size / (4 * len(points)))

    diameter_filter = DiameterFilter(points, mean, sum_kind, on_chunk)
    rows = np.arange(len(points))
    for hub_count in FILTER_HUB_COUNTS:
        while len(rows) > MAX_UNFILTERED_POINTS:
            count_before = len(rows)
            rows = diameter_filter.possible_ends(rows, hub_count)
            if len(rows) >= 0.8 * count_before:
                break
    return rows


def _furthest_pair(
    points: Floats, rows: Ints, mean: Floats, sum_kind: int, progress: _Progress
) -> tuple[int, int]:
    """The two of `rows` whose points are furthest apart."""
    group_size = max(MIN_GROUP_SIZE, len(rows) // MAX_GROUPS)
    groups = in_blocks(nearby_order(points, group_size, rows), group_size)
    hubs = np.array([(points[group] - mean).mean(axis=0) for group in groups])
    extents = np.empty((len(groups), len(groups)))
    for index, group in enumerate(groups):
        extents[index] = raw_sum_matrix(points[group] - mean, hubs, sum_kind).max(axis=0)
        progress.advance(0.5 / len(groups))

    bounds = np.triu(_group_pair_bounds(hubs, extents, sum_kind)).ravel() * SLACK
    highest_first = np.argsort(-bounds)
    negated_bounds = -bounds[highest_first]  # They rise, as `searchsorted` needs.
    greatest = 0.0
    ends = 0, 0
    for searched_count, group_pair in enumerate(highest_first):
        if bounds[group_pair] <= greatest:
            break
        pairs_left = np.searchsorted(negated_bounds, -greatest) - searched_count
        progress.advance(1 / (pairs_left + 1))

        one_group, other_group = divmod(int(group_pair), len(groups))
        one_rows = groups[one_group]
        other_rows = groups[other_group]
        raw_sums = raw_sum_matrix(points[one_rows] - mean, points[other_rows] - mean, sum_kind)
        i, j = divmod(int(raw_sums.argmax()), len(other_rows))
        if raw_sums[i, j] > greatest:
            greatest = raw_sums[i, j]
            ends = one_rows[i], other_rows[j]
    return ends


def _group_pair_bounds(hubs: Floats, extents: Floats, sum_kind: int) -> Floats:
    """For each two groups, an upper bound on the raw sum between a point of each.

    `extents[g, h]` is the greatest raw sum from a point of group g to the hub of group h.
    """
    own_extents = np.maximum(extents.diagonal(), 0)
    if sum_kind == ABSOLUTES:
        through_hub = extents + own_extents
        return np.minimum(through_hub, through_hub.T)
    # For points a = A + s and b = B + t with the hubs A and B:
    # |a - b|^2 = |a - B|^2 + |b - A|^2 - |A - B|^2 - 2 s.t
    radii = np.sqrt(own_extents)
    return extents + extents.T - raw_sum_matrix(hubs, hubs, sum_kind) + 2 * np.outer(radii, radii)
