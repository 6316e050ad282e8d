"""Axes, and the columns that put an estimate on one."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.text.formatting import estimate, printable

RATIOS = {"y": pl.col("ratio"), "low": pl.col("ratio_low"), "high": pl.col("ratio_high")}
ESTIMATE = alt.Tooltip("estimate:N", title="ratio")
MOST_TICKS = 6
LABEL = "!datum.value ? '0' : abs(datum.value) < 1e-3 ? format(datum.value, '.6~e') : datum.label"
"""A tiny tick gets an exponent in place of its zeros."""


def is_wide(values: pl.Series) -> bool:
    """Whether they need a logarithmic scale."""
    return 0 < 6 * min(values) < max(values)


def axis(
    title: str, rows: pl.DataFrame, field: str, is_log: bool, is_shared: bool = False
) -> dict[str, Any]:
    """A position channel's settings. A shared axis spans all `rows` in every panel."""
    values, panels = rows[field], [part[field] for part in rows.partition_by("panel")]
    has_all = all(part.n_unique() == values.n_unique() for part in panels)
    has_room = is_shared or all(max(part) > 3 * min(part) for part in panels)
    kind: dict[str, Any] = {"type": "log"} if is_log else {"zero": False}
    scale = alt.Scale(nice=False, padding=8, **kind)
    # Left to itself, Vega rounds the label of an axis that has a single value.
    ticks: dict[str, Any] = {"tickCount": 5, "format": ",.7~g", "labelExpr": LABEL}
    if is_shared:
        scale.domain = [min(values), max(values)]
    if is_shared and has_all and 2 < values.n_unique() <= MOST_TICKS:
        ticks["values"] = sorted(values.unique())
    elif is_log and has_room and max(values) < 1000 * min(values):
        steps = [1, 1.5, 2, 3, 5, 7] if max(values) < 30 * min(values) else [1, 2, 5]
        near = (float(f"{step}e{power}") for power in range(-12, 13) for step in steps)
        ticks["values"] = [t for t in near if min(values) / 10 <= t <= max(values) * 10]
    if "values" in ticks:
        del ticks["tickCount"]
    title = printable(title) + (" (log scale)" if is_log else "")
    return {"title": title, "scale": scale, "axis": alt.Axis(**ticks)}


def with_estimates(rows: pl.DataFrame, is_log: bool) -> pl.DataFrame:
    """Write out each estimate, and keep intervals from running off a logarithmic scale."""
    written = [estimate(*row) for row in rows.select("y", "low", "high").iter_rows()]
    low = pl.col("low").clip(pl.col("y") / 10) if is_log else pl.col("low")
    return rows.with_columns(low=low, estimate=pl.Series(written))
