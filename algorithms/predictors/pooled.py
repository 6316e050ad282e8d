"""The solution of all of the history at once, as advice."""

from dataclasses import dataclass
from statistics import median_high

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import History, Instance
from algorithms.offline.solve import solve


@dataclass
class Pooled:
    """Solve all of the history as one instance, advise its centers, and predict the nearest."""

    name = "pooled"
    is_honest = True
    needs_history = True
    is_random = False

    def advise(self, instance: Instance, rng: np.random.Generator) -> tuple[Floats, ...]:
        history = instance.history
        if history is None:
            raise ValueError("pooled needs a history")
        # With f times the number of batches, the centers lie as close together as one batch needs.
        past = Instance(
            space=instance.space,
            demands=history.demands,
            facility_cost=instance.facility_cost * _size_in_batches(history),
            weights=history.weights,
            sites=instance.sites,
            existing=instance.existing,
        )
        # A bracket's centers do not depend on which LP solver is at hand.
        return (past.center_locations(solve(past, "bracket").centers),)


def _size_in_batches(history: History) -> float:
    """Return the size of the history over that of its median batch.

    The length of the batch to be served would give away the future. The higher of two medians is
    a full batch even where the history ends in a part of one.
    """
    if not history.batch_sizes:
        return 1.0
    return len(history.demands) / median_high(history.batch_sizes)
