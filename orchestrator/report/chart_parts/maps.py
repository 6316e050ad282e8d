"""Draw maps of two-dimensional demands, centers and facilities, to scale."""

import math
from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.report.chart_parts.axes import TICK_LABEL
from orchestrator.report.chart_parts.palette import BLACK, DARK_GREY, DOT, GREY, SizedMarker
from orchestrator.report.chart_parts.size_limits import keep_random_sample
from orchestrator.report.chart_parts.style import (
    MIN_TEXT_WIDTH,
    finish_chart,
    inline_data,
    marker_channels,
)
from orchestrator.report.text.names_and_numbers import printable

MAX_POINTS_PER_ROLE = 5_000
MAP_SIZE = 480
Y_AXIS_WIDTH = 60
MARKERS = {
    "Demand": SizedMarker(GREY, DOT, size=6),
    "Center": SizedMarker(BLACK, "cross", size=70),
}
EXISTING_MARKER = SizedMarker(DARK_GREY, "diamond", size=130)
_WRAPPED_LONGITUDE_LABEL = "format(datum.value - 360 * (datum.value > 180), '~f')"


def solution_map(
    demands: Floats,
    centers: Floats,
    columns: tuple[str, ...],
    metric: str,
    title: str,
    existing: Floats | None = None,
) -> alt.TopLevelMixin:
    """Draw the demands and centers of an offline solution.

    All arrays have the data's two columns. For haversine, those are latitude and then longitude.
    """
    notes = []
    samples = []
    markers = dict(MARKERS)
    locations_by_role = {"Demand": demands, "Center": centers}
    if existing is not None:
        markers["Existing facility"] = EXISTING_MARKER
        locations_by_role["Existing facility"] = existing
    for role, locations in locations_by_role.items():
        x, y = np.asarray(locations, float).T
        if metric == "haversine":
            x, y = y, x
        points = pl.DataFrame(
            {"role": [role] * len(x), "x": x, "y": y}, schema_overrides={"role": pl.String}
        )
        samples.append(keep_random_sample(points, MAX_POINTS_PER_ROLE))
        if len(points) > MAX_POINTS_PER_ROLE:
            noun = f"{role.lower()}s".replace("ys", "ies")
            notes.append(
                f"A random {MAX_POINTS_PER_ROLE:,} of the {len(points):,} {noun} are drawn."
            )
    layout = MapLayout(pl.concat(samples), columns, metric, size=MAP_SIZE)
    chart = layout.chart(markers).properties(
        data=inline_data(layout.points), width=layout.width, height=layout.height
    )
    return finish_chart(chart, title=title, notes=notes, width=layout.width + Y_AXIS_WIDTH)


class MapLayout:
    """The size and axes of a map on which a distance is as long across as it is up.

    `points` has the columns `role`, `x` and `y`. `columns` are the data's names for its two
    coordinates. The map's longer side is about `size` pixels. Draw the attribute `points`, whose
    longitudes may have been moved by 360 degrees.
    """

    def __init__(
        self, points: pl.DataFrame, columns: Sequence[str], metric: str, size: int
    ) -> None:
        is_globe = metric == "haversine"
        self._titles = [printable(name) for name in columns]
        self._x_tick_label = TICK_LABEL
        x_unit = 1.0  # The length of a unit of x, in units of y.
        if is_globe:
            self._titles = [f"{name} (degrees)" for name in reversed(self._titles)]
            middle_latitude = (min(points["y"]) + max(points["y"])) / 2
            x_unit = max(math.cos(math.radians(middle_latitude)), 0.1)
            if _crosses_date_line(points["x"]):
                points = points.with_columns(pl.col("x") % 360)
                self._x_tick_label = _WRAPPED_LONGITUDE_LABEL
        self.points = points

        x_min = min(points["x"])
        x_max = max(points["x"])
        y_min = min(points["y"])
        y_max = max(points["y"])
        x_extent = (x_max - x_min) * x_unit
        y_extent = y_max - y_min
        longer_side = 1.08 * max(x_extent, y_extent)
        if longer_side == 0:  # All the points coincide.
            longer_side = max(abs(x_min), abs(y_min), 1)
        x_side = _side_with_margin(x_extent, longer_side)
        y_side = _side_with_margin(y_extent, longer_side)
        if is_globe:
            # The axis must stop at the poles.
            y_side = min(y_side, 180)
            y_min = y_max = min(max((y_min + y_max) / 2, y_side / 2 - 90), 90 - y_side / 2)

        self.width = round(size * x_side / longer_side)
        self.height = round(size * y_side / longer_side)
        self._x_domain = _centred_domain(x_min, x_max, length=x_side / x_unit)
        self._y_domain = _centred_domain(y_min, y_max, length=y_side)

    def chart(self, markers: dict[str, SizedMarker]) -> Any:
        """Return a chart without data that draws each point as the marker of its role."""
        return (
            alt.Chart(view=alt.ViewBackground(stroke=GREY))
            .mark_point(filled=True, opacity=1)
            .encode(
                alt.X("x:Q", **_axis_options(self._titles[0], self._x_domain, self._x_tick_label)),
                alt.Y("y:Q", **_axis_options(self._titles[1], self._y_domain, TICK_LABEL)),
                *marker_channels("role", markers, legend_width=MIN_TEXT_WIDTH),
                tooltip=[alt.Tooltip("role:N"), alt.Tooltip("x:Q"), alt.Tooltip("y:Q")],
            )
        )


def _crosses_date_line(longitudes: pl.Series) -> bool:
    """Tell whether the points lie much closer together when longitudes run from 0 to 360."""
    return np.ptp((longitudes % 360).to_numpy()) + 90 < np.ptp(longitudes.to_numpy())


def _side_with_margin(extent: float, longer_side: float) -> float:
    """Add a margin to the points' extent, and keep the map from being a thin strip."""
    return max(extent + 0.074 * longer_side, 0.4 * longer_side)


def _centred_domain(low: float, high: float, length: float) -> list[float]:
    """Return the interval of this length whose middle is halfway between `low` and `high`."""
    return [(low + high - length) / 2, (low + high + length) / 2]


def _axis_options(title: str, domain: list[float], tick_label: str) -> dict[str, Any]:
    return {
        "title": title,
        "scale": alt.Scale(domain=domain, nice=False, zero=False),
        "axis": alt.Axis(grid=False, tickCount=3, labelFlush=True, labelExpr=tick_label),
    }
