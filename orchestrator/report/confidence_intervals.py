"""Means over seeds, with 95% confidence intervals from Student's t."""

from typing import NamedTuple

import numpy as np
import polars as pl


class Estimate(NamedTuple):
    """One seed gives no interval."""

    mean: float
    low: float | None
    high: float | None

    @property
    def least(self) -> float:
        return self.mean if self.low is None else self.low

    @property
    def most(self) -> float:
        return self.mean if self.high is None else self.high


def estimates(rows: pl.DataFrame, keys: list[str], value: pl.Expr) -> pl.DataFrame:
    """The `seeds`, `mean`, `low` and `high` of `value` for each of `keys`. A row is a seed."""
    from scipy.special import stdtrit

    found = (
        rows.sort("seed", maintain_order=True)
        .group_by(keys)
        .agg(mean=value.mean(), std_=value.std(), seeds=pl.len().cast(pl.Int64))
    )
    seeds = found["seeds"].to_numpy()
    margin = pl.col("std_") * pl.Series(stdtrit(seeds - 1, 0.975) / np.sqrt(seeds))
    mean = pl.col("mean")
    return found.select(*keys, "seeds", mean, low=mean - margin, high=mean + margin).sort(keys)
