"""A data set as workers get it, and the orders in which its demands can arrive."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.random_streams import Purpose, stream
from orchestrator.content_keys import key_of


@dataclass(frozen=True, eq=False)
class Dataset:
    """All that a job can read of the data. Its key covers every field."""

    instance: Instance
    rows: Ints
    """The row number of each demand in the user's data."""

    site_rows: Ints | None = None
    """The row number of each site, if the instance has sites."""

    sorted_order: Ints | None = None
    """The indices of the demands by rising `sort_by` value, if the data set has that setting."""

    @cached_property
    def key(self) -> str:
        return key_of(self)

    def __len__(self) -> int:
        return len(self.rows)

    def without_predictions(self) -> "Dataset":
        """Return the data set as an optimum gets it, so that new predictions need no new solve."""
        if self.instance.own_predictions is None:
            return self
        return replace(self, instance=replace(self.instance, own_predictions=None))

    def center_rows(self, centers: Ints, demand_indices: Ints) -> list[int]:
        """Return the sorted row numbers of the centers of a solution for some of the demands.

        `centers` are indices into the sites or, if there are no sites, into `demand_indices`.
        """
        rows = self.rows[demand_indices] if self.site_rows is None else self.site_rows
        return sorted(rows[centers].tolist())

    def center_locations(self, center_rows_by_batch: list[list[int]]) -> list[Floats]:
        """Return the locations of each batch's centers, given their row numbers.

        The existing facilities come first among the centers of each batch.
        """
        all_rows = self.rows if self.site_rows is None else self.site_rows
        order = all_rows.argsort()
        locations = []
        for center_rows in center_rows_by_batch:
            indices = order[np.searchsorted(all_rows, center_rows, sorter=order)]
            locations.append(self.instance.center_locations(indices))
        return locations


@dataclass(frozen=True)
class ArrivalOrder:
    order: str = "given"
    seed: int | None = None
    """The seed of the shuffle, if the order is "shuffled"."""

    def demand_indices(self, dataset: Dataset) -> Ints:
        """Return the indices of the demands, in the order in which they arrive."""
        if self.seed is not None:
            return stream(self.seed, Purpose.ORDER).permutation(len(dataset))
        if self.order == "sorted" and dataset.sorted_order is not None:
            return dataset.sorted_order
        return np.arange(len(dataset))
