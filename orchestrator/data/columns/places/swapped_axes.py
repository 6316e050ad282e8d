"""Notice degrees whose latitude and longitude have changed places."""

import numpy as np

from algorithms.arrays import Floats


def seem_swapped(points: Floats, demands: Floats) -> bool:
    """Whether points lie far from the demands, and would lie among them with their axes swapped."""
    median = np.median(points, axis=0)
    demand_median = np.median(demands, axis=0)
    distance_as_given = np.abs(median - demand_median).max()
    distance_if_swapped = np.abs(median[::-1] - demand_median).max()
    demand_extent = np.ptp(demands, axis=0).max()
    return bool(distance_as_given > max(5 * distance_if_swapped, 2 * demand_extent))
