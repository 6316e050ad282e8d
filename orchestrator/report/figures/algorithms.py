"""All algorithms side by side, against the prediction error."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ALPHA, ratio_curves
from orchestrator.report.sweep_view import IS_MEYERSON, IS_PREDOFL, IS_UNGUIDED, SweepView

PAPERS = ["alpha", "reflect", "gaussian"]


def all_algorithms(results: SweepView) -> alt.TopLevelMixin | None:
    """Under the first of the paper's predictors that is swept, and any plugin with an alpha."""
    rows = results.summary.filter(pl.col("alpha").drop_nulls().n_unique().over("predictor") > 1)
    swept = set(rows["predictor"].unique())
    rows = rows.filter(~pl.col("predictor").is_in([p for p in PAPERS if p in swept][1:]))
    others = rows.filter(~(IS_PREDOFL & pl.col("predictor").is_in(PAPERS)))
    if others.is_empty() and results.summary.filter(IS_UNGUIDED & ~IS_MEYERSON).is_empty():
        return None
    title = "All algorithms against the prediction error"
    return ratio_curves(results, rows, "alpha", ALPHA, title, level=IS_UNGUIDED)
