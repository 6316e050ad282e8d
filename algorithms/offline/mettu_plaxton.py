"""The greedy solution of Mettu and Plaxton (2003): in a metric, at most 3 times the optimum."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.kernel_decorators import kernel
from algorithms.offline.problem import Problem
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.spaces.interface import OpenSet


def mettu_plaxton(instance: Instance) -> Ints:
    """The centers, as positions among the sites or, if those are anywhere, among the demands.

    A site's radius is the r at which the demands' w max(0, r - d) add up to its cost. By rising
    radius, each site opens unless a center lies within twice its radius.
    """
    reduction = ReducedInstance.of(instance)
    if not len(reduction.demands):
        return reduction.centers(np.zeros(0, np.int64))
    sites = reduction.sites
    radii = Problem(reduction).radii(np.arange(len(sites)))[:, 0].copy()
    centers = reduction.space.index(reduction.demands).open_set(len(sites))
    _open(sites, radii, np.lexsort((reduction.positions, radii)), centers)
    return reduction.centers(centers.times[: centers.size[0]])


@kernel
def _open(sites: Floats, radii: Floats, order: Ints, centers: OpenSet) -> None:
    for site in order:
        if centers.is_beyond(sites[site], 2 * radii[site]):
            centers.open(sites[site], site)
