"""The first leaderboard: a bar for each contender's mean, and a tile for each setting."""

import math
from statistics import median

import altair as alt

from orchestrator.report.chart_parts.palette import MUTED, colours
from orchestrator.report.chart_parts.style import finish, inline, only
from orchestrator.report.compare.boards import GROUPS, Board, boards
from orchestrator.report.compare.columns import heading_lines
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.tables import key_to
from orchestrator.report.sweep_view import Row, SweepView
from orchestrator.report.text.captions import contender_labels, denominator, warnings

MOST_SETTINGS, OUTLIER = 12, 2.5
BAR, NUMBER, GAP, ROW, LETTER = 200, 64, 8, 22, 5.6
SHADES = ["#f4f9fc", "#86b5d6"]


def leaderboard(results: SweepView) -> alt.TopLevelMixin | None:
    board = next(boards(Ranking(results)), None)
    if board is None or len(board.lines) < 2:
        return None
    count = len(board.headings)
    headings = [heading_lines(parts) for parts in board.headings[:MOST_SETTINGS] if count > 1]
    needed = LETTER * max((len(line) for lines in headings for line in lines), default=0) + 4
    tile = min(max(needed, 54), 76)
    width = BAR + NUMBER + tile * len(headings)
    notes = list(board.notes)
    names = contender_labels(results, [line.contender for line in board.lines], notes)
    marks, height = _marks(results, board, names, len(headings), tile)
    marks += [{"kind": "mean", "x": 0, "y": -0.6, "text": "Mean ratio" if headings else "Ratio"}]
    for place, lines in enumerate(headings):
        at = {"x": BAR + NUMBER + tile * (place + 0.5), "y": -0.3}
        marks.append({"kind": "slanted", **at, "text": ", ".join(lines).replace(", (", " (")})
        marks += [
            {"kind": "level", **at, "y": 0.6 * (row - len(lines)), "text": line}
            for row, line in enumerate(lines)
        ]

    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, width], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[height, 0], nice=False)),
    )
    words, boxes = base.encode(text="text:N"), base.encode(x2="x2:Q", y2="y2:Q")
    is_narrow = f"width < {width * (needed - 4) / tile:.0f}"
    shade = alt.Color("shade:Q", scale=alt.Scale(range=SHADES, domain=[0, 1]), legend=None)
    layers = [
        only(boxes, "tile").mark_rect(stroke="white", strokeWidth=2).encode(shade),
        only(boxes, "bar").mark_rect().encode(alt.Fill("colour:N", scale=None)),
        only(words, "name").mark_text(align="right", fontSize=12),
        only(words, "group").mark_text(align="left", fontStyle="italic", color=MUTED),
        only(words, "mean").mark_text(align="left", fontSize=12),
        only(words, "ratio").mark_text(),
        only(words, "best").mark_text(fontWeight="bold"),
        only(words, "level").transform_filter(f"!({is_narrow})").mark_text(),
        only(words, "slanted").transform_filter(is_narrow).mark_text(angle=320, align="left"),
    ]
    chart = alt.LayerChart(data=inline(marks), layer=layers, width=width, height=ROW * height)
    if headings:
        notes += ["Bars start from a ratio of 1, and darker tiles cost more.", key_to()]
    else:
        notes.append("Bars start from a ratio of 1.")
        if any("†" in mark.get("text", "") for mark in marks):
            notes.append("† marks a paired difference from the best with 0 in its 95% interval.")
    if count > MOST_SETTINGS:
        notes.append(f"The mean is over {count:,} settings, of which {MOST_SETTINGS} have tiles.")
    notes += [denominator(results, board.settings), *warnings(results, board.settings["dataset"])]
    title = ": ".join(filter(None, ["Competitive ratios, best first", ", ".join(board.shared)]))
    narrowest = 36 / tile if headings else 0.6
    return finish(
        chart, title, notes, width + 6 * max(map(len, names)), narrowest, keeps_height=True
    )


def _marks(
    results: SweepView, board: Board, names: list[str], tiles: int, tile: float
) -> tuple[list[Row], float]:
    """Across in pixels, and down in rows."""
    ratios = [score["ratio"] for line in board.lines for score in line.scores if score]
    most = max(ratio for ratio in ratios if ratio <= OUTLIER * median(ratios))
    means = [line.mean["ratio"] for line in board.lines if line.mean]
    least, longest = min([1, *means]), max([1.01, *(mean for mean in means if mean <= most)])
    palette, marks, y = colours(results.summary["algorithm"]), list[Row](), 0.0

    def across(ratio: float) -> float:
        return (BAR - GAP - 10) * (min(ratio, longest * 1.02) - least) / (longest - least)

    for is_honest, group in GROUPS.items():
        lines = [
            (n, e) for n, e in zip(names, board.lines, strict=True) if e.is_honest == is_honest
        ]
        if lines and not all(line.is_honest for line in board.lines):
            marks.append({"kind": "group", "x": 0, "y": y + 0.55, "text": group})
            y += 1
        for name, line in lines:
            marks.append({"kind": "name", "x": -GAP, "y": y + 0.5, "text": name})
            if line.mean:
                ratio, colour = line.mean["ratio"], palette[line.contender["algorithm"]]
                bar = {"x": across(1), "x2": across(ratio), "y": y + 0.18, "y2": y + 0.82}
                text = _written(line.mean) + " →" * (ratio > longest)
                marks.append({"kind": "bar", **bar, "colour": colour})
                marks.append(
                    {"kind": "mean", "x": across(max(ratio, 1)) + 4, "y": y + 0.5, "text": text}
                )
            for place, score in enumerate(line.scores[:tiles]):
                if score:
                    x = BAR + NUMBER + tile * place
                    shade = math.log(min(max(score["ratio"], 1), most), max(most, 1.01))
                    kind = "best" if score["rank"] == 1 and line.has_rivals else "ratio"
                    box = {"x": x, "x2": x + tile, "y": y, "y2": y + 1, "shade": round(shade, 3)}
                    at = {"x": x + tile / 2, "y": y + 0.53}
                    marks += [
                        {"kind": "tile", **box},
                        {"kind": kind, **at, "text": _written(score)},
                    ]
            y += 1
    return marks, y


def _written(score: Row) -> str:
    return f"{score['ratio']:.2f}" + "†" * (score["tied"] and score["rank"] > 1)
