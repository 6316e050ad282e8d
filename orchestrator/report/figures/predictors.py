"""Draw Figures 3, 4a and 4b: PredOFL beside Meyerson's algorithm, each with one predictor."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ALPHA_TITLE, ratio_curves
from orchestrator.report.sweep_view import IS_PREDOFL, SweepView

TITLES = {
    "alpha": "Figure 3. PredOFL as predictions move from the center to the demand",
    "gaussian": "Figure 4a. PredOFL with Gaussian noise in the prediction error",
    "reflect": "Figure 4b. PredOFL with randomly reflected predictions",
}


def draw_against_alpha(view: SweepView, predictor: str) -> alt.TopLevelMixin | None:
    rows = view.summary.filter(IS_PREDOFL, pl.col("predictor") == predictor)
    x_title = "Mean prediction error α, before clipping" if predictor == "gaussian" else ALPHA_TITLE
    return ratio_curves(view, rows, x_column="alpha", x_title=x_title, title=TITLES[predictor])
