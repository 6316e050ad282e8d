"""Fit a figure to a journal's column, without its title or caption, in legible type."""

import json
import math
import re
from copy import deepcopy
from typing import Any, NamedTuple

from orchestrator.report.chart_parts.panels import level
from orchestrator.report.chart_parts.style import legend_columns
from orchestrator.report.output.render_chart import VEGA_LITE
from orchestrator.report.output.vega_converter import to_svg

POINTS_PER_PIXEL = 2 / 3
"""So that the smallest type, of 11 pixels, is 7.3 points."""

WIDEST, TRIES = 1.4, 4
AXIS_ROOM, NARROW = 70, 190
_SIZE = re.compile(r'width="([\d.]+)" height="([\d.]+)" viewBox="[^"]*">')

Spec = dict[str, Any]


class Drawing(NamedTuple):
    svg: str
    width: float
    height: float
    """Both are in pixels."""


def fitted(spec: Spec, width: float, height: float) -> Drawing:
    """As large as fits in so many points, with the most panels in a row. It may not fit."""
    spec, room = deepcopy(spec), width / POINTS_PER_PIXEL
    del spec["title"]
    spec["config"]["padding"] = 2
    _rewrap_legends(spec, room - AXIS_ROOM)
    panel, hints, panels = spec.get("spec", spec), spec["usermeta"], panel_count(spec)
    natural, [(name, rows)] = dict(panel), spec["datasets"].items()

    def draw(share: float) -> Drawing:
        panel["width"] = int(natural["width"] * share)
        panel["height"] = round(natural["height"] * (1 if hints["keeps_height"] else share))
        svg = to_svg(json.dumps(spec), VEGA_LITE)
        return Drawing(svg, *map(float, _SIZE.findall(svg)[0]))

    share, most = hints["narrowest"], spec.get("columns", 1)
    even = {math.ceil(panels / math.ceil(panels / columns)) for columns in range(1, most)}
    for columns in sorted({most, *even}, reverse=True):
        if "facet" in spec:
            spec["columns"] = columns
            headings = level({row["panel"] for row in rows}, is_narrow=room / columns < NARROW)
            spec["datasets"][name] = [row | {"panel": headings[row["panel"]]} for row in rows]
        is_hopeless = columns > 1 and columns * natural["width"] * share > room
        if not is_hopeless and (best := draw(share)).width <= room:
            break
    # Headings, ticks and legends take room that only drawing reveals, so the panels grow in steps.
    limit = WIDEST if share < 1 and best.height * POINTS_PER_PIXEL < height else share
    for _ in range(TRIES):
        wish = min(share + (room - best.width - 6 * columns) / columns / natural["width"], limit)
        if wish < share + 0.02:
            break
        if (larger := draw(wish)).width <= room and larger.height * POINTS_PER_PIXEL <= height:
            best, share = larger, wish
        else:
            limit = share + 0.7 * (wish - share)
    return best


def panel_count(spec: Spec) -> int:
    [rows] = spec["datasets"].values()
    return len({row.get("panel") for row in rows})


def at_width(drawing: Drawing, points: float) -> tuple[str, float]:
    """The SVG, centred in exactly this many points, and its height. One too wide is scaled down."""
    room = max(points / POINTS_PER_PIXEL, drawing.width)
    left, height = (drawing.width - room) / 2, drawing.height * points / room
    box = f"{left:g} 0 {room:g} {drawing.height:g}"
    paper = f'<rect x="{left:g}" width="{room:g}" height="{drawing.height:g}" fill="white"/>'
    size = f'width="{points:g}" height="{height:.2f}" viewBox="{box}">{paper}'
    return _SIZE.sub(size, drawing.svg, count=1), height


def _rewrap_legends(node: Any, room: float) -> None:
    if isinstance(node, dict):
        if "columns" in (node.get("legend") or {}):
            node["legend"]["columns"] = legend_columns(node["scale"]["domain"], room)
        for key in node.keys() & {
            "spec",
            "layer",
            "encoding",
            "color",
            "shape",
            "size",
            "strokeDash",
        }:
            _rewrap_legends(node[key], room)
    elif isinstance(node, list):
        for child in node:
            _rewrap_legends(child, room)
