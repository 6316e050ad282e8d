"""Draw the ratio in each batch, against its number or, for windows of time, against its date."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.batch_totals import batch_totals
from orchestrator.report.chart_parts.axes import axis_options, needs_log_scale
from orchestrator.report.chart_parts.panels import Panels, panel_chart
from orchestrator.report.chart_parts.series import ChartSeries, SeriesChannels, series_limit
from orchestrator.report.chart_parts.size_limits import keep_first_groups, keep_middle_alpha
from orchestrator.report.chart_parts.style import MIN_TEXT_WIDTH, finish_chart
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import denominator_note
from orchestrator.report.text.names_and_numbers import RATIO_TITLE

PANEL_WIDTH = 330
PANEL_HEIGHT = 230
PANEL_MARGIN = 72
MAX_POINTS_PER_CURVE = 62
MAX_POINTS_PER_FIGURE = 8_000
MARKERS_PER_CURVE = 4
DATE_FORMATS = {"month": "%b %Y", "week": "%b %-d", "date": "%b %-d", "hours": "%H:%M"}
"""How a tick is written, by the largest unit of time that it starts."""

_CURVE = ["panel", "series"]


def draw_by_batch(view: SweepView, *, by_date: bool) -> alt.TopLevelMixin | None:
    """Draw the data sets whose batches have dates, or without `by_date` all the others."""
    datasets = [
        name
        for name, info in view.datasets.items()
        if info.batches > 1 and by_date == (info.batch_starts is not None)
    ]
    rows = view.summary.filter(pl.col("dataset").is_in(datasets), protocol="batch")
    if rows.is_empty():
        return None
    panels = Panels(view, rows, view.scenario_columns)
    omission_notes: list[str] = []
    rows = _limit_contenders(view, panels.assign(rows), omission_notes)
    series = ChartSeries(view, rows, view.contender_columns, meyerson_is_flat=False)
    batches = _totals_over_seeds(view, series.assign(rows))
    if batches is None:
        return None
    points = _points(batches, omission_notes)
    if points.is_empty():
        return None
    if by_date:
        points = _with_dates(view, points)
    points = points.drop("dataset").sort(*_CURVE, "x")

    width = panels.per_row * (PANEL_WIDTH + PANEL_MARGIN)
    channels = series.channels(legend_width=max(width, MIN_TEXT_WIDTH))
    chart = panel_chart(
        _layers(points, channels, by_date),
        points,
        per_row=panels.per_row,
        width=PANEL_WIDTH,
        height=PANEL_HEIGHT,
    ).resolve_scale(x="independent", y="independent")
    notes = [*series.notes, denominator_note(view, rows), *_seed_notes(rows)]
    return finish_chart(
        chart,
        title="The ratio by date" if by_date else "The ratio by batch",
        notes=notes + panels.notes + omission_notes,
        width=width,
    )


def _limit_contenders(view: SweepView, rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    columns = view.predictor_columns + view.algorithm_columns
    limit = series_limit(rows)
    if rows.n_unique(columns) > limit:
        rows = keep_middle_alpha(rows, notes)
    return keep_first_groups(rows, columns, limit=limit, noun="series", notes=notes)


def _totals_over_seeds(view: SweepView, curves: pl.DataFrame) -> pl.DataFrame | None:
    """Add up the seeds' costs and bounds in each batch of each curve."""
    labels = curves.select(*view.cell_columns, *_CURVE)
    group_by = ["dataset", *_CURVE, "batch"]

    def terms_of(batches: pl.DataFrame) -> pl.DataFrame:
        drawn = batches.join(labels, on=view.cell_columns, nulls_equal=True)
        return drawn.select(*group_by, "cost", "lower_bound")

    return batch_totals(view, terms_of, group_by)


def _points(batches: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Pool neighbouring batches where there are too many to draw. `x` is a point's first batch."""
    max_points = min(MAX_POINTS_PER_CURVE, MAX_POINTS_PER_FIGURE // batches.n_unique(_CURVE))
    batch = pl.col("batch")
    position = batch - batch.min().over("panel")
    batch_count = position.max().over("panel") + 1
    pooled = (
        batches.filter(batch_count > 1)
        .with_columns(batches_per_point=(batch_count / max_points).ceil().cast(pl.Int64))
        .group_by("dataset", *_CURVE, point=position // pl.col("batches_per_point"))
        .agg(pl.sum("cost", "lower_bound"), x=batch.min(), batch_count=pl.len())
    )
    most_pooled = max(pooled["batch_count"], default=1)
    if most_pooled > 1:
        notes.append(
            f"Where there are over {max_points} batches, a point is the cost of up to "
            f"{most_pooled:,} in a row over their bounds; batches.parquet has each."
        )
    has_bound = pl.col("lower_bound") > 0
    if not pooled.filter(~has_bound).is_empty():
        notes.append("Points whose lower bound is 0 are not drawn.")

    # The curves' markers take turns, so that they do not hide each other.
    points_per_marker = (pl.col("point").max().over("panel") // MARKERS_PER_CURVE).clip(1)
    turn = pl.col("series").rank("dense").over("panel")
    return pooled.filter(has_bound).select(
        "dataset",
        *_CURVE,
        "x",
        y=(pl.col("cost") / pl.col("lower_bound")).round_sig_figs(5),
        marked=((pl.col("point") + turn) % points_per_marker == 0) | (pl.len().over(_CURVE) == 1),
    )


def _with_dates(view: SweepView, points: pl.DataFrame) -> pl.DataFrame:
    """Replace each batch's number by its start, in milliseconds since 1970."""
    dated = []
    for (dataset,), rows in points.group_by("dataset"):
        starts = pl.Series(view.datasets[dataset].batch_starts).dt.epoch("ms")
        dated.append(rows.with_columns(x=starts.gather(rows["x"])))
    return pl.concat(dated)


def _layers(points: pl.DataFrame, channels: SeriesChannels, by_date: bool) -> list[Any]:
    if by_date:
        # On a UTC scale, the viewer's own time zone does not shift the data's clock.
        x = alt.X("x:T", title="Start of the batch", scale=alt.Scale(type="utc", padding=8))
        x = x.axis(tickCount=6, format=DATE_FORMATS)
        x_tooltip = alt.Tooltip("x:T", title="from", timeUnit="utcyearmonthdatehoursminutes")
    else:
        x = alt.X("x:Q", title="Batch", scale=alt.Scale(nice=False, zero=False, padding=8))
        x = x.axis(format=",d", tickMinStep=1, tickCount=6)
        x_tooltip = alt.Tooltip("x:Q", title="batch")
    y_options = axis_options(RATIO_TITLE, points, "y", is_log=needs_log_scale(points["y"]))
    # A click on the legend selects one series, and the others fade.
    selection = alt.selection_point("pick", fields=["series"], bind="legend")
    base = alt.Chart().encode(
        x,
        alt.Y("y:Q", **y_options),
        channels.colour,
        opacity=alt.when(selection).then(alt.value(1)).otherwise(alt.value(1 / 8)),
        tooltip=[alt.Tooltip("series:N"), x_tooltip, alt.Tooltip("y:Q", title="ratio")],
    )
    lines = base.mark_line(strokeWidth=1.2).encode(channels.dash)
    markers = base.transform_filter("datum.marked").mark_point(filled=True, size=36)
    return [lines, markers.encode(channels.shape).add_params(selection)]


def _seed_notes(rows: pl.DataFrame) -> list[str]:
    fewest = min(rows["seeds"])
    most = max(rows["seeds"])
    count = str(most) if fewest == most else f"{fewest} to {most}"
    notes = ["One seed." if most == 1 else f"Costs and bounds are means of {count} seeds."]
    if "shuffled" in rows["order"]:
        notes.append("In shuffled order, a batch has other demands under each seed.")
    return notes
