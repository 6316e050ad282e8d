"""Draw an instance: its tree as an outline, and beside each node the demands that come there."""

from typing import Any

import altair as alt

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.finding import Finding
from algorithms.adversary.pattern import Pattern
from orchestrator.report.chart_parts.palette import BLACK, BLUE, DARK_GREY, LIGHT_GREY, VERMILION
from orchestrator.report.chart_parts.style import finish_chart, inline_data
from orchestrator.report.worst.description import (
    NODE_NAMES,
    describe_costs,
    format_amount,
    heading,
)

# Sizes and positions are in pixels.
ROW_HEIGHT = 36
LEVEL_WIDTH = 84
PHASE_WIDTH = 76
NODE_RADIUS = 11
LABEL_WIDTH = 130

Mark = dict[str, Any]


def draw_instance(algorithm: str, challenge: Challenge, finding: Finding) -> alt.TopLevelMixin:
    pattern = finding.pattern
    node_xs = _node_xs(pattern)
    tree_width = max(node_xs) + LABEL_WIDTH
    phase_xs = [tree_width + (i + 0.5) * PHASE_WIDTH for i in range(len(pattern.phases))]
    width = tree_width + len(phase_xs) * PHASE_WIDTH
    height = _row_y(len(pattern.nodes)) + (10 if finding.phase_costs else -10)

    guides = [
        {"x": x, "x2": width, "y": _row_y(node), "y2": _row_y(node)}
        for node, x in enumerate(node_xs)
    ]
    nodes = [
        {
            "x": x,
            "y": _row_y(node),
            "text": NODE_NAMES[node],
            "fill": VERMILION if finding.optimum.open_copies[node] else "white",
            "ink": "white" if finding.optimum.open_copies[node] else BLACK,
        }
        for node, x in enumerate(node_xs)
    ]
    phases: list[Mark] = [
        {"x": x, "y": _row_y(phase.node), "text": _phase_label(challenge, pattern, index)}
        for index, (x, phase) in enumerate(zip(phase_xs, pattern.phases, strict=True))
    ]
    boxes = [
        {"x": mark["x"] - 35, "x2": mark["x"] + 35, "y": mark["y"] - 15, "y2": mark["y"] + 15}
        for mark in phases
    ]
    chart = alt.layer(
        _layer(guides).mark_rule(color=LIGHT_GREY),
        _layer(_edges(pattern, node_xs)).mark_rule(color=BLACK),
        _layer(nodes)
        .mark_point(size=(2 * NODE_RADIUS) ** 2, stroke=BLACK, strokeWidth=1, opacity=1)
        .encode(alt.Fill("fill:N", scale=None)),
        _layer(nodes).mark_text(fontWeight="bold").encode(alt.Color("ink:N", scale=None)),
        _layer(boxes).mark_rect(color=BLUE, cornerRadius=4),
        _layer(phases).mark_text(color="white", lineBreak="\n", dy=_text_shift(phases)),
        _layer(_side_labels(challenge, finding, node_xs, tree_width)).mark_text(
            align="left", color=DARK_GREY
        ),
        _layer(_cost_labels(finding, phase_xs)).mark_text(),
    ).properties(width=width, height=height)
    return finish_chart(
        chart,
        title=heading(algorithm, challenge, finding),
        notes=[*describe_costs(finding), *_notes(challenge, pattern)],
        width=width,
        min_scale=1,
    )


def _layer(marks: list[Mark]) -> Any:
    """Return a chart that puts each mark at its own pixels."""
    fields = marks[0].keys() if marks else {"x", "y"}
    channels: dict[str, Any] = {
        "x": alt.X("x:Q", scale=None, axis=None),
        "y": alt.Y("y:Q", scale=None, axis=None),
        "x2": alt.X2("x2:Q"),
        "y2": alt.Y2("y2:Q"),
        "text": alt.Text("text:N"),
    }
    used = {name: channel for name, channel in channels.items() if name in fields}
    return alt.Chart(inline_data(marks)).encode(**used)


def _row_y(row: int) -> float:
    return (row + 1) * ROW_HEIGHT


def _node_xs(pattern: Pattern) -> list[float]:
    xs: list[float] = [NODE_RADIUS + 1]
    for node in pattern.nodes[1:]:
        xs.append(xs[node.parent] + LEVEL_WIDTH)
    return xs


def _edges(pattern: Pattern, node_xs: list[float]) -> list[Mark]:
    """Return each edge as a line down from the parent, and a line across to the child."""
    lines = []
    for index, node in enumerate(pattern.nodes[1:], start=1):
        x = node_xs[node.parent]
        y = _row_y(index)
        lines.append({"x": x, "x2": x, "y": _row_y(node.parent), "y2": y})
        lines.append({"x": x, "x2": node_xs[index], "y": y, "y2": y})
    return lines


def _phase_label(challenge: Challenge, pattern: Pattern, index: int) -> str:
    phase = pattern.phases[index]
    label = f"{phase.repeats:,}"
    if pattern.total_copies[phase.node] > 1:
        label += " each"
    if challenge.may_mispredict:
        predicted = "center" if phase.prediction is None else NODE_NAMES[phase.prediction]
        label += f"\n\N{RIGHTWARDS ARROW} {predicted}"
    return label


def _text_shift(phases: list[Mark]) -> int:
    """Labels of two lines start higher, so that they stay in the middle of their box."""
    return -6 if "\n" in phases[0]["text"] else 0


def _side_labels(
    challenge: Challenge, finding: Finding, node_xs: list[float], tree_width: float
) -> list[Mark]:
    order = "in random order" if challenge.is_shuffled else "in order"
    labels: list[Mark] = [
        {"x": 0, "y": 6, "text": "Tree"},
        {"x": tree_width + 3, "y": 6, "text": f"Demands, {order}"},
    ]
    for index, node in enumerate(finding.pattern.nodes[1:], start=1):
        y = _row_y(index) - 8
        labels.append({"x": node_xs[node.parent] + 6, "y": y, "text": f"{node.length:g}"})
        if node.copies > 1:
            x = node_xs[index] + NODE_RADIUS + 5
            labels.append({"x": x, "y": y, "text": f"{node.copies:,} copies"})
    if finding.phase_costs:
        y = _row_y(len(node_xs))
        labels.append({"x": tree_width - 105, "y": y, "text": "The algorithm pays"})
    return labels


def _cost_labels(finding: Finding, phase_xs: list[float]) -> list[Mark]:
    y = _row_y(len(finding.pattern.nodes))
    return [
        {"x": x, "y": y, "text": format_amount(cost)}
        for x, cost in zip(phase_xs, finding.phase_costs, strict=False)
    ]


def _notes(challenge: Challenge, pattern: Pattern) -> list[str]:
    notes = ["A facility costs 1 at any node, and the optimum's centers are filled."]
    notes.append("Edges show their lengths, and are not to scale.")
    if pattern.tree_size > len(pattern.nodes):
        notes.append("A copy of a node includes all that hangs from it.")
    if challenge.may_mispredict:
        notes.append("An arrow points to the prediction.")
    return notes
