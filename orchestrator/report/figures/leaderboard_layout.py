"""Position the marks of the leaderboard's figure.

A mark's `kind` says which layer draws it. Its `x` is in pixels from the right of the names, and its
`y` is in rows from the top of the first row.
"""

import math
from statistics import median

from orchestrator.report.compare.contender_notes import TUNED_SIGN
from orchestrator.report.compare.leaderboard_scores import (
    Entry,
    Leaderboard,
)
from orchestrator.report.compare.table_columns import scenario_heading_lines
from orchestrator.report.compare.worst_ratios import format_worst
from orchestrator.report.sweep_tables import Row

MAX_TILES_PER_ROW = 12
OUTLIER_FACTOR = 2.5
"""A ratio of more than this many times the median does not stretch the bars' or tiles' scale."""

# These sizes are in pixels.
NAME_MARGIN = 8
BAR_WIDTH = 182
BAR_COLUMN_WIDTH = 264
HORIZON_WIDTH = 60
WORST_WIDTH = 48
MIN_TILE_WIDTH = 54
MAX_TILE_WIDTH = 76
HEADING_PADDING = 4
HEADING_LETTER_WIDTH = 5.6


class LeaderboardLayout:
    """The figure's sizes and scales, which position the marks of headings, bars and tiles."""

    def __init__(self, leaderboard: Leaderboard, colours: dict[str, str]) -> None:
        self._colours = colours
        self._shows_horizon = leaderboard.shows_horizon
        self._shows_worst = leaderboard.shows_worst
        self._bars_left = HORIZON_WIDTH if self._shows_horizon else 0
        self._tiles_left = self._bars_left + BAR_COLUMN_WIDTH
        if self._shows_worst:
            self._tiles_left += WORST_WIDTH

        # A single scenario gets no tiles, since they would repeat the bars.
        self.has_tiles = len(leaderboard.scenarios) > 1
        labels = leaderboard.headings[:MAX_TILES_PER_ROW] if self.has_tiles else []
        self._headings = [scenario_heading_lines(label_parts) for label_parts in labels]
        longest_line = max((len(line) for lines in self._headings for line in lines), default=0)
        self._heading_width = HEADING_LETTER_WIDTH * longest_line + HEADING_PADDING
        self.tile_width = min(max(self._heading_width, MIN_TILE_WIDTH), MAX_TILE_WIDTH)
        self.width = self._tiles_left + self.tile_width * len(self._headings)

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
        marks: list[Row] = [{"kind": "mean", "x": self._bars_left, "y": -0.6, "text": bars_heading}]
        if self._shows_horizon:
            marks.append({"kind": "horizon", "x": 0, "y": -0.6, "text": "Told n"})
        if self._shows_worst:
            marks += [self._worst_mark("Worst", y=-1.2), self._worst_mark("found", y=-0.6)]
        for index, lines in enumerate(self._headings):
            x = self._tiles_left + self.tile_width * (index + 0.5)
            one_line = ", ".join(lines).replace(", (", " (")
            marks.append({"kind": "slanted", "x": x, "y": -0.3, "text": one_line})
            for line_index, line in enumerate(lines):
                y = 0.6 * (line_index - len(lines))
                marks.append({"kind": "level", "x": x, "y": y, "text": line})
        return marks

    def text_marks(self, entry: Entry, top: float) -> list[Row]:
        """Write what a contender is told of n, and its worst ratio found."""
        marks: list[Row] = []
        if horizon := entry.contender["horizon"]:
            marks.append({"kind": "horizon", "x": 0, "y": top + 0.5, "text": horizon})
        if entry.worst:
            marks.append(self._worst_mark(format_worst(entry.worst.ratio), y=top + 0.5))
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
        was_tuned = not self.has_tiles and entry.was_tuned[0]
        text = _score_text(entry.mean_score, was_tuned)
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
            left = self._tiles_left + self.tile_width * index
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
                "text": _score_text(score, entry.was_tuned[index]),
            }
            marks += [tile, value]
        return marks

    def _worst_mark(self, text: str, y: float) -> Row:
        return {"kind": "worst", "x": self._tiles_left - 2 * NAME_MARGIN, "y": y, "text": text}

    def _bar_x(self, ratio: float) -> float:
        """Return where a bar of this ratio ends. An outlier's bar ends just past the others."""
        shown_ratio = min(ratio, self._rightmost_ratio * 1.02)
        ratio_range = self._rightmost_ratio - self._leftmost_ratio
        return self._bars_left + BAR_WIDTH * (shown_ratio - self._leftmost_ratio) / ratio_range

    def _shade(self, ratio: float) -> float:
        """Return how dark a tile is, from 0 to 1 on a logarithmic scale."""
        shown_ratio = min(max(ratio, 1), self._darkest_ratio)
        return round(math.log(shown_ratio, max(self._darkest_ratio, 1.01)), 3)


def _score_text(score: Row, was_tuned: bool) -> str:
    text = f"{score['ratio']:.2f}"
    if was_tuned:
        text = TUNED_SIGN + text
    if score["tied"] and score["rank"] > 1:
        return f"{text}†"
    return text
