"""The ratio against the facility cost, where a data set has several."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.panels import middle_alpha
from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.chart_parts.series import MOST_SERIES
from orchestrator.report.manifest_info import is_honest
from orchestrator.report.sweep_view import ON_TREE, SweepView


def against_facility_cost(results: SweepView) -> alt.TopLevelMixin | None:
    notes: list[str] = []
    is_swept = pl.col("facility_cost").n_unique().over(results.source) > 1
    rows = middle_alpha(results.summary.filter(~ON_TREE, is_swept), notes)
    honest = rows.filter(is_honest(results.reader.manifest))
    is_crowded = rows.n_unique(results.algorithm + results.predictor) > MOST_SERIES
    if is_crowded and len(honest) < len(rows) and honest["predictor"].count():
        rows = honest
        notes.append("Predictors that see the optimum or the future are not drawn.")
    title = "The ratio against the facility cost"
    return ratio_curves(results, rows, "facility_cost", "Facility cost f", title, notes=notes)
