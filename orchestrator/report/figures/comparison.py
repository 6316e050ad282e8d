"""Draw every algorithm with every predictor: a line for each, with a point for each order."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.axes import (
    ESTIMATE_TOOLTIP,
    RATIO_AS_Y,
    axis_options,
    with_estimate_text,
)
from orchestrator.report.chart_parts.palette import BLACK, HOLLOW_SQUARE, algorithm_colours
from orchestrator.report.chart_parts.panels import Panels, panel_chart
from orchestrator.report.chart_parts.series import BASELINE_DASH, algorithm_order
from orchestrator.report.chart_parts.size_limits import keep_first_groups, keep_middle_alpha
from orchestrator.report.chart_parts.style import PANEL_SPACING, finish_chart
from orchestrator.report.sweep_view import IS_MEYERSON, ON_TREE, SweepView
from orchestrator.report.text.captions import contender_labels, denominator_note
from orchestrator.report.text.names_and_numbers import RATIO_TITLE, seeds_note

PANEL_WIDTH = 240
LINE_HEIGHT = 16
LETTER_WIDTH = 5
ORDER_SPACING = 6
"""The points of a contender's different orders are this many pixels above one another."""

MAX_CONTENDERS = 40
OUTLIER_FACTOR = 2.5
"""A ratio is an outlier if it is more than this many times its panel's median."""

ORDER_SHAPES = {"given": "circle", "shuffled": HOLLOW_SQUARE, "sorted": "triangle-up"}


def draw_comparison(view: SweepView) -> alt.TopLevelMixin | None:
    # The tree has figures of its own, which show it with the predictions that it supplies.
    has_other_predictors = pl.col("predictor").fill_null("own").ne("own").any().over("dataset")
    rows = view.summary.filter(~ON_TREE | has_other_predictors)
    if rows.is_empty():
        return None
    panels = Panels(view, rows, [column for column in view.scenario_columns if column != "order"])
    omission_notes: list[str] = []
    rows = _limit_contenders(view, panels.assign(rows), omission_notes)

    columns = view.contender_columns
    contenders = rows.select(columns).unique().sort(algorithm_order(), *columns)
    notes: list[str] = []
    labels = contender_labels(view, contenders.to_dicts(), notes)
    rows = rows.join(contenders.with_columns(line=pl.Series(labels)), on=columns, nulls_equal=True)
    orders = [order for order in ORDER_SHAPES if order in set(rows["order"])]
    points = _mark_outliers(_points(view, rows))

    chart = panel_chart(
        _layers(points, labels, orders),
        points,
        per_row=panels.per_row,
        width=PANEL_WIDTH,
        height=len(labels) * (LINE_HEIGHT + 2 * max(points["shift"])),
    )
    notes += [denominator_note(view, rows), seeds_note(rows["seeds"], intervals_drawn_as="bars")]
    notes += _notes_on_marks(points, orders)
    return finish_chart(
        chart.resolve_scale(x="independent"),
        title="Every algorithm with every predictor",
        notes=notes + panels.notes + omission_notes,
        width=panels.per_row * (PANEL_WIDTH + PANEL_SPACING) + LETTER_WIDTH * max(map(len, labels)),
        keeps_height=True,
    )


def _limit_contenders(view: SweepView, rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    columns = view.predictor_columns + view.algorithm_columns
    if rows.select(columns).n_unique() <= MAX_CONTENDERS:
        return rows
    rows = keep_middle_alpha(rows, notes)
    return keep_first_groups(rows, columns, limit=MAX_CONTENDERS, noun="combinations", notes=notes)


def _points(view: SweepView, rows: pl.DataFrame) -> pl.DataFrame:
    """Select what is drawn. `shift` is a point's distance below its line, in pixels."""
    order_number = pl.col("order").rank("dense").over("panel").cast(pl.Int64)
    middle_number = (order_number.max().over("panel") + 1) / 2
    points = rows.sort("panel", "line", "order").select(
        "panel",
        "line",
        "order",
        **RATIO_AS_Y,
        colour=pl.col("algorithm").replace(algorithm_colours(view.summary["algorithm"])),
        baseline=IS_MEYERSON & (order_number == 1),
        shift=ORDER_SPACING * (order_number - middle_number),
    )
    return with_estimate_text(points, is_log=False)


def _mark_outliers(points: pl.DataFrame) -> pl.DataFrame:
    """Flag the outliers, which would squeeze the other points together, in the column `beyond`.

    They are written as text instead. A line's first outlier has the text of all of that line's
    outliers, in the column `written`.
    """
    ratio = pl.col("y")
    points = points.with_columns(beyond=ratio > OUTLIER_FACTOR * ratio.median().over("panel"))
    is_outlier = pl.col("beyond")
    is_first_outlier = is_outlier & (is_outlier.cum_sum().over("panel", "line") == 1)
    outlier_texts = ratio.round(1).cast(pl.String).filter(is_outlier)
    text = outlier_texts.str.join(", ").over("panel", "line") + " →"
    return points.with_columns(written=pl.when(is_first_outlier).then(text))


def _layers(points: pl.DataFrame, labels: list[str], orders: list[str]) -> list[Any]:
    # The ratio is in the column `y`, as in other figures, but here it runs across.
    ratio_options = axis_options(RATIO_TITLE, points, "y", is_log=False)
    contender = alt.Y(
        "line:N",
        title=None,
        scale=alt.Scale(type="band", domain=labels),
        axis=alt.Axis(grid=True, ticks=False, domain=False, labelPadding=6, labelOverlap=False),
    )
    order_legend = None
    if orders != ["given"]:
        order_legend = alt.Legend(
            labelExpr="datum.label + ' order'", symbolFillColor=BLACK, symbolStrokeWidth=0
        )
    order_scale = alt.Scale(domain=orders, range=[ORDER_SHAPES[order] for order in orders])
    shift = alt.ExprRef("datum.shift")
    without_outliers = (
        alt.Chart()
        .transform_filter("!datum.beyond")
        .encode(contender, alt.Color("colour:N", scale=None))
    )

    baseline = (
        alt.Chart()
        .transform_filter("datum.baseline && !datum.beyond")
        .mark_rule(strokeDash=BASELINE_DASH, color=BLACK, opacity=0.6)
        .encode(alt.X("y:Q", **ratio_options))
    )
    error_bars = (
        without_outliers.transform_filter("isValid(datum.low)")
        .mark_rule(strokeWidth=1.4, yOffset=shift)
        .encode(alt.X("low:Q", **ratio_options), x2="high:Q")
    )
    means = without_outliers.mark_point(filled=True, size=48, opacity=1, yOffset=shift).encode(
        alt.X("y:Q", **ratio_options),
        alt.Shape("order:N", legend=order_legend, scale=order_scale),
        tooltip=[alt.Tooltip("line:N", title="series"), alt.Tooltip("order:N"), ESTIMATE_TOOLTIP],
    )
    outliers = (
        alt.Chart()
        .transform_filter("datum.written")
        .mark_text(align="right", x="width")
        .encode(contender, text="written:N")
    )
    return [baseline, error_bars, means, outliers]


def _notes_on_marks(points: pl.DataFrame, orders: list[str]) -> list[str]:
    notes = []
    if points["baseline"].any():
        note = "The dashed line is Meyerson's algorithm"
        if any(points["shift"]):
            note += ", in the panel's first order"
        notes.append(f"{note}.")
    if points["beyond"].any():
        note = f"Ratios over {OUTLIER_FACTOR} times the median are written out"
        if len(orders) > 1:
            note += ", order by order"
        notes.append(f"{note}.")
    return notes
