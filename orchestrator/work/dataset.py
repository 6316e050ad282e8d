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
    site_rows: Ints | None = None
    sorted_order: Ints | None = None

    @cached_property
    def key(self) -> str:
        return key_of(self)

    def __len__(self) -> int:
        return len(self.rows)

    def without_predictions(self) -> "Dataset":
        """As an optimum gets it, so that other predictions do not solve it again."""
        if self.instance.own_predictions is None:
            return self
        return replace(self, instance=replace(self.instance, own_predictions=None))

    def rows_of(self, centers: Ints, positions: Ints) -> list[int]:
        """The row numbers of the centers that solve the demands at these positions."""
        rows = self.rows[positions] if self.site_rows is None else self.site_rows
        return sorted(rows[centers].tolist())

    def at(self, centers: list[list[int]]) -> list[Floats]:
        """The locations of each batch's centers, from their row numbers."""
        numbers = self.rows if self.site_rows is None else self.site_rows
        order, locations = numbers.argsort(), self.instance.site_locations
        return [locations[order[np.searchsorted(numbers, rows, sorter=order)]] for rows in centers]


@dataclass(frozen=True)
class ArrivalOrder:
    order: str = "given"
    seed: int | None = None

    def positions(self, dataset: Dataset) -> Ints:
        if self.seed is not None:
            return stream(self.seed, Purpose.ORDER).permutation(len(dataset))
        if self.order == "sorted" and dataset.sorted_order is not None:
            return dataset.sorted_order
        return np.arange(len(dataset))
