"""Give a trace and its rivals the labels and lines that the figure and the replay both use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from orchestrator.report.chart_parts.palette import DARK_GREY, algorithm_colours
from orchestrator.report.text.names_and_numbers import join_with_and, printable
from orchestrator.report.trace.trace_view import TraceView


class Line(NamedTuple):
    label: str
    colour: str
    dash: list[float]
    """The lengths of a dash, a space, a dash, and so on."""

    width: float


SOLID: list[float] = [1, 0]
OFFLINE_LINE = Line("Offline solution", "#bbbbbb", SOLID, width=4)
BOUND_LINE = Line("Lower bound on the optimum", DARK_GREY, SOLID, width=0.7)
TRACE_LINE_WIDTH = 1.7
_FIRST_DASHES: list[list[float]] = [SOLID, [6, 3], [1.7, 3], [14, 4]]


def trace_lines(traces: Sequence[TraceView]) -> list[Line]:
    """Give each trace its algorithm's colour, and a label and a dash pattern of its own."""
    colours = algorithm_colours(pl.Series([trace.algorithm for trace in traces]))
    return [
        Line(label, colours[trace.algorithm], _dash(index), TRACE_LINE_WIDTH)
        for index, (trace, label) in enumerate(zip(traces, _labels(traces), strict=True))
    ]


def trace_warnings(traces: Sequence[TraceView]) -> list[str]:
    """Return the traces' caveats, and say if the first one's optimum is not that of the others.

    Within a scenario, the seed may still choose the order of the requests, or the instance itself.
    """
    labels = _labels(traces)
    offline_costs = [trace.requests["offline_cost"].to_numpy() for trace in traces]
    differing = [
        label
        for label, costs in zip(labels, offline_costs, strict=True)
        if not np.array_equal(costs, offline_costs[0])
    ]
    warnings = []
    if differing:
        warnings.append(
            f"The offline solution and the bound are those of {labels[0]}. The requests or their "
            f"order differ for {join_with_and(differing)}."
        )
    caveats = dict.fromkeys(caveat for trace in traces for caveat in trace.caveats)
    return warnings + [printable(caveat) for caveat in caveats]


def trace_subject(traces: Sequence[TraceView]) -> str:
    """Name the scenario, and also the seed unless the labels have it."""
    if _seeds_differ(traces):
        return printable(traces[0].scenario)
    return printable(f"{traces[0].scenario}, seed {traces[0].seed}")


def _seeds_differ(traces: Sequence[TraceView]) -> bool:
    return len({trace.seed for trace in traces}) > 1


def _labels(traces: Sequence[TraceView]) -> list[str]:
    """Label each trace. Two versions of a plugin may have one name, so repeats are numbered."""
    labels: list[str] = []
    for trace in traces:
        name = printable(trace.contender)
        if _seeds_differ(traces):
            name += f", seed {trace.seed}"
        label = name
        repeat = 1
        while label in [*labels, OFFLINE_LINE.label, BOUND_LINE.label]:
            repeat += 1
            label = f"{name} ({repeat})"
        labels.append(label)
    return labels


def _dash(index: int) -> list[float]:
    """Return one of the first patterns, and after those a dash with ever more dots."""
    if index < len(_FIRST_DASHES):
        return _FIRST_DASHES[index]
    dot_count = index - len(_FIRST_DASHES) + 1
    return [8, 3] + [1.7, 3] * dot_count
