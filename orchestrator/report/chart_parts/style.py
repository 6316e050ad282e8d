"""The type, legends and captions that all figures share."""

import textwrap
from collections.abc import Sequence
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.palette import FAINT, MUTED
from orchestrator.report.text.formatting import printable

# Liberation Sans comes with vl-convert, so that every machine draws the same figure.
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"

_CONFIG = {
    # Vega-Lite pastes titles into the expressions of its ARIA labels, and titles are users' text.
    "aria": False,
    "font": FONT,
    "background": "white",
    "padding": 12,
    "view": {"stroke": None},
    "title": {"anchor": "start", "fontSize": 15, "subtitleFontSize": 11, "subtitleColor": MUTED}
    | {"subtitlePadding": 6, "subtitleLineHeight": 14, "offset": 12},
    "axis": {"labelFontSize": 11, "titleFontSize": 12, "titleFontWeight": "normal"}
    | {"gridColor": FAINT, "labelLimit": 0, "labelOverlap": "greedy", "labelSeparation": 6},
    "axisYQuantitative": {"labelFlush": True},
    "header": {"labelFontSize": 12, "labelFontWeight": "bold", "labelLimit": 0, "labelPadding": 6},
    "legend": {"orient": "bottom", "labelFontSize": 12, "labelLimit": 0, "title": None}
    | {"symbolOpacity": 1, "symbolSize": 70, "columnPadding": 18, "direction": "horizontal"},
    "facet": {"spacing": 22},
}
_NOTE_LETTER_WIDTH, _TITLE_LETTER_WIDTH, _LEGEND_LETTER_WIDTH = 5.3, 8.0, 6.2


def inline(rows: pl.DataFrame | list[dict[str, Any]]) -> alt.InlineData:
    return alt.InlineData(values=rows.to_dicts() if isinstance(rows, pl.DataFrame) else rows)


def legend(labels: Sequence[str], width: float) -> alt.Legend:
    return alt.Legend(columns=legend_columns(labels, width), symbolStrokeWidth=0)


def legend_columns(labels: Sequence[str], width: float) -> int:
    """As many as fit."""
    widths = sorted((len(label) * _LEGEND_LETTER_WIDTH + 36 for label in labels), reverse=True)
    return max(sum(sum(widths[: i + 1]) <= width for i in range(len(widths))), 1)


def by_kind(field: str, looks: dict[str, tuple[str, str, int]], width: float) -> list[Any]:
    """Channels that give each value of `field` its colour, marker and size, with one legend."""
    colour, shape, size = (
        alt.Scale(type="ordinal", domain=list(looks), range=list(values))
        for values in zip(*looks.values(), strict=True)
    )
    key = legend(list(looks), width)
    return [
        alt.Color(f"{field}:N", scale=colour, legend=key),
        alt.Shape(f"{field}:N", scale=shape, legend=key),
        alt.Size(f"{field}:O", scale=size, legend=key),
    ]


def only(chart: Any, *kinds: str) -> Any:
    """The chart of the rows whose `kind` is one of these."""
    return chart.transform_filter(alt.FieldOneOfPredicate(field="kind", oneOf=list(kinds)))


def finish(
    chart: Any,
    title: str,
    notes: Sequence[str],
    width: float,
    narrowest: float = 0.44,
    keeps_height: bool = False,
) -> alt.TopLevelMixin:
    """Add the title and the notes, wrapped to about `width` pixels.

    To fit a journal's column, a panel may shrink to the share `narrowest` of its width. At 1 it is
    never resized.
    """
    width, title = max(width, 460), printable(title)
    text = " ".join(notes).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    chart.title = alt.Title(
        textwrap.wrap(title, int(width / _TITLE_LETTER_WIDTH)) or "",
        subtitle=textwrap.wrap(text, int(width / _NOTE_LETTER_WIDTH)) or "",
    )
    chart.description = title
    chart.usermeta = {"notes": list(notes), "narrowest": narrowest, "keeps_height": keeps_height}
    chart.config = _CONFIG
    return chart
