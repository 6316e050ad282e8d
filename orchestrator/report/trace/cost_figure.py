"""Draw a trace's cost over time, in total and in its two parts, beside the optimum and rivals."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import polars as pl

from orchestrator.report.chart_parts.axes import TICK_LABEL
from orchestrator.report.chart_parts.maps import Y_AXIS_WIDTH
from orchestrator.report.chart_parts.palette import GREY
from orchestrator.report.chart_parts.panels import panel_chart, panel_heading
from orchestrator.report.chart_parts.style import (
    PANEL_SPACING,
    finish_chart,
    legend_column_count,
    of_kind,
)
from orchestrator.report.trace.trace_series import (
    BOUND_LINE,
    OFFLINE_LINE,
    Line,
    trace_lines,
    trace_subject,
    trace_warnings,
)
from orchestrator.report.trace.trace_view import TraceView

PANEL_WIDTH = 230
PANEL_HEIGHT = 210
PANELS = {
    "cost": panel_heading(0, "Total"),
    "opening_cost": panel_heading(1, "Opening"),
    "assignment_cost": panel_heading(2, "Assignment"),
}
FIGURE_WIDTH = len(PANELS) * (PANEL_WIDTH + PANEL_SPACING) + Y_AXIS_WIDTH
MAX_BATCHES_MARKED = 20
CURVE_LEVELS = 600
"""A curve has about this many points at most, and is off by less than its height over this."""

_LEGEND_LINE_LENGTH = 30


def draw_costs(view: TraceView, rivals: Sequence[TraceView]) -> alt.TopLevelMixin:
    """Draw the costs so far against the requests served, with one batch after another."""
    traces = [view, *rivals]
    lines = trace_lines(traces)
    rows = _optimum_rows(view) + _boundary_rows(view)
    for trace, line in zip(traces, lines, strict=True):
        for column, panel in PANELS.items():
            rows.append(_curve_rows(trace.requests[column], line, panel, kind="trace"))

    longest = max(len(trace.requests) for trace in traces)
    chart = panel_chart(
        _layers([*lines, OFFLINE_LINE, BOUND_LINE], request_count=longest),
        pl.concat(rows, how="diagonal_relaxed"),
        per_row=len(PANELS),
        width=PANEL_WIDTH,
        height=PANEL_HEIGHT,
    )
    return finish_chart(
        chart,
        title=f"Cost over time: {trace_subject(traces)}",
        notes=[*_notes(view), *trace_warnings(traces)],
        width=FIGURE_WIDTH,
    )


def _curve_rows(costs: pl.Series, line: Line, panel: str, kind: str) -> pl.DataFrame:
    """Add up the costs, and keep the two ends and each point at which the sum reaches a new level.

    The curve is drawn in steps, so a jump of a level or more stays at its very request.
    """
    so_far = np.concatenate([[0.0], np.cumsum(costs.to_numpy())])
    levels = np.linspace(0, so_far[-1], CURVE_LEVELS + 1)
    served = np.union1d(np.searchsorted(so_far, levels), [len(costs)])
    return pl.DataFrame(
        {
            "kind": kind,
            "panel": panel,
            "series": line.label,
            "served": served,
            "cost": so_far[served],
        }
    )


def _optimum_rows(view: TraceView) -> list[pl.DataFrame]:
    total = PANELS["cost"]
    offline = _curve_rows(view.requests["offline_cost"], OFFLINE_LINE, total, kind="offline")
    bound = pl.DataFrame(
        {
            "kind": "bound",
            "panel": total,
            "series": BOUND_LINE.label,
            "served": [0, len(view.requests)],
            "cost": view.optima["lower_bound"].sum(),
        }
    )
    return [offline, bound]


def _boundary_rows(view: TraceView) -> list[pl.DataFrame]:
    if not 1 < len(view.optima) <= MAX_BATCHES_MARKED:
        return []
    starts = (view.requests["time"] == 0).arg_true()[1:]
    return [
        pl.DataFrame({"kind": "boundary", "panel": panel, "served": starts})
        for panel in PANELS.values()
    ]


def _layers(lines: list[Line], request_count: int) -> list[Any]:
    labels = [line.label for line in lines]
    legend = alt.Legend(
        columns=legend_column_count(labels, FIGURE_WIDTH - 2 * Y_AXIS_WIDTH),
        symbolType="stroke",
        symbolSize=_LEGEND_LINE_LENGTH**2,
        clipHeight=14,
    )

    def by_series(values: list[Any]) -> dict[str, Any]:
        scale = alt.Scale(type="ordinal", domain=labels, range=values)
        return {"field": "series", "type": "nominal", "scale": scale, "legend": legend}

    x = alt.X(
        "served:Q",
        title="Requests served",
        scale=alt.Scale(domain=[0, request_count], nice=False),
        axis=alt.Axis(grid=False, tickCount=min(request_count, 4), format=",d"),
    )
    y = alt.Y(
        "cost:Q",
        title="Cost so far",
        axis=alt.Axis(tickCount=5, format=",.7~g", labelExpr=TICK_LABEL),
    )
    curves = (
        alt.Chart()
        .mark_line(interpolate="step-after", strokeJoin="bevel")
        .encode(
            x,
            y,
            alt.Color(**by_series([line.colour for line in lines])),
            alt.StrokeDash(**by_series([line.dash for line in lines])),
            alt.StrokeWidth(**by_series([line.width for line in lines])),
        )
    )
    boundaries = alt.Chart().mark_rule(color=GREY, strokeWidth=0.5).encode(x)
    return [
        of_kind(boundaries, "boundary"),
        of_kind(curves, "offline"),
        of_kind(curves, "bound", "trace"),
    ]


def _notes(view: TraceView) -> list[str]:
    notes = [
        "The offline solution pays for a center at the first demand that the center serves.",
        "The certified bound is on the final cost.",
    ]
    batch_count = len(view.optima)
    if batch_count > 1:
        notes.append(
            f"The {batch_count:,} batches follow one another, and each opens its own facilities."
        )
    if 1 < batch_count <= MAX_BATCHES_MARKED:
        notes.append("Vertical lines separate the batches.")
    return notes
