"""What `pooled` makes of the history that a sweep cuts for it."""

import numpy as np
import polars as pl
import pytest

from orchestrator import Study

DAY_LENGTHS = [3, 9, 8, 12, 8]


def orders():
    """Forty demands in five days. They alternate between 0 and 1 on a line."""
    days = np.repeat(np.arange(1, 6), DAY_LENGTHS)
    return pl.DataFrame({"x": np.arange(40) % 2 * 1.0, "day": [f"2024-01-0{day}" for day in days]})


@pytest.mark.parametrize("protocol", ["batch", "stream"])
@pytest.mark.parametrize(
    ("settings", "history_size", "median_batch"),
    [
        ({"batch_size": 8, "history": 2}, 16, 8),
        ({"batch_size": 8, "history": 0.3}, 12, 8),
        ({"batch_size": 40, "history": 0.3}, 12, 12),
        ({"sort_by": "day", "batch_by": "1d", "history": 3}, 20, 8),
    ],
)
def test_the_history_is_solved_at_f_times_its_size_in_batches(
    protocol, settings, history_size, median_batch
):
    # The second center saves half of the history a distance of 1.
    break_even = (history_size / 2) / (history_size / median_batch)
    costs = [0.99 * break_even, 1.01 * break_even]
    dataset = {"name": "line", "data": orders(), "columns": ["x"], "facility_cost": costs}
    spec = {"datasets": dataset | settings, "protocols": protocol, "predictors": "pooled"}
    study = Study(spec | {"algorithms": "follow"}, offline=True, solver="highs")
    for cost, expected in zip(costs, (2, 1), strict=True):
        batches = study.trace("follow", "pooled", facility_cost=cost).facilities["batch"]
        assert (batches == batches.min()).sum() == expected
