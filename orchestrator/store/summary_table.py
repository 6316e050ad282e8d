"""Means over seeds, with 95% confidence intervals from Student's t."""

import numpy as np
import polars as pl

from orchestrator.store.columns import MEASURES, WITH_INTERVALS


def summarise(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each cell apart from its seed. One seed gives no interval: its ends are null."""
    from scipy.special import stdtrit

    labels = [name for name in runs.columns if name not in {*MEASURES, "seed"}]
    summary = runs.group_by(labels, maintain_order=True).agg(
        pl.len().cast(pl.Int64).alias("seeds"),
        pl.col(MEASURES).mean(),
        pl.col(WITH_INTERVALS).std().name.suffix("_low"),
    )
    seeds = summary["seeds"].to_numpy()
    factor = pl.Series(stdtrit(seeds - 1, 0.975) / np.sqrt(seeds))
    intervals = [
        end
        for name in WITH_INTERVALS
        for end in (
            pl.col(name),
            (pl.col(name) - factor * pl.col(f"{name}_low")).alias(f"{name}_low"),
            (pl.col(name) + factor * pl.col(f"{name}_low")).alias(f"{name}_high"),
        )
    ]
    return summary.select(
        *labels, "seeds", *intervals, *(m for m in MEASURES if m not in WITH_INTERVALS)
    )
