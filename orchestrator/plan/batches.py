"""Cut a data set's demands, in their order of arrival, into batches and history."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.loaded_data import LoadedData
from orchestrator.spec.dataset_schema import DatasetSpec


class Batches(NamedTuple):
    cuts: Ints
    """Where each starts, and where the last one ends."""

    history: int
    """How many are history."""

    @property
    def start(self) -> int:
        """The first demand that is served."""
        return int(self.cuts[self.history])

    @property
    def served(self) -> int:
        return len(self.cuts) - 1 - self.history


def cut(data: LoadedData, spec: DatasetSpec, batch_size: int) -> Batches:
    """A share of history ends its last batch. Raises ValueError if nothing is left to serve."""
    count, is_share = len(data.rows), 0 < spec.history < 1
    past = math.floor(spec.history * count * (1 + 1e-12)) if is_share else 0
    if is_share and not 0 < past < count:
        raise ValueError(f"history = {spec.history} is {past:,} of the {count:,} rows")
    if spec.batch_by:
        starts = np.union1d(_window_starts(data, spec.batch_by), past)
    else:
        starts = np.append(np.arange(0, past, batch_size), np.arange(past, count, batch_size))
    history = int(np.searchsorted(starts, past)) if is_share else spec.history
    if history >= len(starts):
        raise ValueError(
            f"history = {history} leaves nothing to serve: {spec.name} has {len(starts):,} "
            f"batch{'es' * (len(starts) > 1)}. Use smaller batches, or a share such as 0.3"
        )
    return Batches(np.append(starts, count), history)


def _window_starts(data: LoadedData, every: str) -> Ints:
    """Windows follow the calendar: days start at midnight, and weeks on Monday."""
    if data.times is None:
        raise ValueError(
            "batch_by needs dates in the column of sort_by, such as 2024-01-31 13:00, or Unix time"
        )
    windows = pl.Series(data.times[data.sorted_order]).dt.truncate(every).to_physical().to_numpy()
    # Where clocks go back, a window that has ended stays closed.
    return np.flatnonzero(np.diff(np.maximum.accumulate(windows), prepend=windows[0] - 1))
