"""Choose an axis's scale and ticks, and prepare the columns that draw an estimate on it."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.text.names_and_numbers import format_estimate, printable

RATIO_AS_Y = {"y": pl.col("ratio"), "low": pl.col("ratio_low"), "high": pl.col("ratio_high")}
"""The summary's ratio and its interval, under the names that `with_estimate_text` expects."""

ESTIMATE_TOOLTIP = alt.Tooltip("estimate:N", title="ratio")
MAX_TICKS_AT_VALUES = 6
TICK_LABEL = (
    "!datum.value ? '0' : abs(datum.value) < 1e-3 ? format(datum.value, '.6~e') : datum.label"
)
"""A Vega expression that gives a tiny tick an exponent instead of its leading zeros."""


def needs_log_scale(values: pl.Series) -> bool:
    return 0 < 6 * min(values) < max(values)


def axis_options(
    title: str, rows: pl.DataFrame, column: str, *, is_log: bool, is_shared: bool = False
) -> dict[str, Any]:
    """Return the keywords of `alt.X` or `alt.Y` for a column of `rows`, which also has `panel`.

    A shared axis spans all of the rows in every panel.
    """
    if is_log:
        scale = alt.Scale(nice=False, padding=8, type="log")
    else:
        scale = alt.Scale(nice=False, padding=8, zero=False)
    if is_shared:
        scale.domain = [min(rows[column]), max(rows[column])]

    # Without a format, Vega rounds the label of an axis that has a single value.
    axis = alt.Axis(format=",.7~g", labelExpr=TICK_LABEL)
    ticks = _choose_ticks(rows, column, is_log=is_log, is_shared=is_shared)
    if ticks is None:
        axis.tickCount = 5
    else:
        axis.values = ticks

    title = printable(title)
    if is_log:
        title += " (log scale)"
    return {"title": title, "scale": scale, "axis": axis}


def with_estimate_text(rows: pl.DataFrame, *, is_log: bool) -> pl.DataFrame:
    """Add the column `estimate`, which writes out `y`, `low` and `high` for a tooltip.

    On a logarithmic scale, also clip `low`, so that no interval runs off the axis.
    """
    estimates = rows.select("y", "low", "high").iter_rows()
    texts = [format_estimate(mean, low, high) for mean, low, high in estimates]
    rows = rows.with_columns(estimate=pl.Series(texts))
    if is_log:
        return rows.with_columns(pl.col("low").clip(lower_bound=pl.col("y") / 10))
    return rows


def _choose_ticks(
    rows: pl.DataFrame, column: str, *, is_log: bool, is_shared: bool
) -> list[float] | None:
    """Return the values that get a tick, or None to leave the choice to Vega."""
    values = rows[column]
    panels = [panel[column] for panel in rows.partition_by("panel")]

    value_count = values.n_unique()
    every_panel_has_every_value = all(panel.n_unique() == value_count for panel in panels)
    if is_shared and every_panel_has_every_value and 2 < value_count <= MAX_TICKS_AT_VALUES:
        return sorted(values.unique())

    every_panel_spans_ticks = is_shared or all(max(panel) > 3 * min(panel) for panel in panels)
    if is_log and every_panel_spans_ticks and max(values) < 1000 * min(values):
        return _log_ticks(min(values), max(values))
    return None


def _log_ticks(smallest: float, largest: float) -> list[float]:
    """Return round numbers from a tenth of `smallest` to ten times `largest`."""
    mantissas = [1, 1.5, 2, 3, 5, 7] if largest < 30 * smallest else [1, 2, 5]
    ticks = []
    for exponent in range(-12, 13):
        for mantissa in mantissas:
            tick = float(f"{mantissa}e{exponent}")
            if smallest / 10 <= tick <= largest * 10:
                ticks.append(tick)
    return ticks
