"""Locations from outside, made fit for the kernels."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats

LARGEST = 1e150
"""Beyond this, the square of a coordinate overflows."""


def finite(points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
    array = np.array(points, np.float64, order="C")
    if array.shape != shape:
        raise ValueError(f"{what} must have the shape {shape}, not {array.shape}")
    if not np.abs(array).max(initial=0) <= LARGEST:
        raise ValueError(f"{what} must be finite and at most {LARGEST:g} in size")
    return array


def numbered(points: ArrayLike, shape: tuple[int, ...], what: str, count: int) -> Floats:
    """For a space whose locations are numbered from 0. A bare number will do for a row of one."""
    array = np.asarray(points)
    array = finite(array[..., None] if array.shape == shape[:-1] else array, shape, what)
    if len(strays := array[(array != np.floor(array)) | (array < 0) | (array >= count)]):
        raise ValueError(
            f"{what} must be a location here, numbered from 0 to {count - 1}, not {strays[0]:g}"
        )
    return array + 0.0
