"""Split a figure into panels, usually one for each scenario, and give each panel a heading.

A row's panel is its value in the column `panel`. That value is text: its first line is the panel's
index, which orders the panels and is not shown, and its other lines are the heading.
"""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.size_limits import keep_first_groups
from orchestrator.report.chart_parts.style import inline_data
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import result_warnings

MAX_PANELS = 24
MAX_PANELS_PER_ROW = 4
MAX_HEADING_LINE_LENGTH = 38
_COMMA_OUTSIDE_BRACKETS = re.compile(r", (?![^(]*\))")


class Panels:
    """The panels of one figure: one for each combination of the values of `columns` in `rows`.

    Each protocol and order gets a row of panels to itself, if they fit. `notes` has what the
    caption must say about the panels and their data sets.
    """

    def __init__(self, view: SweepView, rows: pl.DataFrame, columns: list[str]) -> None:
        self.notes: list[str] = []
        self._columns = columns
        panels = keep_first_groups(
            rows.select(columns).unique(),
            columns,
            limit=MAX_PANELS,
            noun="panels",
            notes=self.notes,
        )

        varying_down = []
        if len(panels) > 2:
            varying_down = [column for column in ("protocol", "order") if column in columns]
        varying_across = [column for column in columns if column not in varying_down]
        panels = panels.sort(varying_down + varying_across)
        if varying_down:
            longest_row = max(panels.group_by(varying_down).len()["len"])
        else:
            longest_row = len(panels)
        self.per_row = _panels_per_row(longest_row)

        headings = []
        for index, panel in enumerate(panels.iter_rows(named=True)):
            dataset, *details = view.scenario_label_parts(panel)
            headings.append(panel_heading(index, dataset, ", ".join(details)))
        self._panels = panels.with_columns(panel=pl.Series(headings))
        self.notes += result_warnings(view, panels["dataset"])

    def assign(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Keep the rows that belong in a panel, and add the column `panel`."""
        return rows.join(self._panels, on=self._columns, nulls_equal=True)


def panel_heading(index: int, *lines: str) -> str:
    """Make a value for the column `panel`."""
    wrapped = [f"{index:03}"]
    for line in lines:
        wrapped += textwrap.wrap(line, MAX_HEADING_LINE_LENGTH)
    return "\n".join(wrapped)


def pad_headings(headings: Iterable[str], *, break_at_commas: bool = False) -> dict[str, str]:
    """Map each heading to one with as many lines as the longest, so that the panels line up."""
    lines_by_heading = {}
    for heading in headings:
        text = _COMMA_OUTSIDE_BRACKETS.sub("\n", heading) if break_at_commas else heading
        lines_by_heading[heading] = [line for line in text.split("\n") if line.strip()]
    line_count = max(map(len, lines_by_heading.values()))

    padded = {}
    for heading, lines in lines_by_heading.items():
        blank_lines = ["\N{NO-BREAK SPACE}"] * (line_count - len(lines))
        padded[heading] = "\n".join(lines + blank_lines)
    return padded


def panel_chart(
    layers: list[Any], rows: pl.DataFrame, *, per_row: int, width: float, height: float
) -> Any:
    """Draw the layers in each panel of `rows`. `width` and `height` are those of one panel."""
    padded = pad_headings(rows["panel"].unique())
    lines_after_index = "slice(split(datum.value, '\\n'), 1)"
    header = alt.Header(labelExpr=lines_after_index, labelLineHeight=14)
    return alt.FacetChart(
        data=inline_data(rows.with_columns(pl.col("panel").replace(padded))),
        facet=alt.Facet("panel:N", title=None, header=header),
        spec=alt.LayerChart(layer=layers, width=width, height=height),
        columns=per_row,
    )


def _panels_per_row(wanted: int) -> int:
    if wanted <= MAX_PANELS_PER_ROW:
        return wanted
    if wanted % 3 == 0:
        return 3
    return MAX_PANELS_PER_ROW
