"""Maps of two-dimensional demands, centers and facilities, drawn to scale."""

import math
from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.report.chart_parts.axes import LABEL
from orchestrator.report.chart_parts.palette import INK
from orchestrator.report.chart_parts.style import by_kind, finish, inline
from orchestrator.report.text.formatting import printable

MOST_POINTS = 5_000
DOT = "M-1,-1h2v2h-2Z"
GREY = "#999999"
PALETTE = {"Demand": (GREY, DOT, 6), "Center": (INK, "cross", 70)}


def solution_map(
    demands: Floats, centers: Floats, columns: tuple[str, ...], metric: str, title: str
) -> alt.TopLevelMixin:
    """Both arrays have the data's own two columns: for haversine, latitude and then longitude."""
    notes: list[str] = []
    parts = []
    for role, points in {"Demand": demands, "Center": centers}.items():
        x, y = np.asarray(points, float).T[:: -1 if metric == "haversine" else 1]
        rows = pl.DataFrame(
            {"role": [role] * len(x), "x": x, "y": y}, schema_overrides={"role": pl.String}
        )
        parts.append(thinned(rows, MOST_POINTS))
        if len(rows) > MOST_POINTS:
            notes.append(
                f"A random {MOST_POINTS:,} of the {len(rows):,} {role.lower()}s are drawn."
            )
    plane = Plane(pl.concat(parts), columns, metric, 480)
    points = plane.points(PALETTE)
    chart = points.properties(data=inline(plane.rows), width=plane.width, height=plane.height)
    return finish(chart, title, notes, plane.width + 60)


def thinned(rows: pl.DataFrame, most: int) -> pl.DataFrame:
    """A random sample, since every k-th row of a grid would be a few of its lines."""
    if len(rows) <= most:
        return rows
    return rows[np.sort(np.random.default_rng(0).choice(len(rows), most, replace=False))]


class Plane:
    """Axes on which a unit is as long across as it is up. `rows` has `role`, `x` and `y`."""

    def __init__(self, rows: pl.DataFrame, columns: Sequence[str], metric: str, size: int) -> None:
        self._titles, stretch = list(map(printable, columns)), 1.0
        self._across = LABEL
        if metric == "haversine":
            self._titles = [f"{name} (degrees)" for name in reversed(self._titles)]
            stretch = max(math.cos(math.radians((min(rows["y"]) + max(rows["y"])) / 2)), 0.1)
            if np.ptp((rows["x"] % 360).to_numpy()) + 90 < np.ptp(rows["x"].to_numpy()):
                rows = rows.with_columns(pl.col("x") % 360)  # They lie across the date line.
                self._across = "format(datum.value - 360 * (datum.value > 180), '~f')"
        ends = [(min(rows[name]), max(rows[name])) for name in "xy"]
        spans = [(high - low) * unit for (low, high), unit in zip(ends, (stretch, 1), strict=True)]
        longest = 1.08 * max(spans) or max(abs(ends[0][0]), abs(ends[1][0]), 1)
        spans = [max(span + 0.074 * longest, 0.4 * longest) for span in spans]
        if metric == "haversine":
            spans[1] = min(spans[1], 180)
            middle = min(max(sum(ends[1]) / 2, spans[1] / 2 - 90), 90 - spans[1] / 2)
            ends[1] = middle, middle  # So that the axis stops at the poles.
        self.width, self.height = (round(size * span / longest) for span in spans)
        self._domains = [
            [(low + high - span / unit) / 2, (low + high + span / unit) / 2]
            for (low, high), span, unit in zip(ends, spans, (stretch, 1), strict=True)
        ]
        self.rows = rows

    def points(self, looks: dict[str, tuple[str, str, int]]) -> Any:
        """`looks` has each role's colour, marker and size."""

        def position(place: int, label: str) -> dict[str, Any]:
            return {
                "title": self._titles[place],
                "scale": alt.Scale(domain=self._domains[place], nice=False, zero=False),
                "axis": alt.Axis(grid=False, tickCount=3, labelFlush=True, labelExpr=label),
            }

        return (
            alt.Chart(view=alt.ViewBackground(stroke=GREY))
            .mark_point(filled=True, opacity=1)
            .encode(
                alt.X("x:Q", **position(0, self._across)),
                alt.Y("y:Q", **position(1, LABEL)),
                *by_kind("role", looks, 460),
                tooltip=[alt.Tooltip("role:N"), alt.Tooltip("x:Q"), alt.Tooltip("y:Q")],
            )
        )
