"""Compute means over seeds, with 95% confidence intervals from Student's t."""

from typing import NamedTuple

import numpy as np
import polars as pl


class Estimate(NamedTuple):
    """A mean and the ends of its confidence interval. With one seed, both ends are None."""

    mean: float
    low: float | None
    high: float | None

    @property
    def low_or_mean(self) -> float:
        return self.mean if self.low is None else self.low

    @property
    def high_or_mean(self) -> float:
        return self.mean if self.high is None else self.high


def estimate_means(rows: pl.DataFrame, group_by: list[str], value: pl.Expr) -> pl.DataFrame:
    """Estimate the mean of `value` in each group of `rows`, which has one row for each seed.

    The result has the columns `group_by`, by which it is sorted, and `seeds`, `mean`, `low` and
    `high`.
    """
    from scipy.special import stdtrit

    groups = (
        rows.sort("seed", maintain_order=True)
        .group_by(group_by)
        .agg(mean=value.mean(), deviation=value.std(), seeds=pl.len().cast(pl.Int64))
    )
    seeds = groups["seeds"].to_numpy()
    t_quantile = stdtrit(seeds - 1, 0.975)
    margin = pl.col("deviation") * pl.Series(t_quantile / np.sqrt(seeds))
    mean = pl.col("mean")
    estimates = groups.select(*group_by, "seeds", mean, low=mean - margin, high=mean + margin)
    return estimates.sort(group_by)
