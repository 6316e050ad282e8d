"""The 16-bit grid to which sketches are rounded, and how it is fitted to the points.

Any grid gives the same results, and one that fits the data is merely faster.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints

MAX_STEPS_PER_AXIS = 16_383
"""The most steps from the grid's middle along an axis, so that a difference fits in 16 bits."""

MAX_STEPS_TO_CORNER = 23_000
"""The most steps from the grid's middle to a corner, so that a sum of squares fits in 31 bits."""

NEGLIGIBLE_SPREAD = 0.003
"""The share of the points' spread that the axes left out of sketches may hold."""

SAMPLED_POINTS = 2_048
"""The most points from which the spread is estimated."""


class Grid(NamedTuple):
    middle: Floats
    max_steps: Floats
    """The most steps from the middle along each axis. A point beyond is moved to the edge."""

    steps_per_unit: float
    sum_kind: int
    axis_pairs: Ints
    """The pairs of axes that sketches keep: an even number of them. Pair p is axes 2p and 2p + 1.

    On the other axes, every point is moved to the middle.
    """

    @classmethod
    def around(cls, points: Floats, sum_kind: int) -> "Grid":
        """A grid three times as wide as the points, so that it holds their mirror images too."""
        low = points.min(axis=0)
        high = points.max(axis=0)
        half_widths = np.maximum(1.5 * (high - low), 1e-140)
        widest = half_widths.max()
        relative_diagonal = np.linalg.norm(half_widths / widest)
        steps_per_unit = min(MAX_STEPS_PER_AXIS, MAX_STEPS_TO_CORNER / relative_diagonal) / widest

        sample = points[:: len(points) // SAMPLED_POINTS + 1]
        axis_pairs = _varying_axis_pairs((sample - sample[0]).var(axis=0))
        is_kept = np.isin(np.arange(len(low)) // 2, axis_pairs)
        return cls(
            middle=np.where(is_kept, (low + high) / 2, sample.mean(axis=0)),
            max_steps=np.where(is_kept, np.floor(half_widths * steps_per_unit), 0.0),
            steps_per_unit=float(steps_per_unit),
            sum_kind=sum_kind,
            axis_pairs=axis_pairs,
        )


def _varying_axis_pairs(variances: Floats) -> Ints:
    """All pairs of axes but those that together hold next to none of the points' spread."""
    padding = np.zeros(-len(variances) % 4)  # It makes the number of pairs even.
    pair_variances = np.append(variances, padding).reshape(-1, 2).sum(axis=1)
    least_first = pair_variances.argsort(kind="stable")
    negligible_variance = NEGLIGIBLE_SPREAD**2 * pair_variances.sum()
    left_out = int((pair_variances[least_first].cumsum() < negligible_variance).sum())
    left_out -= left_out % 2
    return np.sort(least_first[left_out:])
