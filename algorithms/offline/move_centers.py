"""What a solution costs once its centers may leave the demand points."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.spaces.interface import HasMedians

MAX_ROUNDS = 20

MIN_SAVING = 2e-4
"""The share of the cost that a round must save for another to follow."""


def anywhere_cost(instance: Instance, centers: Ints) -> float | None:
    """Return the cost after assigning demands and moving centers to medians in turn (Cooper, 1964).

    `centers` are indices of demands. The result is None unless facilities may stand anywhere.
    """
    space = instance.space
    if instance.sites is not None or not isinstance(space, HasMedians):
        return None
    reduced = ReducedInstance.of(instance)
    if len(reduced.demands) == 0:
        return reduced.forced_cost

    locations = space.embed(instance.demands[centers])
    best_cost = np.inf
    for _ in range(MAX_ROUNDS):
        nearest, distances = space.locator(locations)(reduced.demands)
        used, assignment = np.unique(nearest, return_inverse=True)
        cost = instance.facility_cost * len(used) + float((reduced.weights * distances).sum())
        saves_enough = cost < best_cost * (1 - MIN_SAVING)
        best_cost = min(best_cost, cost)
        if not saves_enough:
            break
        locations = space.towards_medians(
            locations[used], reduced.demands, reduced.weights, assignment
        )
    return best_cost
