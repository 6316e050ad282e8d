"""A setting, and the instances that it cuts from a data set."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from algorithms.arrays import Ints
from algorithms.code_version import version
from algorithms.instances.instance import History, Instance, center_of_each
from orchestrator.content_keys import key_of
from orchestrator.work.dataset import ArrivalOrder, Dataset


@dataclass(frozen=True, eq=False)
class Scenario:
    """What some cells have in common: everything but the algorithm, predictor and seed."""

    arrival: ArrivalOrder
    facility_cost: float
    cuts: Ints
    """Where each batch starts in the order of arrival, and where the last one ends."""

    history: int
    """How many of the batches are history."""

    restarts: bool
    """Whether each of the others is an instance of its own."""

    centers: list[list[int]] = field(default_factory=list)
    """The reference centers of each batch, as row numbers, once they are known."""

    def stem(self, dataset: Dataset) -> str:
        """A key of all but the centers."""
        return key_of(
            version("orchestrator.work.cells_job"), dataset.key, replace(self, centers=[])
        )

    def key(self, dataset: Dataset) -> str:
        return key_of(self.stem(dataset), self.centers)

    def instances(self, dataset: Dataset) -> list[Instance]:
        """Each one's history is as many batches as the setting's, those just before it."""
        whole = dataset.instance.take(self.arrival.positions(dataset))
        cuts, opened = self.cuts.tolist(), dataset.at(self.centers)
        centers = np.zeros_like(whole.demands)
        for (start, stop), locations in list(zip(pairwise(cuts), opened, strict=True))[
            self.history :
        ]:
            centers[start:stop] = center_of_each(whole.demands[start:stop], locations, whole.space)
        whole = replace(whole, facility_cost=self.facility_cost, centers=centers)

        def from_batch(batch: int) -> Instance:
            served = whole.take(slice(cuts[batch], cuts[batch + 1 if self.restarts else -1]))
            if not self.history:
                return served
            past = whole.take(slice(cuts[batch - self.history], cuts[batch]))
            return replace(served, history=History(past.demands, past.weights, (*opened[:batch],)))

        firsts = range(self.history, len(opened)) if self.restarts else [self.history]
        return [from_batch(batch) for batch in firsts]
