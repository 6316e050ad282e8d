"""Check the locations that a user gives, and copy them into the arrays that kernels need."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats

LARGEST = 1e150
"""The largest size of a coordinate. Beyond it, sums of squares overflow."""


def checked_coordinates(points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
    """A copy of points that must be finite and have this shape. Messages call them `what`."""
    array = np.array(points, np.float64, order="C")
    if array.shape != shape:
        raise ValueError(f"{what} must have the shape {shape}, not {array.shape}")
    if not np.abs(array).max(initial=0) <= LARGEST:  # NaN fails this comparison too.
        raise ValueError(f"{what} must be finite and at most {LARGEST:g} in size")
    return array


def checked_indices(points: ArrayLike, shape: tuple[int, ...], what: str, count: int) -> Floats:
    """A copy of locations in a space that has `count` of them, numbered from 0.

    A bare number is accepted for a row of one number.
    """
    array = np.asarray(points)
    if array.shape == shape[:-1]:
        array = array[..., None]
    array = checked_coordinates(array, shape, what)
    invalid = array[(array != np.floor(array)) | (array < 0) | (array >= count)]
    if len(invalid):
        raise ValueError(
            f"{what} must be a location here, numbered from 0 to {count - 1}, not {invalid[0]:g}"
        )
    return array + 0.0  # This turns -0.0 into 0.0.
