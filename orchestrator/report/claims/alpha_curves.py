"""Estimate curves over alpha, on which the claims about the paper's experiments are judged.

Runs with the same seed share their coins, so differences between runs are taken seed by seed.
"""

import polars as pl

from orchestrator.report.confidence_intervals import Estimate, estimate_means
from orchestrator.report.sweep_view import IS_MEYERSON, IS_PREDOFL, SweepView

ScenarioValues = tuple[object, ...]
"""A scenario, as its values of `SweepView.scenario_columns`."""

Curve = dict[float, Estimate]
"""An estimate at each alpha, in rising order of alpha."""


def curves_by_scenario(
    view: SweepView, runs: pl.DataFrame, value: pl.Expr
) -> dict[ScenarioValues, Curve]:
    """Estimate `value` at each alpha in each scenario. The scenarios come in sorted order."""
    estimates = estimate_means(runs, [*view.scenario_columns, "alpha"], value)
    curves: dict[ScenarioValues, Curve] = {}
    for scenario, rows in estimates.group_by(view.scenario_columns, maintain_order=True):
        curves[scenario] = {
            row["alpha"]: Estimate(row["mean"], row["low"], row["high"])
            for row in rows.iter_rows(named=True)
        }
    return curves


def predofl_runs(view: SweepView, predictor: str) -> pl.DataFrame:
    runs = view.runs.filter(IS_PREDOFL, pl.col("predictor") == predictor)
    return runs.select(*view.scenario_columns, "alpha", "std", "seed", "ratio")


def predofl_runs_with_excess(view: SweepView, predictor: str) -> pl.DataFrame:
    """Return PredOFL's runs with a column `excess`: its ratio less Meyerson's for the same seed."""
    pair_on = [*view.scenario_columns, "seed"]
    meyerson = view.runs.filter(IS_MEYERSON).select(*pair_on, meyerson_ratio="ratio")
    runs = predofl_runs(view, predictor).join(meyerson, on=pair_on, nulls_equal=True)
    return runs.with_columns(excess=pl.col("ratio") - pl.col("meyerson_ratio"))


def scenario_label(view: SweepView, scenario: ScenarioValues) -> str:
    return view.scenario_label(dict(zip(view.scenario_columns, scenario, strict=True)))
