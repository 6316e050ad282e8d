"""Draw the first leaderboard: a bar for each contender's mean, and a tile for each scenario."""

from typing import Any

import altair as alt

from orchestrator.report.chart_parts.palette import DARK_GREY, algorithm_colours
from orchestrator.report.chart_parts.style import finish_chart, inline_data, of_kind
from orchestrator.report.compare.leaderboard_scores import (
    GROUP_HEADINGS,
    Leaderboard,
    build_leaderboards,
)
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.table_layout import marks_note
from orchestrator.report.figures.leaderboard_layout import (
    MAX_TILES_PER_ROW,
    NAME_MARGIN,
    LeaderboardLayout,
)
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import contender_labels, denominator_note, result_warnings

# These sizes are in pixels.
ROW_HEIGHT = 22
MIN_TILE_WIDTH_IN_JOURNAL = 36
NAME_LETTER_WIDTH = 6

TILE_SHADES = ["#f4f9fc", "#86b5d6"]


def draw_leaderboard(view: SweepView) -> alt.TopLevelMixin | None:
    leaderboard = next(build_leaderboards(Ranking(view)), None)
    if leaderboard is None or len(leaderboard.entries) < 2:
        return None
    notes = list(leaderboard.notes)
    contenders = [entry.contender for entry in leaderboard.entries]
    names = contender_labels(view, contenders, notes, with_horizon=False)

    layout = LeaderboardLayout(leaderboard, algorithm_colours(view.summary["algorithm"]))
    row_marks, row_count = _row_marks(leaderboard, names, layout)
    marks = row_marks + layout.heading_marks()
    chart = alt.LayerChart(
        data=inline_data(marks),
        layer=_layers(layout, row_count),
        width=layout.width,
        height=ROW_HEIGHT * row_count,
    )

    if layout.has_tiles:
        notes += ["Bars start from a ratio of 1, and darker tiles cost more.", marks_note()]
    else:
        notes.append("Bars start from a ratio of 1.")
        if any("†" in mark.get("text", "") for mark in marks):
            notes.append("† marks a paired difference from the best with 0 in its 95% interval.")
    scenarios = leaderboard.scenarios
    if len(scenarios) > MAX_TILES_PER_ROW:
        notes.append(
            f"The mean is over {len(scenarios):,} scenarios, of which {MAX_TILES_PER_ROW} have "
            "tiles."
        )
    notes += [denominator_note(view, scenarios), *result_warnings(view, scenarios["dataset"])]
    return finish_chart(
        chart,
        title=leaderboard.title("Competitive ratios, best first"),
        notes=notes,
        width=layout.width + NAME_LETTER_WIDTH * max(map(len, names)),
        min_scale=MIN_TILE_WIDTH_IN_JOURNAL / layout.tile_width if layout.has_tiles else 0.6,
        keeps_height=True,
    )


def _row_marks(
    leaderboard: Leaderboard, names: list[str], layout: LeaderboardLayout
) -> tuple[list[Row], float]:
    """Return the marks of all the rows, and how many rows there are, group headings included."""
    shows_groups = not all(entry.is_honest for entry in leaderboard.entries)
    marks: list[Row] = []
    top = 0.0
    previous_group = None
    for name, entry in zip(names, leaderboard.entries, strict=True):
        group = GROUP_HEADINGS[entry.is_honest]
        if shows_groups and group != previous_group:
            marks.append({"kind": "group", "x": 0, "y": top + 0.55, "text": group})
            top += 1
        previous_group = group
        marks.append({"kind": "name", "x": -NAME_MARGIN, "y": top + 0.5, "text": name})
        marks += layout.text_marks(entry, top)
        marks += layout.bar_marks(entry, top)
        marks += layout.tile_marks(entry, top)
        top += 1
    return marks, top


def _layers(layout: LeaderboardLayout, row_count: float) -> list[Any]:
    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, layout.width], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[row_count, 0], nice=False)),
    )
    texts = base.encode(text="text:N")
    boxes = base.encode(x2="x2:Q", y2="y2:Q")
    is_narrow = f"width < {layout.min_width_for_level_headings:.0f}"
    shade = alt.Color("shade:Q", scale=alt.Scale(range=TILE_SHADES, domain=[0, 1]), legend=None)
    return [
        of_kind(boxes, "tile").mark_rect(stroke="white", strokeWidth=2).encode(shade),
        of_kind(boxes, "bar").mark_rect().encode(alt.Fill("colour:N", scale=None)),
        of_kind(texts, "name").mark_text(align="right", fontSize=12),
        of_kind(texts, "group").mark_text(align="left", fontStyle="italic", color=DARK_GREY),
        of_kind(texts, "mean").mark_text(align="left", fontSize=12),
        of_kind(texts, "horizon").mark_text(align="left", fontSize=12, color=DARK_GREY),
        of_kind(texts, "worst").mark_text(align="right", fontSize=12),
        of_kind(texts, "ratio").mark_text(),
        of_kind(texts, "best").mark_text(fontWeight="bold"),
        of_kind(texts, "level").transform_filter(f"!({is_narrow})").mark_text(),
        of_kind(texts, "slanted").transform_filter(is_narrow).mark_text(angle=320, align="left"),
    ]
