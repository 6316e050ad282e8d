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

    `centers` are indices of demands. Existing facilities stay where they are. The result is None
    unless facilities may stand anywhere.
    """
    space = instance.space
    if instance.sites is not None or not isinstance(space, HasMedians):
        return None
    reduced = ReducedInstance.of(instance)
    if len(reduced.demands) == 0:
        return reduced.forced_cost

    locations = space.embed(instance.demands[centers])
    existing = space.embed(instance.with_existing(instance.demands[:0]))
    best_cost = np.inf
    for _ in range(MAX_ROUNDS):
        nearest, distances = space.locator(np.concatenate([existing, locations]))(reduced.demands)
        goes_to_center = nearest >= len(existing)
        used, assignment = np.unique(nearest[goes_to_center] - len(existing), return_inverse=True)
        cost = instance.facility_cost * len(used) + float((reduced.weights * distances).sum())
        saves_enough = cost < best_cost * (1 - MIN_SAVING)
        best_cost = min(best_cost, cost)
        if not saves_enough or len(used) == 0:
            break
        locations = space.towards_medians(
            locations[used],
            reduced.demands[goes_to_center],
            reduced.weights[goes_to_center],
            assignment,
        )
    return best_cost
