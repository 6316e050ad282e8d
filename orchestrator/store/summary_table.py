"""Build the `summary` table: means over seeds, with 95% confidence intervals from Student's t."""

import numpy as np
import polars as pl

from orchestrator.store.columns import MEASURES, MEASURES_WITH_INTERVALS


def summarise(runs: pl.DataFrame) -> pl.DataFrame:
    """Average the cells that differ only in their seed. With one seed, an interval is null."""
    from scipy.special import stdtrit

    labels = [name for name in runs.columns if name not in {*MEASURES, "seed"}]
    # n tells trees apart. Elsewhere it varies only where a generator draws it for each seed.
    tree_size = pl.when(pl.col("tree_beta").is_not_null()).then("n").alias("_tree size")
    groups = [name for name in labels if name != "n"]
    # The standard deviations borrow the `_low` names, which cannot clash with a parameter's.
    summary = runs.group_by(*groups, tree_size, maintain_order=True).agg(
        pl.col("n").mean().round().cast(pl.Int64),
        pl.len().cast(pl.Int64).alias("seeds"),
        pl.col(MEASURES).mean(),
        pl.col(MEASURES_WITH_INTERVALS).std().name.suffix("_low"),
    )
    seed_counts = summary["seeds"].to_numpy()
    margin_per_std = pl.Series(stdtrit(seed_counts - 1, 0.975) / np.sqrt(seed_counts))
    means_with_intervals = []
    for name in MEASURES_WITH_INTERVALS:
        mean = pl.col(name)
        std = pl.col(f"{name}_low")
        low = (mean - margin_per_std * std).alias(f"{name}_low")
        high = (mean + margin_per_std * std).alias(f"{name}_high")
        means_with_intervals += [mean, low, high]
    other_means = [name for name in MEASURES if name not in MEASURES_WITH_INTERVALS]
    return summary.select(*labels, "seeds", *means_with_intervals, *other_means)
