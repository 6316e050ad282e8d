"""Draw Figure 1: the phases of one center, with its close and far requests, from a real run.

The figure is drawn from a list of marks. A mark's `kind` says which layer draws it. Its `x` and `y`
are in pixels from the center.
"""

from typing import Any

import altair as alt
import numpy as np
import polars as pl

from algorithms.arrays import Floats
from algorithms.center_phases import ball_radii
from orchestrator.report.chart_parts.palette import (
    BLACK,
    BLUE,
    DARK_GREY,
    GREY,
    VERMILION,
    SizedMarker,
)
from orchestrator.report.chart_parts.panels import panel_chart, panel_heading
from orchestrator.report.chart_parts.style import (
    PANEL_SPACING,
    finish_chart,
    marker_channels,
    of_kind,
)
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import non_uniform_notes, result_warnings

TRACED_COLUMNS = [
    "time",
    "phase",
    "close",
    "opened",
    "error",
    "gap",
    "angle",
    "radius",
    "m",
    "levels",
]
PANEL_SIZE = 220
OUTER_BALL_RADIUS = 104
MIN_FIGURE_WIDTH = 560
PALE_BLUE = "#dcebf5"
RING = "M-1,0A1,1 0 1 1 1,0A1,1 0 1 1 -1,0ZM-.7,0A.7,.7 0 1 0 .7,0A.7,.7 0 1 0 -.7,0Z"
MARKERS = {
    "Close request": SizedMarker(BLUE, "circle", size=28),
    "Far request": SizedMarker(VERMILION, "triangle-up", size=34),
    "Opened a facility": SizedMarker(BLACK, RING, size=170),
    "Center c*": SizedMarker(BLACK, "cross", size=60),
}


def draw_phases(view: SweepView) -> alt.TopLevelMixin | None:
    rows = view.table("phases", not_parameters=TRACED_COLUMNS)
    rows = rows.filter(pl.col("radius") > 0, view.is_uniform)
    if rows.is_empty():
        return None
    traces = rows.sort("dataset", "time").partition_by("dataset")
    requests = max(traces, key=_variety)
    run = requests.row(0, named=True)

    # The balls shrink geometrically, but are drawn evenly spaced. Errors are scaled to match.
    radii = ball_radii(run["radius"], run["m"], run["levels"])
    drawn_radii = np.linspace(OUTER_BALL_RADIUS, 0, len(radii) + 1)
    drawn_errors = np.interp(requests["error"], [0, *radii[::-1]], drawn_radii[::-1])
    angles = requests["angle"].to_numpy()
    requests = requests.with_columns(
        x=drawn_errors * np.cos(angles), y=drawn_errors * np.sin(angles)
    )

    phases = requests.partition_by("phase")
    marks = []
    for index, phase_requests in enumerate(phases):
        marks += _panel_marks(index, phase_requests, drawn_radii[:-1])
    points = pl.DataFrame(marks, infer_schema_length=None).with_columns(pl.col("x", "y").round(2))

    per_row = len(phases) if len(phases) <= 4 else 3
    width = max(per_row * (PANEL_SIZE + PANEL_SPACING), MIN_FIGURE_WIDTH)
    return finish_chart(
        panel_chart(_layers(width), points, per_row=per_row, width=PANEL_SIZE, height=PANEL_SIZE),
        title="Figure 1. The phases of a center, with close and far requests",
        notes=_notes(view, run),
        width=width,
        min_scale=1,
    )


def _variety(trace: pl.DataFrame) -> tuple[int, int]:
    """Prefer the trace with the most kinds of request, and then the one with most requests."""
    return trace.select("phase", "close").n_unique(), len(trace)


def _panel_marks(panel_index: int, requests: pl.DataFrame, drawn_radii: Floats) -> list[Row]:
    """Draw the balls, the requests and the center of one phase."""
    phase = requests["phase"][0]
    marks: list[Row] = []
    for level, radius in enumerate(drawn_radii.tolist()):
        area = 4 * radius**2  # Vega sizes a circle by the area of the square around it.
        marks.append({"kind": "ball", "area": area})
        if level == phase + 1:
            marks.append({"kind": "shade", "area": area})
        marks.append({"kind": "name", "y": radius - 3, "text": f"B{level}"})

    for request in requests.iter_rows(named=True):
        mark = {
            "kind": "Close request" if request["close"] else "Far request",
            "x": request["x"],
            "y": request["y"],
            "text": f"Request {request['time']:,}, error {request['error']:.4g}",
        }
        marks.append(mark)
        if request["opened"]:
            marks.append(mark | {"kind": "Opened a facility"})
    marks.append({"kind": "Center c*", "text": "The center"})

    close_count = int(requests["close"].sum())
    heading = panel_heading(
        panel_index,
        f"Phase {phase}".replace("-", "\N{MINUS SIGN}"),
        f"{close_count} close, {len(requests) - close_count} far",
    )
    defaults = {"panel": heading, "x": 0.0, "y": 0.0}
    return [defaults | mark for mark in marks]


def _layers(legend_width: float) -> list[Any]:
    scale = alt.Scale(domain=[-PANEL_SIZE / 2, PANEL_SIZE / 2], nice=False)
    base = alt.Chart().encode(
        alt.X("x:Q", scale=scale, axis=None), alt.Y("y:Q", scale=scale, axis=None)
    )
    area = alt.Size("area:Q", scale=None)
    return [
        of_kind(base, "shade").mark_circle(color=PALE_BLUE, opacity=1).encode(area),
        of_kind(base, "ball").mark_point(stroke=GREY, strokeWidth=0.8, opacity=1).encode(area),
        of_kind(base, "name").mark_text(color=DARK_GREY, baseline="top").encode(text="text:N"),
        of_kind(base, *MARKERS)
        .mark_point(filled=True, opacity=1)
        .encode(*marker_channels("kind", MARKERS, legend_width), tooltip="text:N"),
    ]


def _notes(view: SweepView, run: Row) -> list[str]:
    return [
        f"The predictions for one reference center in one run: {view.scenario_label(run)},",
        f"{view.predictor_label(run)}, seed {run['seed']}.",
        f"Ball Bi has radius η∞ / m^i, with η∞ = {run['radius']:,.6g} and m = {run['m']}.",
        "Phase i begins when a facility opens in Bi. A request is close if its prediction is in",
        "the shaded ball, and the phase ends when a facility opens there. The balls are drawn",
        "evenly spaced, and directions are projected onto a plane.",
        *result_warnings(view, [run["dataset"]]),
        *non_uniform_notes(view, view.summary, left_out_of="this figure"),
    ]
