"""Draw Figure 2: the tree of the lower bound, with its demands and predictions.

The figure is drawn from a list of marks. A mark's `kind` says which layer draws it. Its `x` and `y`
are in pixels from the top left. The path that the demands take runs down to the right.
"""

from typing import Any

import altair as alt
import numpy as np

from algorithms.instances.generators.lower_bound_tree import Tree, build_tree
from orchestrator.report.chart_parts.palette import (
    BLACK,
    BLUE,
    DARK_GREY,
    GREY,
    VERMILION,
    SizedMarker,
)
from orchestrator.report.chart_parts.style import (
    finish_chart,
    inline_data,
    marker_channels,
    of_kind,
)
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import ON_TREE, SweepView
from orchestrator.report.text.captions import result_warnings
from orchestrator.report.text.names_and_numbers import format_number

PREFERRED_BETA = 0.6
"""At beta = 1 the predictions would hide behind the demands."""

LEVEL_ABOVE_ROOT = -0.7
"""A prediction above the root is drawn as if it were at this level."""

# These sizes are in pixels.
WIDTH = 580
MARGIN = 16
LEVEL_HEIGHT = 74
PATH_MIDDLE_X = 250
MAX_PATH_WIDTH = 220
MAX_EDGE_WIDTH = 56
BRANCH_WIDTH = 44
SUBTREE_HALF_WIDTH = 15
LABEL_OFFSET = 18

SQUARE_FRAME = "M-1,-1h2v2h-2ZM-.85,-.85v1.7h1.7v-1.7Z"
MARKERS = {
    "Demands": SizedMarker(VERMILION, "circle", size=170),
    "Predictions": SizedMarker(BLUE, "diamond", size=80),
    "Facility of the optimum": SizedMarker(BLACK, SQUARE_FRAME, size=480),
}


def draw_tree(view: SweepView) -> alt.TopLevelMixin | None:
    instances = view.summary.filter(ON_TREE).select("n", "tree_alpha", "tree_beta").unique()
    if instances.is_empty():
        return None
    n, alpha, beta = min(instances.rows(), key=_clearest_first)
    tree = build_tree(n, alpha, beta)
    marks = _TreeDiagram(tree).marks()
    top = min(mark["y"] for mark in marks) - MARGIN
    bottom = max(mark["y"] for mark in marks) + MARGIN
    chart = alt.LayerChart(
        data=inline_data(marks), layer=_layers(top, bottom), width=WIDTH, height=bottom - top
    )
    notes = [
        f"The generated instance with n = {n:,}, α = {format_number(alpha)} and "
        f"β = {format_number(beta)}:",
        f"edges shrink by m = {tree.m} at each level,",
        f"f = {tree.facility_cost:,.0f} and OPT = {tree.optimum:,.0f}.",
        "Demands arrive level by level along one path; grey subtrees get none. A level's",
        "predictions are β times as far from the leaf as its demands, apart from the very first,",
        "which is α OPT from it. Levels are drawn evenly spaced.",
        *result_warnings(view, datasets=[]),
    ]
    return finish_chart(
        chart, title="Figure 2. The lower-bound construction", notes=notes, width=WIDTH, min_scale=1
    )


def _clearest_first(instance: tuple[Any, ...]) -> tuple[float, ...]:
    """Prefer the beta nearest `PREFERRED_BETA`, and then the largest instance."""
    n, alpha, beta = instance
    return abs(beta - PREFERRED_BETA), -n, alpha, beta


def _layers(top: float, bottom: float) -> list[Any]:
    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, WIDTH], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom, top], nice=False)),
    )

    def text_layer(kind: str, colour: str, align: str) -> Any:
        texts = of_kind(base, kind).mark_text(color=colour, align=align, fontSize=12)
        return texts.encode(text="text:N")

    return [
        of_kind(base, "branch").mark_rule(color=GREY).encode(x2="x2:Q", y2="y2:Q"),
        of_kind(base, "path").mark_rule(color=BLACK, strokeWidth=2).encode(x2="x2:Q", y2="y2:Q"),
        of_kind(base, *MARKERS)
        .mark_point(filled=True, opacity=1)
        .encode(*marker_channels("kind", MARKERS, legend_width=WIDTH)),
        text_layer("level", DARK_GREY, "left"),
        text_layer("length", DARK_GREY, "right"),
        text_layer("count", VERMILION, "left"),
        text_layer("guess", BLUE, "left"),
    ]


class _TreeDiagram:
    """The positions of one tree's vertices, edges and labels."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._leaf_level = len(tree.heights) - 1
        self._edge_width = min(MAX_EDGE_WIDTH, MAX_PATH_WIDTH / self._leaf_level)

    def marks(self) -> list[Row]:
        marks = []
        for level, demand_count in enumerate(self._tree.arrivals.tolist()):
            marks += self._vertex_marks(level, demand_count)
            if level < self._leaf_level:
                marks += self._edge_marks(level)
            if level < self._leaf_level - 1:
                marks += self._subtree_marks(level)
        for level in self._tree.open_levels.tolist():
            marks.append({"kind": "Facility of the optimum", **self._position(level)})
        return marks + self._prediction_marks()

    def _vertex_marks(self, level: int, demand_count: int) -> list[Row]:
        vertex = self._position(level)
        beside_vertex = self._position(level, right=LABEL_OFFSET, down=-5)
        return [
            {"kind": "Demands", **vertex},
            {"kind": "count", **beside_vertex, "text": f"{demand_count:,} demands"},
            {"kind": "level", "x": 0, "y": vertex["y"], "text": f"Level {level}"},
        ]

    def _edge_marks(self, level: int) -> list[Row]:
        """Draw the edges to a vertex's two children, and write their length."""
        vertex = self._position(level)
        length = self._tree.heights[level] - self._tree.heights[level + 1]
        middle_y = self._position(level + 0.5)["y"]
        return [
            _line("path", vertex, self._position(level + 1)),
            _line("branch", vertex, self._child_off_path(level)),
            {"kind": "length", "x": WIDTH, "y": middle_y, "text": f"Edge length {length:,.6g}"},
        ]

    def _subtree_marks(self, level: int) -> list[Row]:
        """Draw a triangle under the child that the path does not take."""

        def corner(offset: float) -> Row:
            right = offset - 1.5 * self._edge_width - BRANCH_WIDTH
            return self._position(level + 1.5, right=right)

        apex = self._child_off_path(level)
        left_corner = corner(-SUBTREE_HALF_WIDTH)
        right_corner = corner(SUBTREE_HALF_WIDTH)
        return [
            _line("branch", apex, left_corner),
            _line("branch", left_corner, right_corner),
            _line("branch", right_corner, apex),
        ]

    def _prediction_marks(self) -> list[Row]:
        heights = self._tree.predicted_heights
        marks = [
            {"kind": "Predictions", **self._position(self._level_at(height))}
            for height in np.unique(heights)
        ]
        first_level = self._level_at(heights[0])
        is_above_root = first_level < 0
        if is_above_root:
            marks.append(_line("branch", self._position(first_level), self._position(0)))
        # Near a vertex, the label moves down to keep clear of the vertex's count of demands.
        is_clear_of_vertices = is_above_root or 0.15 < first_level % 1 < 0.75
        down = 0 if is_clear_of_vertices else 9
        label = self._position(first_level, right=LABEL_OFFSET, down=down)
        marks.append({"kind": "guess", **label, "text": "first prediction"})
        return marks

    def _position(self, level: float, right: float = 0, down: float = 0) -> Row:
        """Return the `x` and `y` of the path at this level, moved by some pixels."""
        x = PATH_MIDDLE_X + self._edge_width * (level - self._leaf_level / 2)
        return {"x": x + right, "y": LEVEL_HEIGHT * level + down}

    def _child_off_path(self, level: int) -> Row:
        return self._position(level + 1, right=-self._edge_width - BRANCH_WIDTH)

    def _level_at(self, height: float) -> float:
        """Return the level, which may be fractional, that is this far from the leaf."""
        rising_heights = self._tree.heights[::-1]
        levels = np.arange(self._leaf_level, -1, -1)
        return float(np.interp(height, rising_heights, levels, right=LEVEL_ABOVE_ROOT))


def _line(kind: str, start: Row, end: Row) -> Row:
    return {"kind": kind, **start, "x2": end["x"], "y2": end["y"]}
