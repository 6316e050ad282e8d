"""PredOFL's cost against the total prediction error, under the bounds that the paper proves.

Both bounds hold against any fixed solution and for any fixed predictions, so each run has its own,
against the reference solution, and their mean bounds the mean cost. They also hold for totals
over batches: batches that lie infinitely far apart are one instance with the same runs and totals.
"""

from typing import Any

import altair as alt
import polars as pl

from algorithms.bounds import corollary_2, theorem_3
from orchestrator.report.chart_parts.axes import ESTIMATE, axis, with_estimates
from orchestrator.report.chart_parts.maps import thinned
from orchestrator.report.chart_parts.palette import BLUE, INK, SHAPES
from orchestrator.report.chart_parts.panels import Panels, facet, first_of, matching
from orchestrator.report.chart_parts.ratio_curves import HEIGHT, MARGIN, WIDTH
from orchestrator.report.chart_parts.style import finish, legend
from orchestrator.report.sweep_view import IS_PREDOFL, ON_TREE, SweepView
from orchestrator.report.text.captions import not_uniform
from orchestrator.report.text.formatting import printable, seeds_note

MOST_CELLS, MOST_PREDICTORS = 600, 6
BOUNDS = {
    "Bound of Theorem 3": (
        "#999999",
        "M-1,-.7L1,.7L.7,1L-1,-.7L-.7,-1L1,.7ZM1,-.7L-.7,1L-1,.7L.7,-1Z",
    ),
    "Bound of Corollary 2": (INK, "M-1.2,-.25h2.4v.5h-2.4Z"),
}
NOTE = (
    "Each blue point is one choice of the predictor's parameters, and the two marks above it "
    "are its bounds on the expected cost. OPT is the cost of the reference solution that "
    "predictions aim at. It is made of the batches' solutions, so a whole stream can cost less."
)


def error_bound(results: SweepView) -> alt.TopLevelMixin | None:
    rows = results.summary.filter(IS_PREDOFL)
    left_out = not_uniform(results, rows, "this figure")
    if (rows := rows.filter(results.is_uniform)).is_empty():
        return None
    if not (others := rows.filter(~ON_TREE)).is_empty():
        rows = others
    panels = Panels(results, rows, results.setting)
    rows = first_of(panels.place(rows), ["predictor"], MOST_PREDICTORS, "predictors", panels.notes)
    if len(rows) > MOST_CELLS:
        panels.notes.append(f"A random {MOST_CELLS} of the {len(rows):,} points are drawn.")
    rows = thinned(rows.sort(results.cell), MOST_CELLS)
    rows = rows.join(
        _bounds(results, rows), on=results.cell, nulls_equal=True, maintain_order="left"
    )

    names = {p: printable(f"PredOFL, {p} predictor") for p in sorted(set(rows["predictor"]))}
    cells = pl.Series([results.predictor_label(row) for row in rows.iter_rows(named=True)])
    shared: dict[str, Any] = {
        "panel": "panel",
        "cell": cells,
        "x": pl.col("eta_1") / pl.col("reference_cost"),
    }
    ratio = "ratio_to_reference"
    measured = rows.select(
        **shared,
        series=pl.col("predictor").replace(names),
        y=ratio,
        low=f"{ratio}_low",
        high=f"{ratio}_high",
    )
    proven = [rows.select(**shared, series=pl.lit(name), y=name) for name in BOUNDS]
    drawn = with_estimates(pl.concat([*proven, measured], how="diagonal"), is_log=True)

    looks = {
        name: (BLUE, shape) for name, shape in zip(names.values(), SHAPES, strict=False)
    } | BOUNDS
    width = panels.columns * (WIDTH + MARGIN)
    key = legend(list(looks), max(width, 460))
    colour, shape = (
        alt.Scale(domain=list(looks), range=list(r)) for r in zip(*looks.values(), strict=True)
    )
    up = axis("Cost over OPT", drawn, "y", is_log=True)
    base = alt.Chart().encode(
        alt.X("x:Q", **axis("Total prediction error over OPT", drawn, "x", is_log=False)),
        alt.Color("series:N", scale=colour, legend=key),
    )
    layers = [
        base.transform_filter("isValid(datum.low)")
        .mark_rule()
        .encode(alt.Y("low:Q", **up), y2="high:Q"),
        base.mark_point(filled=True, size=22, opacity=1).encode(
            alt.Y("y:Q", **up),
            alt.Shape("series:N", scale=shape, legend=key),
            tooltip=[alt.Tooltip("series:N"), alt.Tooltip("cell:N", title="with"), ESTIMATE],
        ),
    ]
    chart = facet(layers, drawn, panels.columns, WIDTH, HEIGHT)
    notes = [NOTE, seeds_note(rows["seeds"], "bars"), *panels.notes, *left_out]
    title = "PredOFL against the total prediction error, with its proven bounds"
    return finish(chart.resolve_scale(x="independent", y="independent"), title, notes, width)


def _bounds(results: SweepView, cells: pl.DataFrame) -> pl.DataFrame:
    runs = matching(results.runs.filter(IS_PREDOFL), cells, results.cell).sort("seed")
    opening = pl.col("facility_cost") * pl.col("reference_facilities")
    if "reference_opening_cost" in runs.columns:
        opening = pl.coalesce("reference_opening_cost", opening)
    inputs = runs.select("n", "eta_1", "eta_inf", "reference_cost", opening).rows()
    third = [theorem_3(n, eta_inf, opt) for n, _, eta_inf, opt, _ in inputs]
    second = [corollary_2(*row) for row in inputs]
    each = map(pl.Series, BOUNDS, (third, second))
    means = pl.col(list(BOUNDS)).mean().round_sig_figs(9)
    return runs.with_columns(each).group_by(results.cell).agg(means)
