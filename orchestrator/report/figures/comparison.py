"""Every algorithm with every predictor, a line for each, in each order of arrival."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.axes import ESTIMATE, RATIOS, axis, with_estimates
from orchestrator.report.chart_parts.palette import HOLLOW, INK, colours
from orchestrator.report.chart_parts.panels import Panels, facet, first_of, middle_alpha
from orchestrator.report.chart_parts.series import BASELINE_DASH, algorithm_rank
from orchestrator.report.chart_parts.style import finish
from orchestrator.report.sweep_view import IS_MEYERSON, ON_TREE, SweepView
from orchestrator.report.text.captions import contender_labels, denominator
from orchestrator.report.text.formatting import RATIO, seeds_note

WIDTH, STEP, MOST_LINES, OUTLIER = 240, 6, 40, 2.5
ORDERS = {"given": "circle", "shuffled": HOLLOW, "sorted": "triangle-up"}


def comparison(results: SweepView) -> alt.TopLevelMixin | None:
    has_predictors = pl.col("predictor").fill_null("own").ne("own").any().over("dataset")
    if (rows := results.summary.filter(~ON_TREE | has_predictors)).is_empty():
        return None
    panels = Panels(results, rows, [key for key in results.setting if key != "order"])
    rows, cuts, keys = panels.place(rows), panels.notes, results.predictor + results.algorithm
    if rows.select(keys).n_unique() > MOST_LINES:
        rows = first_of(middle_alpha(rows, cuts), keys, MOST_LINES, "combinations", cuts)

    lines = (
        rows.select(keys).unique().sort(algorithm_rank(), *results.algorithm, *results.predictor)
    )
    notes: list[str] = []
    labels = contender_labels(results, lines.to_dicts(), notes)
    rows = rows.join(lines.with_columns(line=pl.Series(labels)), on=keys, nulls_equal=True)
    orders = [order for order in ORDERS if order in set(rows["order"])]
    palette = colours(results.summary["algorithm"])
    slot = pl.col("order").rank("dense").over("panel").cast(pl.Int64)
    drawn = with_estimates(
        rows.sort("panel", "line", "order").select(
            "panel",
            "line",
            "order",
            **RATIOS,
            colour=pl.col("algorithm").replace(palette),
            baseline=IS_MEYERSON & (slot == 1),
            shift=STEP * (slot - (slot.max().over("panel") + 1) / 2),
        ),
        is_log=False,
    )

    drawn = _with_outliers(drawn)
    across = axis(RATIO, drawn, "y", is_log=False)
    names = alt.Axis(grid=True, ticks=False, domain=False, labelPadding=6, labelOverlap=False)
    key = alt.Legend(labelExpr="datum.label + ' order'", symbolFillColor=INK, symbolStrokeWidth=0)
    line = alt.Y("line:N", title=None, scale=alt.Scale(type="band", domain=labels), axis=names)
    base = (
        alt.Chart()
        .transform_filter("!datum.beyond")
        .encode(
            line,
            alt.Color("colour:N", scale=None),
        )
    )
    shift = alt.ExprRef("datum.shift")
    layers = [
        alt.Chart()
        .transform_filter("datum.baseline && !datum.beyond")
        .mark_rule(strokeDash=BASELINE_DASH, color=INK, opacity=0.6)
        .encode(alt.X("y:Q", **across)),
        base.transform_filter("isValid(datum.low)")
        .mark_rule(strokeWidth=1.4, yOffset=shift)
        .encode(alt.X("low:Q", **across), x2="high:Q"),
        base.mark_point(filled=True, size=48, opacity=1, yOffset=shift).encode(
            alt.X("y:Q", **across),
            alt.Shape("order:N", legend=None if orders == ["given"] else key).scale(
                domain=orders, range=[ORDERS[order] for order in orders]
            ),
            tooltip=[alt.Tooltip("line:N", title="series"), alt.Tooltip("order:N"), ESTIMATE],
        ),
        alt.Chart()
        .transform_filter("datum.written")
        .mark_text(align="right", x="width")
        .encode(line, text="written:N"),
    ]
    height = len(labels) * (16 + 2 * max(drawn["shift"]))
    chart = facet(layers, drawn, panels.columns, WIDTH, height).resolve_scale(x="independent")
    notes += [denominator(results, rows), seeds_note(rows["seeds"], "bars")]
    if drawn["baseline"].any():
        in_which = ", in the panel's first order" * any(drawn["shift"])
        notes.append(f"The dashed line is Meyerson's algorithm{in_which}.")
    if drawn["beyond"].any():
        in_turn = ", order by order" * (len(orders) > 1)
        notes.append(f"Ratios over {OUTLIER} times the median are written out{in_turn}.")
    width = panels.columns * (WIDTH + 22) + 5 * max(map(len, labels))
    return finish(
        chart, "Every algorithm with every predictor", notes + cuts, width, keeps_height=True
    )


def _with_outliers(rows: pl.DataFrame) -> pl.DataFrame:
    """Ratios that would squeeze the others together are `beyond`, and get `written` instead."""
    rows = rows.with_columns(beyond=pl.col("y") > OUTLIER * pl.col("y").median().over("panel"))
    beyond, line = pl.col("beyond"), ("panel", "line")
    each = pl.col("y").round(1).cast(pl.String)
    written = each.filter(beyond).str.join(", ").over(line) + " →"
    return rows.with_columns(
        written=pl.when(beyond & (beyond.cum_sum().over(line) == 1)).then(written)
    )
