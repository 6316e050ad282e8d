"""Order points so that each consecutive group of a given size lies close together.

The points are sorted along a direction in which they vary much, and cut in two at a multiple of
the group size. Each of the two segments is then treated in the same way.
"""

from functools import partial

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import ParallelMap

MAX_POINTS_PER_TASK = 40_000
"""The most points that one task puts in order."""

POINTS_PER_CHUNK = 16_384
"""The most points that are copied at once."""

SAMPLED_POINTS = 128
"""The most points from which a direction is chosen."""


def nearby_order(
    points: Floats, group_size: int, rows: Ints | None = None, parallel_map: ParallelMap = map
) -> Ints:
    """The indices of the points, or only those in `rows`, in such an order."""
    order = np.arange(len(points)) if rows is None else rows.copy()
    segments = _split(points, order, group_size, max_length=max(group_size, MAX_POINTS_PER_TASK))
    order_segment = partial(_order_segment, points, group_size)
    if len(segments) == 1:
        return order_segment(order)
    return np.concatenate(list(parallel_map(order_segment, segments)))


def _order_segment(points: Floats, group_size: int, segment: Ints) -> Ints:
    order = segment.copy()
    _split(points, order, group_size, max_length=group_size)
    return order


def _split(points: Floats, order: Ints, group_size: int, max_length: int) -> list[Ints]:
    """Rearrange `order` in place into segments of at most `max_length`, and return those."""
    finished = []
    stack = [order]
    while stack:
        segment = stack.pop()
        if len(segment) <= max_length:
            finished.append(segment)
            continue
        positions = _project(points, segment)
        by_position = np.argsort(positions, kind="stable")
        segment[:] = segment[by_position]
        cut = _best_cut(positions[by_position], group_size)
        stack.append(segment[cut:])
        stack.append(segment[:cut])
    return finished


def _project(points: Floats, rows: Ints) -> Floats:
    """The positions of some points along a direction in which they vary much."""
    origin = points[rows[0]]
    sample_step = len(rows) // SAMPLED_POINTS + 1
    direction = _wide_direction(points[rows[::sample_step]] - origin)
    positions = np.empty(len(rows))
    for start in range(0, len(rows), POINTS_PER_CHUNK):
        chunk = slice(start, start + POINTS_PER_CHUNK)
        positions[chunk] = np.einsum("ij,j->i", points[rows[chunk]] - origin, direction)
    return positions


def _wide_direction(sample: Floats) -> Floats:
    """Start towards the outermost point, and twice turn to the line between the two sides."""
    centred = sample - sample.mean(axis=0)
    squared_norms = np.einsum("ij,ij->i", centred, centred)
    direction = centred[squared_norms.argmax()]
    for _ in range(2):
        sides = np.sign(np.einsum("ij,j->i", centred, direction))
        direction = np.einsum("i,ij->j", sides, centred)
    largest = np.abs(direction).max()
    if largest != 0:
        direction /= largest
    return direction


def _best_cut(sorted_positions: Floats, group_size: int) -> int:
    """The multiple of `group_size` that best separates the positions before it from the rest.

    It leaves about an eighth or more on each side, so that the splitting does not go deep.
    """
    count = len(sorted_positions)
    first_cut = group_size * (count // (8 * group_size) + 1)
    cuts = np.arange(first_cut, count - count // 8, group_size)
    if len(cuts) == 0:
        return group_size
    left_sums = np.cumsum(sorted_positions - sorted_positions.mean())[cuts - 1]
    # The square of this is in proportion to the variance between the two sides.
    separations = np.abs(left_sums) / np.sqrt(cuts * (count - cuts))
    return int(cuts[separations.argmax()])
