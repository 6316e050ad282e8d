"""The greedy solution of Mettu and Plaxton (2003): in a metric, at most 3 times the optimum."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.kernel_decorators import kernel
from algorithms.offline.problem import Problem
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.spaces.interface import OpenSet


def mettu_plaxton(instance: Instance) -> Ints:
    """Return the centers of the greedy solution, as indices into `instance.site_locations`.

    A site's radius is the r at which the demands' w max(0, r - d) add up to its cost. By rising
    radius, each site opens unless a center lies within twice its radius.
    """
    reduced = ReducedInstance.of(instance)
    if len(reduced.demands) == 0:
        return reduced.original_centers(np.zeros(0, np.int64))
    site_count = len(reduced.sites)
    radii = Problem(reduced).balls(np.arange(site_count)).radii
    by_radius = np.lexsort((reduced.site_indices, radii))
    centers = reduced.space.index(reduced.demands).open_set(site_count)
    _open_greedily(reduced.sites, radii, by_radius, centers)
    center_count = centers.size[0]
    return reduced.original_centers(centers.times[:center_count])


@kernel
def _open_greedily(sites: Floats, radii: Floats, order: Ints, centers: OpenSet) -> None:
    """Fill `centers`. Where an online run records the time of an opening, this records the site."""
    for site in order:
        if centers.is_beyond(sites[site], 2 * radii[site]):
            centers.open(sites[site], site)
