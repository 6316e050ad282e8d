"""Treat the horizon as a part of the algorithm that is told it.

The stored tables have every algorithm under every horizon. A report shows an algorithm that uses
the number of requests once for each horizon, and any other once, with the horizon null.
"""

import polars as pl

from orchestrator.report.manifest_info import AlgorithmId, AlgorithmInfo
from orchestrator.store.columns import MEASURES

HORIZON_LABELS = {"exact": "n exact", "previous": "n of last batch", "unknown": "n unknown"}

_ALGORITHM_ID = ["algorithm", "sides"]


def algorithms_with_differing_costs(runs: pl.DataFrame) -> set[AlgorithmId]:
    """Return the algorithms whose cost in some cell changes with the horizon."""
    other_labels = [name for name in runs.columns if name not in {*MEASURES, "horizon"}]
    cells = runs.group_by(other_labels).agg(pl.col("cost").n_unique())
    return set(cells.filter(pl.col("cost") > 1).select(_ALGORITHM_ID).unique().rows())


def algorithms_told_n(infos: dict[AlgorithmId, AlgorithmInfo]) -> set[AlgorithmId]:
    """Return the algorithms that use the number of requests, and the plugins that do not say."""
    return {algorithm for algorithm, info in infos.items() if info.uses_horizon is not False}


class HorizonMerger:
    """Keeps the rows of one horizon for each algorithm that is not told n."""

    def __init__(
        self, summary: pl.DataFrame, dataset_columns: list[str], told: set[AlgorithmId]
    ) -> None:
        self._columns = [*dataset_columns, *_ALGORITHM_ID]
        first = summary.group_by(self._columns).agg(first_horizon=pl.min("horizon"))
        is_told = [algorithm in told for algorithm in first.select(_ALGORITHM_ID).rows()]
        self._first_horizons = first.with_columns(is_told=pl.Series(is_told, dtype=pl.Boolean))

    def merge(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        horizon = pl.col("horizon")
        is_told = pl.col("is_told")
        return (
            rows.join(
                self._first_horizons.lazy(),
                on=self._columns,
                nulls_equal=True,
                maintain_order="left",
            )
            .filter(is_told | (horizon == pl.col("first_horizon")))
            .with_columns(horizon=pl.when(is_told).then(horizon))
            .drop("is_told", "first_horizon")
        )
