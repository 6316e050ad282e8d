"""Figures 3, 4a and 4b: PredOFL against Meyerson's algorithm, under one predictor."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ALPHA, ratio_curves
from orchestrator.report.sweep_view import IS_PREDOFL, SweepView

TITLES = {
    "alpha": "Figure 3. PredOFL as predictions move from the center to the demand",
    "gaussian": "Figure 4a. PredOFL with Gaussian noise in the prediction error",
    "reflect": "Figure 4b. PredOFL with randomly reflected predictions",
}


def against_alpha(results: SweepView, predictor: str) -> alt.TopLevelMixin | None:
    rows = results.summary.filter(IS_PREDOFL, pl.col("predictor") == predictor)
    x_title = "Mean prediction error α, before clipping" if predictor == "gaussian" else ALPHA
    return ratio_curves(results, rows, "alpha", x_title, TITLES[predictor])
