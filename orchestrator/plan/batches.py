"""Cut a data set's demands, in their order of arrival, into batches.

The first batches may be history: predictors see them, and algorithms do not serve them.
"""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Ints
from orchestrator.data.loaded_data import LoadedData
from orchestrator.spec.dataset_schema import DatasetSpec


@dataclass(frozen=True)
class Batches:
    cuts: Ints
    """The index at which each batch starts, and then the index at which the last one ends."""

    history_count: int
    """How many of the batches are history."""

    window_starts: NDArray[np.datetime64] | None = None
    """When the window of each batch starts, if the batches are windows of time."""

    @property
    def count(self) -> int:
        return len(self.cuts) - 1

    @property
    def served_count(self) -> int:
        """How many of the batches are served."""
        return self.count - self.history_count

    @property
    def have_one_length(self) -> bool:
        """Whether there are several batches, and each is as long as the one before."""
        return self.count > 1 and len(set(np.diff(self.cuts))) == 1

    @property
    def first_served_demand(self) -> int:
        return int(self.cuts[self.history_count])


def cut_into_batches(data: LoadedData, spec: DatasetSpec, batch_size: int) -> Batches:
    """Cut by `spec.batch_by`, or else by size. Raise ValueError if nothing is left to serve.

    If `spec.history` is a share of the demands, there is also a cut where that share ends.
    """
    demand_count = len(data.rows)
    history_is_share = 0 < spec.history < 1
    share_end = _demands_in_history(spec.history, demand_count) if history_is_share else 0
    window_starts = None
    if spec.batch_by:
        windows = _window_of_each_demand(data, spec.batch_by)
        _, first_in_each_window = np.unique(windows, return_index=True)
        starts = np.union1d(first_in_each_window, share_end)
        window_starts = windows[starts]
    else:
        starts = np.append(
            np.arange(0, share_end, batch_size), np.arange(share_end, demand_count, batch_size)
        )
    history_count = int(np.searchsorted(starts, share_end)) if history_is_share else spec.history
    if history_count >= len(starts):
        noun = "batches" if len(starts) > 1 else "batch"
        raise ValueError(
            f"history = {history_count} leaves nothing to serve: {spec.name} has {len(starts):,} "
            f"{noun}. Use smaller batches, or a share such as 0.3"
        )
    return Batches(np.append(starts, demand_count), history_count, window_starts)


def _demands_in_history(share: float, demand_count: int) -> int:
    # Without the margin, rounding would make 0.29 of 100 demands 28.
    count = math.floor(share * demand_count * (1 + 1e-12))
    if not 0 < count < demand_count:
        raise ValueError(f"history = {share} is {count:,} of the {demand_count:,} rows")
    return count


def _window_of_each_demand(data: LoadedData, window_length: str) -> NDArray[np.datetime64]:
    """Return the time at which each demand's window starts, in order of arrival.

    Windows follow the calendar: days start at midnight, and weeks on Monday.
    """
    if data.times is None:
        raise ValueError(
            "batch_by needs dates in the column of sort_by, such as 2024-01-31 13:00, or Unix time"
        )
    times = pl.Series(data.times[data.sorted_order])
    windows = times.dt.truncate(window_length).to_numpy()
    # Where clocks go back, a window that has ended stays closed.
    return np.maximum.accumulate(windows)
