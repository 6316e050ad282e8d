"""Draw all algorithms side by side, against the prediction error."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ALPHA_TITLE, ratio_curves
from orchestrator.report.sweep_view import HAS_NO_PREDICTOR, IS_MEYERSON, IS_PREDOFL, SweepView

PAPER_PREDICTORS = ["alpha", "reflect", "gaussian"]


def draw_all_algorithms(view: SweepView) -> alt.TopLevelMixin | None:
    """Draw the predictors whose alpha is swept, but only the first such of the paper's three."""
    predictor = pl.col("predictor")
    is_alpha_swept = pl.col("alpha").drop_nulls().n_unique().over("predictor") > 1
    rows = view.summary.filter(is_alpha_swept)
    swept = set(rows["predictor"].unique())
    swept_from_paper = [name for name in PAPER_PREDICTORS if name in swept]
    rows = rows.filter(~predictor.is_in(swept_from_paper[1:]))

    # Figures 3 and 4 already show PredOFL with the paper's predictors, beside Meyerson.
    new_curves = rows.filter(~(IS_PREDOFL & predictor.is_in(PAPER_PREDICTORS)))
    new_baselines = view.summary.filter(HAS_NO_PREDICTOR & ~IS_MEYERSON)
    if new_curves.is_empty() and new_baselines.is_empty():
        return None
    return ratio_curves(
        view,
        rows,
        x_column="alpha",
        x_title=ALPHA_TITLE,
        title="All algorithms against the prediction error",
        is_baseline=HAS_NO_PREDICTOR,
    )
