"""Draw the ratio against the facility cost, for the data sets that have several."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.chart_parts.series import MAX_SERIES
from orchestrator.report.chart_parts.size_limits import keep_middle_alpha
from orchestrator.report.manifest_info import is_honest
from orchestrator.report.sweep_view import ON_TREE, SweepView


def draw_against_facility_cost(view: SweepView) -> alt.TopLevelMixin | None:
    notes: list[str] = []
    is_swept = pl.col("facility_cost").n_unique().over(view.dataset_columns) > 1
    rows = keep_middle_alpha(view.summary.filter(~ON_TREE, is_swept), notes)

    honest_rows = rows.filter(is_honest(view.reader.manifest))
    has_too_many_series = rows.n_unique(view.contender_columns) > MAX_SERIES
    has_honest_predictor = honest_rows["predictor"].is_not_null().any()
    if has_too_many_series and has_honest_predictor and len(honest_rows) < len(rows):
        rows = honest_rows
        notes.append("Predictors that see the optimum or the future are not drawn.")
    return ratio_curves(
        view,
        rows,
        x_column="facility_cost",
        x_title="Facility cost f",
        title="The ratio against the facility cost",
        notes=notes,
    )
