"""Check any number of locations that a plugin gives at once."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.spaces.interface import Space


def checked_rows(points: ArrayLike, space: Space, width: int, what: str) -> Floats:
    """Return a copy of some locations, with a row of `width` numbers for each.

    One location alone counts as a list of one. Messages call the locations `what`.
    """
    array = np.asarray(points, np.float64)
    if array.size == 0:
        array = array.reshape(0, width)
    elif array.ndim < 2:
        # Where a location is one number, a flat list has many locations.
        array = array.reshape(-1, 1) if width == 1 else array.reshape(1, -1)
    return space.checked(array, (len(array), width), what)


def distance_matrix(space: Space, points: Floats, others: Floats) -> Floats:
    """Return the distances between checked rows in the data's coordinates. Either may be empty."""
    if len(points) == 0 or len(others) == 0:
        return np.empty((len(points), len(others)))
    if len(points) > len(others):  # On a graph, each row takes a search.
        return np.ascontiguousarray(distance_matrix(space, others, points).T)
    return space.distances(space.embed(points), space.embed(others))
