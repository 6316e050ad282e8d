"""The plot that most figures are: the ratio against one axis of the grid."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.axes import ESTIMATE, RATIOS, axis, is_wide, with_estimates
from orchestrator.report.chart_parts.panels import Panels, facet, first_of
from orchestrator.report.chart_parts.series import Series, most_series
from orchestrator.report.chart_parts.style import finish
from orchestrator.report.sweep_view import IS_MEYERSON, SweepView
from orchestrator.report.text.captions import denominator
from orchestrator.report.text.formatting import RATIO, seeds_note

WIDTH, HEIGHT, MARGIN = 250, 180, 72
MOST_POINTS, MOST_MARKS = 41, 4_000
ALPHA = "Prediction error α"


def ratio_curves(
    results: SweepView,
    rows: pl.DataFrame,
    x: str,
    x_title: str,
    title: str,
    setting: Sequence[str] = (),
    notes: Sequence[str] = (),
    level: pl.Expr = IS_MEYERSON,
) -> alt.TopLevelMixin | None:
    """Rows of the summary against their column `x`, in a panel for each value of `setting`.

    If `x` is a parameter, the `level` rows are drawn across each panel as the reference.
    `setting` defaults to all the columns of one.
    """
    if (rows := rows.filter(pl.col(x).is_not_null())).is_empty():
        return None
    panels = Panels(results, rows, [key for key in setting or results.setting if key != x])
    rows, cuts = panels.place(rows).with_columns(x=pl.col(x).cast(pl.Float64)), panels.notes
    ends = [rows["x"].min(), rows["x"].max()]
    if x == "alpha" and rows["x"].is_between(0, 1).all():
        ends = [0.0, 1.0]
    if flat := x not in results.setting:
        baseline = panels.place(results.summary.filter(level))
        rows = pl.concat([rows, *(baseline.with_columns(x=pl.lit(end)) for end in set(ends))])

    keys = [key for key in results.predictor + results.algorithm if key != x]
    rows = first_of(rows, keys, most_series(rows), "series", cuts)
    series = Series(results, rows, sorted(keys, key=results.cell.index), flat)
    rows = _thinned(series.name(rows).sort("panel", "series", "x"), cuts)
    kinds = {"marked": ~(IS_MEYERSON & flat), "alone": pl.len().over("panel", "series") == 1}
    drawn = with_estimates(
        rows.select("panel", "series", "x", **RATIOS, **kinds), is_wide(rows["ratio"])
    )

    width = panels.columns * (WIDTH + MARGIN)
    colour, shape, dash = series.encodings(max(width, 460))
    is_log = x == "n" or (x != "alpha" and is_wide(drawn["x"]))
    across = alt.X("x:Q", **axis(x_title, drawn, "x", is_log, is_shared=x != "facility_cost"))
    up = axis(RATIO, drawn, "y", is_wide(drawn["y"]))
    pick = alt.selection_point("pick", fields=["series"], bind="legend")

    def opacity(full: float) -> Any:
        return alt.when(pick).then(alt.value(full)).otherwise(alt.value(full / 8))

    base = alt.Chart().encode(across, colour)
    spread = base.transform_filter("isValid(datum.low)").encode(alt.Y("low:Q", **up), y2="high:Q")
    means = base.encode(alt.Y("y:Q", **up), opacity=opacity(1))
    tips = [alt.Tooltip("series:N"), alt.Tooltip("x:Q", title="at"), ESTIMATE]
    layers = [
        spread.mark_area().encode(opacity=opacity(0.18)),
        means.mark_line(strokeWidth=1.6).encode(dash, tooltip=[tips[0], ESTIMATE]),
        means.transform_filter("datum.marked")
        .mark_point(filled=True, size=36)
        .encode(shape, tooltip=tips)
        .add_params(pick),
    ]
    if drawn["alone"].any():
        layers.append(spread.transform_filter("datum.alone").mark_rule())
    chart = facet(layers, drawn, panels.columns, WIDTH, HEIGHT)
    seeds = seeds_note(rows["seeds"], "bands")
    said = [*series.notes, *notes, denominator(results, rows), seeds, *cuts]
    return finish(chart.resolve_scale(x="independent", y="independent"), title, said, width)


def _thinned(rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Evenly spaced points of each curve, with both its ends."""
    place, last = pl.int_range(pl.len()), pl.len().cast(pl.Int64) - 1
    most = min(MOST_POINTS, MOST_MARKS // rows.n_unique(["panel", "series"]))
    stride = (last + most - 2) // (most - 1)
    keep = (place % stride.clip(1) == 0) | (place == last)
    kept = rows.filter(keep.over("panel", "series"))
    if len(kept) < len(rows):
        notes.append(f"Each curve is drawn through at most {most} of its points.")
    return kept
