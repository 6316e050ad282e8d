"""Fit a figure to a journal's column, without its title or caption, in legible type."""

import json
import math
import re
from copy import deepcopy
from typing import Any, NamedTuple

from orchestrator.report.chart_parts.panels import pad_headings
from orchestrator.report.chart_parts.style import legend_column_count
from orchestrator.report.output.render_chart import VEGA_LITE_VERSION
from orchestrator.report.output.vega_converter import to_svg

POINTS_PER_PIXEL = 2 / 3
"""At this scale the smallest type, of 11 pixels, is 7.3 points."""

MAX_SCALE = 1.4
MIN_SCALE_STEP = 0.02
MAX_GROWTH_ATTEMPTS = 4
Y_AXIS_WIDTH = 70
NARROW_PANEL_WIDTH = 190
"""A panel that has fewer pixels than this gets a line break at each comma of its heading."""

_SVG_SIZE = re.compile(r'width="([\d.]+)" height="([\d.]+)" viewBox="[^"]*">')
_KEYS_ABOVE_LEGENDS = {"spec", "layer", "encoding", "color", "shape", "size", "strokeDash"}

VegaLiteSpec = dict[str, Any]


class Drawing(NamedTuple):
    """An SVG image, with its size in pixels."""

    svg: str
    width: float
    height: float


def fit_to_page(spec: VegaLiteSpec, width_points: float, height_points: float) -> Drawing:
    """Draw a figure with as many panels in a row as fit, and then as large as fits.

    The drawing is too large if the figure does not fit even at its smallest.
    """
    max_width = width_points / POINTS_PER_PIXEL
    figure = _ResizableFigure(spec, max_width)
    per_row, drawing = _fit_panels_per_row(figure, max_width)

    # Only drawing reveals how much space headings, ticks and legends take, so the panels grow in
    # steps.
    scale = figure.min_scale
    can_grow = scale < 1 and drawing.height * POINTS_PER_PIXEL < height_points
    max_scale = MAX_SCALE if can_grow else scale
    for _ in range(MAX_GROWTH_ATTEMPTS):
        spare_width_per_panel = (max_width - drawing.width - 6 * per_row) / per_row
        next_scale = min(scale + spare_width_per_panel / figure.panel_width, max_scale)
        if next_scale < scale + MIN_SCALE_STEP:
            break
        larger = figure.draw(next_scale)
        if larger.width <= max_width and larger.height * POINTS_PER_PIXEL <= height_points:
            drawing = larger
            scale = next_scale
        else:
            max_scale = scale + 0.7 * (next_scale - scale)
    return drawing


def count_panels(spec: VegaLiteSpec) -> int:
    [rows] = spec["datasets"].values()
    return len({row.get("panel") for row in rows})


def centre_in_width(drawing: Drawing, width_points: float) -> tuple[str, float]:
    """Return an SVG of exactly this width with the drawing in its middle, and its height in points.

    A drawing that is too wide is scaled down.
    """
    view_width = max(width_points / POINTS_PER_PIXEL, drawing.width)
    left = (drawing.width - view_width) / 2
    height_points = drawing.height * width_points / view_width
    view_box = f"{left:g} 0 {view_width:g} {drawing.height:g}"
    size = f'width="{width_points:g}" height="{height_points:.2f}" viewBox="{view_box}">'
    background = (
        f'<rect x="{left:g}" width="{view_width:g}" height="{drawing.height:g}" fill="white"/>'
    )
    return _SVG_SIZE.sub(size + background, drawing.svg, count=1), height_points


class _ResizableFigure:
    """A copy of a figure without its title, whose panels can be rearranged and scaled."""

    def __init__(self, spec: VegaLiteSpec, max_width: float) -> None:
        self._spec = deepcopy(spec)
        del self._spec["title"]
        self._spec["config"]["padding"] = 2
        _rewrap_legends(self._spec, max_width - Y_AXIS_WIDTH)

        self._max_width = max_width
        [(self._data_name, self._rows)] = spec["datasets"].items()
        # A figure without panels is its own single panel.
        self._panel = self._spec.get("spec", self._spec)
        self.panel_width: float = self._panel["width"]
        self._panel_height: float = self._panel["height"]
        self.min_scale: float = spec["usermeta"]["narrowest"]
        self._keeps_height: bool = spec["usermeta"]["keeps_height"]
        self.panel_count = count_panels(spec)
        self.max_per_row: int = spec.get("columns", 1)

    def arrange(self, per_row: int) -> None:
        if "facet" not in self._spec:
            return
        self._spec["columns"] = per_row
        is_narrow = self._max_width / per_row < NARROW_PANEL_WIDTH
        headings = pad_headings({row["panel"] for row in self._rows}, break_at_commas=is_narrow)
        rows = [row | {"panel": headings[row["panel"]]} for row in self._rows]
        self._spec["datasets"][self._data_name] = rows

    def draw(self, scale: float) -> Drawing:
        height_scale = 1 if self._keeps_height else scale
        self._panel["width"] = int(self.panel_width * scale)
        self._panel["height"] = round(self._panel_height * height_scale)
        svg = to_svg(json.dumps(self._spec), VEGA_LITE_VERSION)
        width, height = _SVG_SIZE.findall(svg)[0]
        return Drawing(svg, float(width), float(height))


def _fit_panels_per_row(figure: _ResizableFigure, max_width: float) -> tuple[int, Drawing]:
    """Arrange the most panels in a row that fit at their smallest, or else one, and draw them."""
    candidates = {figure.max_per_row}
    for limit in range(1, figure.max_per_row):
        row_count = math.ceil(figure.panel_count / limit)
        candidates.add(math.ceil(figure.panel_count / row_count))  # This fills the rows evenly.

    for per_row in sorted(candidates - {1}, reverse=True):
        if per_row * figure.panel_width * figure.min_scale > max_width:
            continue
        figure.arrange(per_row)
        drawing = figure.draw(figure.min_scale)
        if drawing.width <= max_width:
            return per_row, drawing
    figure.arrange(per_row=1)
    return 1, figure.draw(figure.min_scale)


def _rewrap_legends(node: Any, width: float) -> None:
    """Give every legend within this part of a spec as many columns as fit in `width`."""
    if isinstance(node, dict):
        legend = node.get("legend")
        if legend and "columns" in legend:
            legend["columns"] = legend_column_count(node["scale"]["domain"], width)
        for key in node.keys() & _KEYS_ABOVE_LEGENDS:
            _rewrap_legends(node[key], width)
    elif isinstance(node, list):
        for child in node:
            _rewrap_legends(child, width)
