"""Draw the first leaderboard: a bar for each contender's mean, and a tile for each scenario.

The figure is drawn from a list of marks. A mark's `kind` says which layer draws it. Its `x` is in
pixels from the left of the bars, and its `y` is in rows from the top of the first row.
"""

import math
from statistics import median
from typing import Any

import altair as alt

from orchestrator.report.chart_parts.palette import DARK_GREY, algorithm_colours
from orchestrator.report.chart_parts.style import finish_chart, inline_data, of_kind
from orchestrator.report.compare.leaderboard_scores import (
    GROUP_HEADINGS,
    Entry,
    Leaderboard,
    build_leaderboards,
)
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.table_columns import scenario_heading_lines
from orchestrator.report.compare.table_layout import marks_note
from orchestrator.report.sweep_view import Row, SweepView
from orchestrator.report.text.captions import contender_labels, denominator_note, result_warnings

MAX_TILES_PER_ROW = 12
OUTLIER_FACTOR = 2.5
"""A ratio of more than this many times the median does not stretch the bars' or tiles' scale."""

# These sizes are in pixels.
ROW_HEIGHT = 22
NAME_MARGIN = 8
BAR_WIDTH = 182
TILES_LEFT = 264
MIN_TILE_WIDTH = 54
MAX_TILE_WIDTH = 76
MIN_TILE_WIDTH_IN_JOURNAL = 36
HEADING_PADDING = 4
HEADING_LETTER_WIDTH = 5.6
NAME_LETTER_WIDTH = 6

TILE_SHADES = ["#f4f9fc", "#86b5d6"]


def draw_leaderboard(view: SweepView) -> alt.TopLevelMixin | None:
    leaderboard = next(build_leaderboards(Ranking(view)), None)
    if leaderboard is None or len(leaderboard.entries) < 2:
        return None
    notes = list(leaderboard.notes)
    names = contender_labels(view, [entry.contender for entry in leaderboard.entries], notes)

    layout = _Layout(leaderboard, algorithm_colours(view.summary["algorithm"]))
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


class _Layout:
    """The figure's sizes and scales, which position the marks of headings, bars and tiles."""

    def __init__(self, leaderboard: Leaderboard, colours: dict[str, str]) -> None:
        self._colours = colours

        # A single scenario gets no tiles, since they would repeat the bars.
        self.has_tiles = len(leaderboard.scenarios) > 1
        labels = leaderboard.headings[:MAX_TILES_PER_ROW] if self.has_tiles else []
        self._headings = [scenario_heading_lines(label_parts) for label_parts in labels]
        longest_line = max((len(line) for lines in self._headings for line in lines), default=0)
        self._heading_width = HEADING_LETTER_WIDTH * longest_line + HEADING_PADDING
        self.tile_width = min(max(self._heading_width, MIN_TILE_WIDTH), MAX_TILE_WIDTH)
        self.width = TILES_LEFT + self.tile_width * len(self._headings)

        entries = leaderboard.entries
        ratios = [score["ratio"] for entry in entries for score in entry.scores if score]
        outlier_limit = OUTLIER_FACTOR * median(ratios)
        self._darkest_ratio = max(ratio for ratio in ratios if ratio <= outlier_limit)
        means = [entry.mean_score["ratio"] for entry in entries if entry.mean_score]
        ordinary_means = [mean for mean in means if mean <= self._darkest_ratio]
        self._leftmost_ratio = min([1, *means])
        self._rightmost_ratio = max([1.01, *ordinary_means])

    @property
    def min_width_for_level_headings(self) -> float:
        """If the figure is squeezed below this width, its horizontal headings would overlap."""
        return self.width * (self._heading_width - HEADING_PADDING) / self.tile_width

    def heading_marks(self) -> list[Row]:
        """Write each scenario's heading both slanted and level. Only one of the two is shown."""
        bars_heading = "Mean ratio" if self.has_tiles else "Ratio"
        marks: list[Row] = [{"kind": "mean", "x": 0, "y": -0.6, "text": bars_heading}]
        for index, lines in enumerate(self._headings):
            x = TILES_LEFT + self.tile_width * (index + 0.5)
            one_line = ", ".join(lines).replace(", (", " (")
            marks.append({"kind": "slanted", "x": x, "y": -0.3, "text": one_line})
            for line_index, line in enumerate(lines):
                y = 0.6 * (line_index - len(lines))
                marks.append({"kind": "level", "x": x, "y": y, "text": line})
        return marks

    def bar_marks(self, entry: Entry, top: float) -> list[Row]:
        """Draw a contender's mean as a bar, with its value at the end."""
        if entry.mean_score is None:
            return []
        ratio = entry.mean_score["ratio"]
        bar = {
            "kind": "bar",
            "x": self._bar_x(1),
            "x2": self._bar_x(ratio),
            "y": top + 0.18,
            "y2": top + 0.82,
            "colour": self._colours[entry.contender["algorithm"]],
        }
        text = _score_text(entry.mean_score)
        if ratio > self._rightmost_ratio:
            text += " →"
        value = {"kind": "mean", "x": self._bar_x(max(ratio, 1)) + 4, "y": top + 0.5, "text": text}
        return [bar, value]

    def tile_marks(self, entry: Entry, top: float) -> list[Row]:
        """Draw a contender's ratio in each scenario as a shaded tile, with its value inside."""
        marks: list[Row] = []
        for index, score in enumerate(entry.scores[: len(self._headings)]):
            if score is None:
                continue
            left = TILES_LEFT + self.tile_width * index
            tile = {
                "kind": "tile",
                "x": left,
                "x2": left + self.tile_width,
                "y": top,
                "y2": top + 1,
                "shade": self._shade(score["ratio"]),
            }
            value = {
                "kind": "best" if score["rank"] == 1 and entry.has_rivals else "ratio",
                "x": left + self.tile_width / 2,
                "y": top + 0.53,
                "text": _score_text(score),
            }
            marks += [tile, value]
        return marks

    def _bar_x(self, ratio: float) -> float:
        """Return where a bar of this ratio ends. An outlier's bar ends just past the others."""
        shown_ratio = min(ratio, self._rightmost_ratio * 1.02)
        ratio_range = self._rightmost_ratio - self._leftmost_ratio
        return BAR_WIDTH * (shown_ratio - self._leftmost_ratio) / ratio_range

    def _shade(self, ratio: float) -> float:
        """Return how dark a tile is, from 0 to 1 on a logarithmic scale."""
        shown_ratio = min(max(ratio, 1), self._darkest_ratio)
        return round(math.log(shown_ratio, max(self._darkest_ratio, 1.01)), 3)


def _row_marks(
    leaderboard: Leaderboard, names: list[str], layout: _Layout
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
        marks += layout.bar_marks(entry, top)
        marks += layout.tile_marks(entry, top)
        top += 1
    return marks, top


def _layers(layout: _Layout, row_count: float) -> list[Any]:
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
        of_kind(texts, "ratio").mark_text(),
        of_kind(texts, "best").mark_text(fontWeight="bold"),
        of_kind(texts, "level").transform_filter(f"!({is_narrow})").mark_text(),
        of_kind(texts, "slanted").transform_filter(is_narrow).mark_text(angle=320, align="left"),
    ]


def _score_text(score: Row) -> str:
    text = f"{score['ratio']:.2f}"
    if score["tied"] and score["rank"] > 1:
        return f"{text}†"
    return text
