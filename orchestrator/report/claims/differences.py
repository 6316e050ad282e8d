"""Curves over alpha. Runs with one seed share their coins, so differences are taken per seed."""

from collections.abc import Iterator

import polars as pl

from orchestrator.report.confidence_intervals import Estimate, estimates
from orchestrator.report.sweep_view import IS_MEYERSON, IS_PREDOFL, SweepView


def curves(
    results: SweepView, rows: pl.DataFrame, value: pl.Expr
) -> Iterator[tuple[tuple[object, ...], dict[float, Estimate]]]:
    """For each setting, the estimate of `value` at each alpha, in rising order."""
    found = estimates(rows, [*results.setting, "alpha"], value)
    listed = found.group_by(results.setting, maintain_order=True).agg(
        "alpha", "mean", "low", "high"
    )
    for *setting, alphas, means, lows, highs in listed.iter_rows():
        yield tuple(setting), dict(zip(alphas, map(Estimate, means, lows, highs), strict=True))


def predofl_under(results: SweepView, predictor: str) -> pl.DataFrame:
    runs = results.runs.filter(IS_PREDOFL, pl.col("predictor") == predictor)
    return runs.select(*results.setting, "alpha", "std", "seed", "ratio")


def beside_meyerson(results: SweepView, predictor: str) -> pl.DataFrame:
    """PredOFL's runs, with `excess`: its ratio less Meyerson's under the same seed."""
    keys = [*results.setting, "seed"]
    meyerson = results.runs.filter(IS_MEYERSON).select(*keys, meyerson="ratio")
    runs = predofl_under(results, predictor).join(meyerson, on=keys, nulls_equal=True)
    return runs.with_columns(excess=pl.col("ratio") - pl.col("meyerson"))


def describe(results: SweepView, setting: tuple[object, ...]) -> str:
    return ", ".join(results.setting_label(dict(zip(results.setting, setting, strict=True))))
