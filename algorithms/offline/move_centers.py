"""What a solution costs once its centers may leave the demand points."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.spaces.interface import HasMedians

ROUNDS = 20

SETTLED = 2e-4
"""The share of the cost that a round must save for another to follow."""


def anywhere_cost(instance: Instance, centers: Ints) -> float | None:
    """The cost after assigning demands and moving centers to their medians in turn (Cooper, 1964).

    `centers` are positions among the demands. None unless facilities may stand anywhere.
    """
    space = instance.space
    if instance.sites is not None or not isinstance(space, HasMedians):
        return None
    reduction = ReducedInstance.of(instance)
    demands, weights = reduction.demands, reduction.weights
    if not len(demands):
        return reduction.forced_cost
    spots, best = reduction.space.embed(instance.demands[centers]), np.inf
    for _ in range(ROUNDS):
        which, distances = reduction.space.locator(spots)(demands)
        used, which = np.unique(which, return_inverse=True)
        cost = instance.facility_cost * len(used) + float((weights * distances).sum())
        before, best = best, min(best, cost)
        if not cost < before * (1 - SETTLED):
            break
        spots = space.towards_medians(spots[used], demands, weights, which)
    return best
