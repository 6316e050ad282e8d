"""Figure 2: the tree of the lower bound, with its demands and predictions."""

import altair as alt
import numpy as np

from algorithms.instances.generators.lower_bound_tree import Tree, build_tree
from orchestrator.report.chart_parts.palette import BLUE, INK, MUTED, VERMILION
from orchestrator.report.chart_parts.style import by_kind, finish, inline, only
from orchestrator.report.sweep_view import ON_TREE, Row, SweepView
from orchestrator.report.text.captions import warnings
from orchestrator.report.text.formatting import number

WIDTH, STEP, SWING = 580, 74, 56
FRAME = "M-1,-1h2v2h-2ZM-.85,-.85v1.7h1.7v-1.7Z"
KINDS = {
    "Demands": (VERMILION, "circle", 170),
    "Predictions": (BLUE, "diamond", 80),
    "Facility of the optimum": (INK, FRAME, 480),
}


def tree(results: SweepView) -> alt.TopLevelMixin | None:
    instances = results.summary.filter(ON_TREE).select("n", "tree_alpha", "tree_beta").unique()
    if instances.is_empty():
        return None
    # Under beta = 1 the predictions would hide behind the demands.
    n, alpha, beta = min(instances.rows(), key=lambda i: (abs(i[2] - 0.6), -i[0], i[1], i[2]))
    built = build_tree(n, alpha, beta)
    marks = _marks(built)
    top, bottom = min(m["y"] for m in marks) - 16, max(m["y"] for m in marks) + 16

    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, WIDTH], nice=False)),
        alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom, top], nice=False)),
    )

    layers = [
        only(base, "branch").mark_rule(color="#999999").encode(x2="x2:Q", y2="y2:Q"),
        only(base, "path").mark_rule(color=INK, strokeWidth=2).encode(x2="x2:Q", y2="y2:Q"),
        only(base, *KINDS)
        .mark_point(filled=True, opacity=1)
        .encode(*by_kind("kind", KINDS, WIDTH)),
        *(
            only(base, kind).mark_text(color=ink, align=align, fontSize=12).encode(text="text:N")
            for kind, ink, align in [
                ("level", MUTED, "left"),
                ("length", MUTED, "right"),
                ("count", VERMILION, "left"),
                ("guess", BLUE, "left"),
            ]
        ),
    ]
    chart = alt.LayerChart(data=inline(marks), layer=layers, width=WIDTH, height=bottom - top)
    notes = [
        f"The generated instance with n = {n:,}, α = {number(alpha)} and β = {number(beta)}:",
        f"edges shrink by m = {built.m} at each level,",
        f"f = {built.facility_cost:,.0f} and OPT = {built.optimum:,.0f}.",
        "Demands arrive level by level along one path; grey subtrees get none. A level's",
        "predictions are β times as far from the leaf as its demands, apart from the very first,",
        "which is α OPT from it. Levels are drawn evenly spaced.",
        *warnings(results, []),
    ]
    return finish(chart, "Figure 2. The lower-bound construction", notes, WIDTH, narrowest=1)


def _marks(tree: Tree) -> list[Row]:
    """In pixels from the top left. The path runs down to the right."""
    leaf = len(tree.heights) - 1
    swing = min(SWING, 220 / leaf)

    def at(level: float, right: float = 0, down: float = 0) -> Row:
        return {"x": 250 + swing * (level - leaf / 2) + right, "y": STEP * level + down}

    def line(kind: str, start: Row, end: Row) -> Row:
        return {"kind": kind, **start, "x2": end["x"], "y2": end["y"]}

    def level_of(height: float) -> float:
        return float(np.interp(height, tree.heights[::-1], np.arange(leaf, -1, -1), right=-0.7))

    marks = []
    for level, count in enumerate(tree.arrivals.tolist()):
        marks += [
            {"kind": "Demands", **at(level)},
            {"kind": "count", **at(level, 18, -5), "text": f"{count:,} demands"},
            {"kind": "level", **at(level), "x": 0, "text": f"Level {level}"},
        ]
        if level < leaf:
            length = tree.heights[level] - tree.heights[level + 1]
            other = at(level + 1, -swing - 44)
            marks += [
                line("path", at(level), at(level + 1)),
                line("branch", at(level), other),
                {
                    "kind": "length",
                    **at(level + 0.5),
                    "x": WIDTH,
                    "text": f"Edge length {length:,.6g}",
                },
            ]
        if level < leaf - 1:
            left, right = (at(level + 1.5, side - 1.5 * swing - 44) for side in (-15, 15))
            marks += [
                line("branch", *ends) for ends in [(other, left), (left, right), (right, other)]
            ]
    marks += [
        {"kind": "Facility of the optimum", **at(level)} for level in tree.open_levels.tolist()
    ]
    marks += [{"kind": "Predictions", **at(level_of(h))} for h in np.unique(tree.predicted_heights)]
    first = level_of(tree.predicted_heights[0])
    if first < 0:
        marks.append(line("branch", at(first), at(0)))
    above = first < 0 or 0.15 < first % 1 < 0.75
    marks.append({"kind": "guess", **at(first, 18, 0 if above else 9), "text": "first prediction"})
    return marks
