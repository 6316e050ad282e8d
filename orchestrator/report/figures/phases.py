# ruff: noqa: RUF001
"""Figure 1: the phases of one center, with its close and far requests, from a real run."""

import altair as alt
import numpy as np
import polars as pl

from algorithms.arrays import Floats
from algorithms.center_phases import ball_radii
from orchestrator.report.chart_parts.palette import BLUE, INK, MUTED, VERMILION
from orchestrator.report.chart_parts.panels import facet, heading
from orchestrator.report.chart_parts.style import by_kind, finish, only
from orchestrator.report.sweep_view import Row, SweepView
from orchestrator.report.text.captions import not_uniform, warnings

OWN = ["time", "phase", "close", "opened", "error", "gap", "angle", "radius", "m", "levels"]
SIZE, RADIUS = 220, 104
RING = "M-1,0A1,1 0 1 1 1,0A1,1 0 1 1 -1,0ZM-.7,0A.7,.7 0 1 0 .7,0A.7,.7 0 1 0 -.7,0Z"
KINDS = {
    "Close request": (BLUE, "circle", 28),
    "Far request": (VERMILION, "triangle-up", 34),
    "Opened a facility": (INK, RING, 170),
    "Center c*": (INK, "cross", 60),
}


def phases(results: SweepView) -> alt.TopLevelMixin | None:
    rows = results.table("phases", own=OWN).filter(pl.col("radius") > 0, results.is_uniform)
    if rows.is_empty():
        return None
    runs = rows.sort("dataset", "time").partition_by("dataset")
    run = max(runs, key=lambda r: (r.select("phase", "close").n_unique(), len(r)))
    first = run.row(0, named=True)
    radii = ball_radii(first["radius"], first["m"], first["levels"])
    rings = np.linspace(RADIUS, 0, len(radii) + 1)
    reach = np.interp(run["error"], [0, *radii[::-1]], rings[::-1])
    run = run.with_columns(
        x=reach * np.cos(run["angle"].to_numpy()), y=reach * np.sin(run["angle"].to_numpy())
    )
    stages = run.partition_by("phase")
    marks = [mark for place, stage in enumerate(stages) for mark in _marks(place, stage, rings)]

    frame = alt.Scale(domain=[-SIZE / 2, SIZE / 2], nice=False)
    base = alt.Chart().encode(
        alt.X("x:Q", scale=frame, axis=None), alt.Y("y:Q", scale=frame, axis=None)
    )
    columns = len(stages) if len(stages) <= 4 else 3
    width = max(columns * (SIZE + 22), 560)
    ball = alt.Size("area:Q", scale=None)
    layers = [
        only(base, "shade").mark_circle(color="#dcebf5", opacity=1).encode(ball),
        only(base, "ball").mark_point(stroke="#999999", strokeWidth=0.8, opacity=1).encode(ball),
        only(base, "name").mark_text(color=MUTED, baseline="top").encode(text="text:N"),
        only(base, *KINDS)
        .mark_point(filled=True, opacity=1)
        .encode(*by_kind("kind", KINDS, width), tooltip="text:N"),
    ]
    drawn = pl.DataFrame(marks, infer_schema_length=None).with_columns(pl.col("x", "y").round(2))
    chart = facet(layers, drawn, columns, SIZE, SIZE)
    setting = ", ".join(
        results.setting_label({key: first[key] for key in results.setting if key in first})
    )
    notes = [
        f"The predictions for one reference center in one run: {setting},",
        f"{results.predictor_label(first)}, seed {first['seed']}.",
        f"Ball Bi has radius η∞ / m^i, with η∞ = {first['radius']:,.6g} and m = {first['m']}.",
        "Phase i begins when a facility opens in Bi. A request is close if its prediction is in",
        "the shaded ball, and the phase ends when a facility opens there. The balls are drawn",
        "evenly spaced, and directions are projected onto a plane.",
        *warnings(results, [first["dataset"]]),
        *not_uniform(results, results.summary, "this figure"),
    ]
    return finish(
        chart, "Figure 1. The phases of a center, with close and far requests", notes, width, 1
    )


def _marks(place: int, stage: pl.DataFrame, rings: Floats) -> list[Row]:
    phase, close = stage["phase"][0], int(stage["close"].sum())
    marks: list[Row] = []
    for level, ring in enumerate(rings[:-1].tolist()):
        kinds = ["ball", "shade"] if level == phase + 1 else ["ball"]
        marks += [{"kind": kind, "area": 4 * ring**2} for kind in kinds]
        marks.append({"kind": "name", "y": ring - 3, "text": f"B{level}"})
    for request in stage.iter_rows(named=True):
        text = f"Request {request['time']:,}, error {request['error']:.4g}"
        kinds = ["Close request" if request["close"] else "Far request"]
        kinds += ["Opened a facility"] * request["opened"]
        marks += [{"kind": k, "x": request["x"], "y": request["y"], "text": text} for k in kinds]
    marks.append({"kind": "Center c*", "text": "The center"})
    panel = heading(
        place, f"Phase {phase}".replace("-", "−"), f"{close} close, {len(stage) - close} far"
    )
    return [{"panel": panel, "x": 0.0, "y": 0.0} | mark for mark in marks]
