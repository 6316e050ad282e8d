"""Define the fonts, legends, titles and captions that all figures share. Sizes are in pixels."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.palette import DARK_GREY, LIGHT_GREY, SizedMarker
from orchestrator.report.text.names_and_numbers import printable

# Liberation Sans comes with vl-convert, so that every machine draws the same figure.
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
SMALLEST_FONT_SIZE = 11
PANEL_SPACING = 22
MIN_TEXT_WIDTH = 460
"""A title, caption or legend may be this wide, even if its chart is narrower."""

_CONFIG = {
    # Vega-Lite pastes titles into the expressions of its ARIA labels, and titles are users' text.
    "aria": False,
    "font": FONT,
    "background": "white",
    "padding": 12,
    "view": {"stroke": None},
    "title": {
        "anchor": "start",
        "fontSize": 15,
        "subtitleFontSize": SMALLEST_FONT_SIZE,
        "subtitleColor": DARK_GREY,
        "subtitlePadding": 6,
        "subtitleLineHeight": 14,
        "offset": 12,
    },
    "axis": {
        "labelFontSize": SMALLEST_FONT_SIZE,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "gridColor": LIGHT_GREY,
        "labelLimit": 0,
        "labelOverlap": "greedy",
        "labelSeparation": 6,
    },
    "axisYQuantitative": {"labelFlush": True},
    "header": {"labelFontSize": 12, "labelFontWeight": "bold", "labelLimit": 0, "labelPadding": 6},
    "legend": {
        "orient": "bottom",
        "labelFontSize": 12,
        "labelLimit": 0,
        "title": None,
        "symbolOpacity": 1,
        "symbolSize": 70,
        "columnPadding": 18,
        "direction": "horizontal",
    },
    "facet": {"spacing": PANEL_SPACING},
}
_NOTE_LETTER_WIDTH = 5.3
_TITLE_LETTER_WIDTH = 8.0
_LEGEND_LETTER_WIDTH = 6.2
_LEGEND_SYMBOL_WIDTH = 36


def inline_data(rows: pl.DataFrame | list[dict[str, Any]]) -> alt.InlineData:
    return alt.InlineData(values=rows.to_dicts() if isinstance(rows, pl.DataFrame) else rows)


def make_legend(labels: Sequence[str], width: float) -> alt.Legend:
    return alt.Legend(columns=legend_column_count(labels, width), symbolStrokeWidth=0)


def legend_column_count(labels: Sequence[str], width: float) -> int:
    """Count the columns that fit in `width`, even if the longest labels stand side by side."""
    label_widths = [len(label) * _LEGEND_LETTER_WIDTH + _LEGEND_SYMBOL_WIDTH for label in labels]
    row_widths = accumulate(sorted(label_widths, reverse=True))
    fitting = [row_width for row_width in row_widths if row_width <= width]
    return max(len(fitting), 1)


def marker_channels(column: str, markers: dict[str, SizedMarker], legend_width: float) -> list[Any]:
    """Return the channels that draw each value of `column` as its marker, under one legend."""
    labels = list(markers)
    colours = [marker.colour for marker in markers.values()]
    shapes = [marker.shape for marker in markers.values()]
    sizes = [marker.size for marker in markers.values()]
    legend = make_legend(labels, legend_width)

    def scale(values: list[Any]) -> alt.Scale:
        return alt.Scale(type="ordinal", domain=labels, range=values)

    return [
        alt.Color(f"{column}:N", scale=scale(colours), legend=legend),
        alt.Shape(f"{column}:N", scale=scale(shapes), legend=legend),
        alt.Size(f"{column}:O", scale=scale(sizes), legend=legend),
    ]


def of_kind(chart: Any, *kinds: str) -> Any:
    """Restrict a chart to the rows whose `kind` is one of these."""
    return chart.transform_filter(alt.FieldOneOfPredicate(field="kind", oneOf=list(kinds)))


def finish_chart(
    chart: Any,
    *,
    title: str,
    notes: Sequence[str],
    width: float,
    min_scale: float = 0.44,
    keeps_height: bool = False,
) -> alt.TopLevelMixin:
    """Give a chart the shared style, and its title and notes, wrapped to about `width` pixels.

    The last two arguments are for fitting the chart to a journal's column. A panel may shrink to
    `min_scale` times its width, and is never resized if that is 1. Its height changes in
    proportion, unless `keeps_height` is set.
    """
    width = max(width, MIN_TEXT_WIDTH)
    title = printable(title)
    caption = " ".join(notes).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    title_lines = textwrap.wrap(title, int(width / _TITLE_LETTER_WIDTH))
    caption_lines = textwrap.wrap(caption, int(width / _NOTE_LETTER_WIDTH))
    chart.title = alt.Title(title_lines or "", subtitle=caption_lines or "")
    chart.description = title
    chart.usermeta = {"notes": list(notes), "narrowest": min_scale, "keeps_height": keeps_height}
    chart.config = _CONFIG
    return chart
