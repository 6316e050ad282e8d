"""Draw the plot that most figures are: the ratio against something that the sweep varies."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.axes import (
    ESTIMATE_TOOLTIP,
    RATIO_AS_Y,
    axis_options,
    needs_log_scale,
    with_estimate_text,
)
from orchestrator.report.chart_parts.panels import Panels, panel_chart
from orchestrator.report.chart_parts.series import ChartSeries, SeriesChannels, series_limit
from orchestrator.report.chart_parts.size_limits import keep_first_groups
from orchestrator.report.chart_parts.style import MIN_TEXT_WIDTH, finish_chart
from orchestrator.report.sweep_view import IS_MEYERSON, SweepView
from orchestrator.report.text.captions import denominator_note
from orchestrator.report.text.names_and_numbers import RATIO_TITLE, seeds_note

PANEL_WIDTH = 250
PANEL_HEIGHT = 180
PANEL_MARGIN = 72
MAX_POINTS_PER_CURVE = 41
MAX_POINTS_PER_FIGURE = 4_000
ALPHA_TITLE = "Prediction error α"


def ratio_curves(
    view: SweepView,
    rows: pl.DataFrame,
    *,
    x_column: str,
    x_title: str,
    title: str,
    panel_columns: Sequence[str] = (),
    notes: Sequence[str] = (),
    is_baseline: pl.Expr = IS_MEYERSON,
) -> alt.TopLevelMixin | None:
    """Plot rows of the summary against their `x_column`. Return None if none has a value there.

    There is a panel for each combination of `panel_columns`, by default for each scenario.

    If `x_column` is a parameter of an algorithm or predictor, then the summary's rows for which
    `is_baseline` holds are added, each as a horizontal line across its panel.
    """
    rows = rows.filter(pl.col(x_column).is_not_null())
    if rows.is_empty():
        return None
    panel_columns = panel_columns or view.scenario_columns
    panels = Panels(view, rows, [column for column in panel_columns if column != x_column])
    rows = panels.assign(rows).with_columns(x=pl.col(x_column).cast(pl.Float64))
    has_flat_baselines = x_column not in view.scenario_columns
    if has_flat_baselines:
        baselines = panels.assign(view.summary.filter(is_baseline))
        rows = _add_flat_lines(rows, baselines, x_column)

    omission_notes: list[str] = []
    predictor = [column for column in view.predictor_columns if column != x_column]
    algorithm = [column for column in view.algorithm_columns if column != x_column]
    rows = keep_first_groups(
        rows, predictor + algorithm, limit=series_limit(rows), noun="series", notes=omission_notes
    )
    series = ChartSeries(view, rows, algorithm + predictor, meyerson_is_flat=has_flat_baselines)
    rows = _thin_curves(series.assign(rows).sort("panel", "series", "x"), omission_notes)

    has_marker = ~(IS_MEYERSON & has_flat_baselines)
    is_only_point = pl.len().over("panel", "series") == 1
    points = rows.select(
        "panel", "series", "x", **RATIO_AS_Y, marked=has_marker, alone=is_only_point
    )
    points = with_estimate_text(points, is_log=needs_log_scale(rows["ratio"]))

    width = panels.per_row * (PANEL_WIDTH + PANEL_MARGIN)
    channels = series.channels(legend_width=max(width, MIN_TEXT_WIDTH))
    layers = _layers(points, _x_channel(points, x_column, x_title), channels)
    chart = panel_chart(
        layers, points, per_row=panels.per_row, width=PANEL_WIDTH, height=PANEL_HEIGHT
    ).resolve_scale(x="independent", y="independent")
    all_notes = [
        *series.notes,
        *notes,
        denominator_note(view, rows),
        seeds_note(rows["seeds"], intervals_drawn_as="bands"),
        *panels.notes,
        *omission_notes,
    ]
    return finish_chart(chart, title=title, notes=all_notes, width=width)


def _add_flat_lines(rows: pl.DataFrame, baselines: pl.DataFrame, x_column: str) -> pl.DataFrame:
    """Add each of the baselines' rows at both ends of the x axis."""
    ends = {rows["x"].min(), rows["x"].max()}
    if x_column == "alpha" and rows["x"].is_between(0, 1).all():
        ends = {0.0, 1.0}
    end_points = [baselines.with_columns(x=pl.lit(end)) for end in ends]
    return pl.concat([rows, *end_points])


def _thin_curves(rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Keep evenly spaced points of each curve, and both its ends. If any go, `notes` says so."""
    curve_count = rows.n_unique(["panel", "series"])
    max_points = min(MAX_POINTS_PER_CURVE, MAX_POINTS_PER_FIGURE // curve_count)
    max_steps = max_points - 1

    index = pl.int_range(pl.len())
    last_index = pl.len().cast(pl.Int64) - 1
    stride = (last_index + max_steps - 1) // max_steps  # This division rounds up.
    is_kept = (index % stride.clip(lower_bound=1) == 0) | (index == last_index)
    kept = rows.filter(is_kept.over("panel", "series"))
    if len(kept) < len(rows):
        notes.append(f"Each curve is drawn through at most {max_points} of its points.")
    return kept


def _x_channel(points: pl.DataFrame, x_column: str, title: str) -> alt.X:
    is_log = x_column == "n" or (x_column != "alpha" and needs_log_scale(points["x"]))
    is_shared = x_column != "facility_cost"
    return alt.X("x:Q", **axis_options(title, points, "x", is_log=is_log, is_shared=is_shared))


def _layers(points: pl.DataFrame, x: alt.X, channels: SeriesChannels) -> list[Any]:
    """Draw the confidence bands, lines and markers. A series of one point gets an error bar."""
    y_options = axis_options(RATIO_TITLE, points, "y", is_log=needs_log_scale(points["y"]))
    # A click on the legend selects one series, and the others fade.
    selection = alt.selection_point("pick", fields=["series"], bind="legend")

    def opacity(full: float) -> Any:
        return alt.when(selection).then(alt.value(full)).otherwise(alt.value(full / 8))

    base = alt.Chart().encode(x, channels.colour)
    intervals = base.transform_filter("isValid(datum.low)").encode(
        alt.Y("low:Q", **y_options), y2="high:Q"
    )
    means = base.encode(alt.Y("y:Q", **y_options), opacity=opacity(1))
    series_tooltip = alt.Tooltip("series:N")
    x_tooltip = alt.Tooltip("x:Q", title="at")

    bands = intervals.mark_area().encode(opacity=opacity(0.18))
    lines = means.mark_line(strokeWidth=1.6).encode(
        channels.dash, tooltip=[series_tooltip, ESTIMATE_TOOLTIP]
    )
    markers = (
        means.transform_filter("datum.marked")
        .mark_point(filled=True, size=36)
        .encode(channels.shape, tooltip=[series_tooltip, x_tooltip, ESTIMATE_TOOLTIP])
        .add_params(selection)
    )
    layers = [bands, lines, markers]
    if points["alone"].any():
        layers.append(intervals.transform_filter("datum.alone").mark_rule())
    return layers
