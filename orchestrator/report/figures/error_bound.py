"""Draw PredOFL's cost against the total prediction error, under the bounds that the paper proves.

Both bounds hold against any fixed solution and for any fixed predictions. So each run has bounds
of its own, against the reference solution, and their mean bounds the mean cost. They also hold for
totals over batches: batches that lie infinitely far apart are one instance with the same runs and
totals.
"""

from typing import Any

import altair as alt
import polars as pl

from algorithms.bounds import corollary_2, theorem_3
from orchestrator.report.chart_parts.axes import ESTIMATE_TOOLTIP, axis_options, with_estimate_text
from orchestrator.report.chart_parts.palette import BLACK, BLUE, GREY, SHAPES, Marker
from orchestrator.report.chart_parts.panels import Panels, panel_chart
from orchestrator.report.chart_parts.ratio_curves import PANEL_HEIGHT, PANEL_MARGIN, PANEL_WIDTH
from orchestrator.report.chart_parts.size_limits import keep_first_groups, keep_random_sample
from orchestrator.report.chart_parts.style import MIN_TEXT_WIDTH, finish_chart, make_legend
from orchestrator.report.sweep_view import IS_PREDOFL, ON_TREE, SweepView
from orchestrator.report.text.captions import non_uniform_notes
from orchestrator.report.text.names_and_numbers import printable, seeds_note

MAX_POINTS = 600
MAX_PREDICTORS = 6

THEOREM_3_BOUND = "Bound of Theorem 3"
COROLLARY_2_BOUND = "Bound of Corollary 2"
THIN_CROSS = "M-1,-.7L1,.7L.7,1L-1,-.7L-.7,-1L1,.7ZM1,-.7L-.7,1L-1,.7L.7,-1Z"
HORIZONTAL_BAR = "M-1.2,-.25h2.4v.5h-2.4Z"
BOUND_MARKERS = {
    THEOREM_3_BOUND: Marker(GREY, THIN_CROSS),
    COROLLARY_2_BOUND: Marker(BLACK, HORIZONTAL_BAR),
}
NOTE = (
    "Each blue point is one choice of the predictor's parameters, and the two marks above it "
    "are its bounds on the expected cost. OPT is the cost of the reference solution that "
    "predictions aim at. It is made of the batches' solutions, so a whole stream can cost less."
)


def draw_error_bound(view: SweepView) -> alt.TopLevelMixin | None:
    predofl_rows = view.summary.filter(IS_PREDOFL)
    rows = predofl_rows.filter(view.is_uniform)
    if rows.is_empty():
        return None
    # The tree is drawn only if the sweep has nothing else.
    off_tree = rows.filter(~ON_TREE)
    if not off_tree.is_empty():
        rows = off_tree

    panels = Panels(view, rows, view.scenario_columns)
    omission_notes: list[str] = []
    rows = _limit_points(view, panels.assign(rows), omission_notes)
    bounds = _mean_bounds(view, rows)
    rows = rows.join(bounds, on=view.cell_columns, nulls_equal=True, maintain_order="left")

    predictors = sorted(set(rows["predictor"]))
    series_labels = {name: printable(f"PredOFL, {name} predictor") for name in predictors}
    points = _points(view, rows, series_labels)
    measured_markers = {
        label: Marker(BLUE, SHAPES[index]) for index, label in enumerate(series_labels.values())
    }
    width = panels.per_row * (PANEL_WIDTH + PANEL_MARGIN)
    layers = _layers(points, measured_markers | BOUND_MARKERS, max(width, MIN_TEXT_WIDTH))
    chart = panel_chart(
        layers, points, per_row=panels.per_row, width=PANEL_WIDTH, height=PANEL_HEIGHT
    )
    notes = [
        NOTE,
        seeds_note(rows["seeds"], intervals_drawn_as="bars"),
        *panels.notes,
        *omission_notes,
        *non_uniform_notes(view, predofl_rows, left_out_of="this figure"),
    ]
    return finish_chart(
        chart.resolve_scale(x="independent", y="independent"),
        title="PredOFL against the total prediction error, with its proven bounds",
        notes=notes,
        width=width,
    )


def _limit_points(view: SweepView, rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    rows = keep_first_groups(
        rows, ["predictor"], limit=MAX_PREDICTORS, noun="predictors", notes=notes
    )
    if len(rows) > MAX_POINTS:
        notes.append(f"A random {MAX_POINTS} of the {len(rows):,} points are drawn.")
    return keep_random_sample(rows.sort(view.cell_columns), MAX_POINTS)


def _mean_bounds(view: SweepView, rows: pl.DataFrame) -> pl.DataFrame:
    """Return both bounds for each of these rows of the summary, as means over its runs."""
    columns = view.cell_columns
    runs = (
        view.runs.filter(IS_PREDOFL)
        .join(rows.select(columns), on=columns, how="semi", nulls_equal=True)
        .sort("seed")
    )
    # A sweep from an older release does not store the reference solution's opening cost.
    opening_cost = pl.col("facility_cost") * pl.col("reference_facilities")
    if "reference_opening_cost" in runs.columns:
        opening_cost = pl.coalesce("reference_opening_cost", opening_cost)

    theorem_3_bounds = []
    corollary_2_bounds = []
    inputs = runs.select("run_n", "eta_1", "eta_inf", "reference_cost", opening_cost)
    for n, eta_1, eta_inf, opt, opening in inputs.iter_rows():
        theorem_3_bounds.append(theorem_3(n, eta_inf, opt))
        corollary_2_bounds.append(corollary_2(n, eta_1, eta_inf, opt, opening))
    runs = runs.with_columns(
        pl.Series(THEOREM_3_BOUND, theorem_3_bounds),
        pl.Series(COROLLARY_2_BOUND, corollary_2_bounds),
    )
    means = pl.col(THEOREM_3_BOUND, COROLLARY_2_BOUND).mean().round_sig_figs(9)
    return runs.group_by(columns).agg(means)


def _points(view: SweepView, rows: pl.DataFrame, series_labels: dict[str, str]) -> pl.DataFrame:
    """Make three points of each row: its two bounds and its measured cost."""
    shared_columns: dict[str, Any] = {
        "panel": "panel",
        "cell": pl.Series([view.predictor_label(row) for row in rows.iter_rows(named=True)]),
        "x": pl.col("eta_1") / pl.col("reference_cost"),
    }
    bounds = [rows.select(**shared_columns, series=pl.lit(name), y=name) for name in BOUND_MARKERS]
    measured = rows.select(
        **shared_columns,
        series=pl.col("predictor").replace(series_labels),
        y="ratio_to_reference",
        low="ratio_to_reference_low",
        high="ratio_to_reference_high",
    )
    return with_estimate_text(pl.concat([*bounds, measured], how="diagonal"), is_log=True)


def _layers(points: pl.DataFrame, markers: dict[str, Marker], legend_width: float) -> list[Any]:
    labels = list(markers)
    legend = make_legend(labels, legend_width)
    colours = alt.Scale(domain=labels, range=[marker.colour for marker in markers.values()])
    shapes = alt.Scale(domain=labels, range=[marker.shape for marker in markers.values()])
    x_options = axis_options("Total prediction error over OPT", points, "x", is_log=False)
    y_options = axis_options("Cost over OPT", points, "y", is_log=True)
    base = alt.Chart().encode(
        alt.X("x:Q", **x_options), alt.Color("series:N", scale=colours, legend=legend)
    )

    error_bars = (
        base.transform_filter("isValid(datum.low)")
        .mark_rule()
        .encode(alt.Y("low:Q", **y_options), y2="high:Q")
    )
    means = base.mark_point(filled=True, size=22, opacity=1).encode(
        alt.Y("y:Q", **y_options),
        alt.Shape("series:N", scale=shapes, legend=legend),
        tooltip=[alt.Tooltip("series:N"), alt.Tooltip("cell:N", title="with"), ESTIMATE_TOOLTIP],
    )
    return [error_bars, means]
