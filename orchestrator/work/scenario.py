"""A scenario, and the instances that it cuts from a data set."""

from dataclasses import dataclass, field, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.code_version import version
from algorithms.instances.horizon import Horizon
from algorithms.instances.instance import History, Instance, nearest_centers
from orchestrator.content_keys import key_of
from orchestrator.work.dataset import ArrivalOrder, Dataset


@dataclass(frozen=True, eq=False)
class Scenario:
    """How a data set is served: its order of arrival, facility cost, batches and protocol."""

    arrival: ArrivalOrder
    facility_cost: float
    cuts: Ints
    """Where each batch starts in the order of arrival, and where the last one ends."""

    history: int
    """How many batches at the start are only history for predictors, and are not served."""

    restarts: bool
    """Whether each served batch is an instance of its own. If not, they form one instance."""

    centers: list[list[int]] = field(default_factory=list)
    """The reference centers of each batch, as row numbers, once they are known."""

    horizon: Horizon = "exact"
    """What algorithms are told of the number of requests.

    It is in the key of each algorithm that may read it, and not in the scenario's. So horizons
    share their instances, their predictions and the cells of all other algorithms.
    """

    def key_without_centers(self, dataset: Dataset) -> str:
        """Return a key of everything but the centers, which is known before any optimum is."""
        code_version = version("orchestrator.work.cells_job")
        return key_of(code_version, dataset.key, replace(self, centers=[], horizon="exact"))

    def key(self, dataset: Dataset) -> str:
        return key_of(self.key_without_centers(dataset), self.centers)

    def instances(self, dataset: Dataset) -> list[Instance]:
        """Cut the instances to serve. Each has the `history` batches before it as its history."""
        centers_by_batch = dataset.center_locations(self.centers)
        whole = dataset.instance.take(self.arrival.demand_indices(dataset))
        centers = self._center_of_each_demand(whole, centers_by_batch)
        whole = replace(whole, facility_cost=self.facility_cost, centers=centers)

        def cut_instance(first_batch: int, stop_batch: int) -> Instance:
            served = whole.take(self._demands_of(first_batch, stop_batch))
            if not self.history:
                return served
            past = whole.take(self._demands_of(first_batch - self.history, first_batch))
            batch_sizes = np.diff(self.cuts)[first_batch - self.history : first_batch]
            history = History(
                demands=past.demands,
                weights=past.weights,
                centers=tuple(centers_by_batch[:first_batch]),
                batch_sizes=tuple(batch_sizes.tolist()),
            )
            return replace(served, history=history)

        if self.restarts:
            return [cut_instance(batch, batch + 1) for batch in self._served_batches]
        return [cut_instance(self.history, self._batch_count)]

    def length_of_batch_before(self, batch: int) -> int | None:
        """Return how many demands the batch before this one has, or None if this is the first."""
        if batch == 0:
            return None
        return int(self.cuts[batch] - self.cuts[batch - 1])

    @property
    def _batch_count(self) -> int:
        return len(self.cuts) - 1

    @property
    def _served_batches(self) -> range:
        return range(self.history, self._batch_count)

    def _demands_of(self, first_batch: int, stop_batch: int) -> slice:
        return slice(self.cuts[first_batch], self.cuts[stop_batch])

    def _center_of_each_demand(self, whole: Instance, centers_by_batch: list[Floats]) -> Floats:
        """Return the nearest center of its own batch for each demand, and zeros for the history."""
        centers = np.zeros_like(whole.demands)
        for batch in self._served_batches:
            in_batch = self._demands_of(batch, batch + 1)
            demands = whole.demands[in_batch]
            centers[in_batch] = nearest_centers(demands, centers_by_batch[batch], whole.space)
        return centers
