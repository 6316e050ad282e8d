"""Draw the worst ratios found: against n, against the error, and as consistency and robustness."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.axes import axis_options, needs_log_scale
from orchestrator.report.chart_parts.maps import Y_AXIS_WIDTH
from orchestrator.report.chart_parts.palette import GREY, SHAPES, algorithm_colours
from orchestrator.report.chart_parts.series import choose_styles
from orchestrator.report.chart_parts.style import (
    PANEL_SPACING,
    finish_chart,
    inline_data,
    make_legend,
)
from orchestrator.report.text.names_and_numbers import ALGORITHM_NAMES, printable
from orchestrator.report.worst.description import predictions_label

PANEL_SIZE = 300
MAX_PANELS_PER_ROW = 3
RATIO_TITLE = "Worst ratio found"
LOWER_BOUND_NOTE = "A search bounds the competitive ratio only from below."


def draw_ratio_figures(table: pl.DataFrame) -> dict[str, alt.TopLevelMixin]:
    """Return, by name, each figure for which the rows of `worst.parquet` have enough settings."""
    variants = table["variant"].unique(maintain_order=True)[: len(SHAPES)]
    is_perfect = pl.col("predictions") == "perfect"
    rows = (
        table.filter(pl.col("variant").is_in(variants.to_list()))
        .with_columns(cap=pl.when(is_perfect).then(0.0).otherwise("error"))
        .unique(["variant", "requests", "order", "cap"], keep="first", maintain_order=True)
        .sort("requests", "order", "cap", nulls_last=True, maintain_order=True)
        .drop("description", "spec")
    )
    rows = rows.with_columns(series=pl.Series(_series_labels(rows)))
    notes = [LOWER_BOUND_NOTE]
    if (rows["ratio_low"] < rows["ratio_high"]).any():
        notes.append("Bars are 95% confidence intervals on fresh seeds.")
    if len(variants) < table["variant"].n_unique():
        notes.append(f"Only the first {len(variants)} algorithms are shown.")

    figures = {}
    if rows["requests"].n_unique() > 1:
        figures["by-requests"] = _draw_by_requests(rows, notes)
    if (rows["cap"] > 0).any() and rows["cap"].n_unique() > 1:
        figures["by-error"] = _draw_by_error(rows, notes)
    pairs = rows.filter(pl.col("cap") == 0).join(
        rows.filter(pl.col("cap").is_null()),
        on=["variant", "requests", "order"],
        suffix="_any",
        maintain_order="left",
    )
    if len(pairs):
        figures["consistency-robustness"] = _draw_trade_off(pairs, notes)
    return figures


def _draw_by_requests(rows: pl.DataFrame, notes: list[str]) -> alt.TopLevelMixin:
    rows = _with_panels(rows, ["cap", "order"])
    x = alt.X(
        "requests:Q",
        title="Requests (log scale)",
        scale=alt.Scale(type="log", nice=False, padding=16),
        axis=alt.Axis(values=rows["requests"].unique().sort().to_list(), format=",d"),
    )
    title = "Worst ratio found, by the number of requests"
    return _finish(_curves(rows, x), rows, title=title, notes=notes)


def _draw_by_error(rows: pl.DataFrame, notes: list[str]) -> alt.TopLevelMixin:
    labels = ["no cap" if cap is None else f"{cap:g}" for cap in rows["cap"]]
    rows = _with_panels(rows.with_columns(cap_label=pl.Series(labels)), ["requests", "order"])
    ticks = rows.sort("cap", nulls_last=True)["cap_label"].unique(maintain_order=True)
    x = alt.X(
        "cap_label:O",
        title="Cap on total prediction error / OPT (not to scale)",
        scale=alt.Scale(type="point", domain=ticks.to_list(), padding=0.2),
        axis=alt.Axis(labelAngle=0, grid=True),
    )
    title = "Worst ratio found, by the prediction error"
    return _finish(_curves(rows, x), rows, title=title, notes=notes)


def _draw_trade_off(pairs: pl.DataFrame, notes: list[str]) -> alt.TopLevelMixin:
    pairs = _with_panels(pairs, ["requests", "order"])
    x_title = "Consistency: worst found, perfect predictions"
    x = alt.X("ratio:Q", **_ratio_axis(x_title, pairs, "ratio"))
    y = alt.Y(
        "ratio_any:Q", **_ratio_axis("Robustness: worst found, any predictions", pairs, "ratio_any")
    )
    colour, shape, _ = _series_channels(pairs)
    bars = alt.Chart().mark_rule(color=GREY)
    layers = [
        bars.encode(alt.X("ratio_low:Q"), alt.X2("ratio_high:Q"), y),
        bars.encode(x, alt.Y("ratio_low_any:Q"), alt.Y2("ratio_high_any:Q")),
        alt.Chart().mark_point(filled=True, opacity=1, size=90).encode(x, y, colour, shape),
    ]
    title = "Worst ratio found: consistency against robustness"
    return _finish(layers, pairs, title=title, notes=["Lower and further left is better.", *notes])


def _curves(rows: pl.DataFrame, x: alt.X) -> list[Any]:
    y = alt.Y("ratio:Q", **_ratio_axis(RATIO_TITLE, rows, "ratio"))
    colour, shape, dash = _series_channels(rows)
    return [
        alt.Chart().mark_line(strokeWidth=1.5).encode(x, y, colour, dash),
        alt.Chart().mark_rule().encode(x, alt.Y("ratio_low:Q"), alt.Y2("ratio_high:Q"), colour),
        alt.Chart().mark_point(filled=True, opacity=1, size=60).encode(x, y, colour, shape),
    ]


def _ratio_axis(title: str, rows: pl.DataFrame, column: str) -> dict[str, Any]:
    return axis_options(title, rows, column, is_log=needs_log_scale(rows[column]))


def _series_labels(rows: pl.DataFrame) -> list[str]:
    """Name each row's variant, with the algorithm's name as readers know it."""
    return [
        printable(ALGORITHM_NAMES.get(algorithm, algorithm) + variant.removeprefix(algorithm))
        for algorithm, variant in rows.select("algorithm", "variant").rows()
    ]


def _series_channels(rows: pl.DataFrame) -> tuple[alt.Color, alt.Shape, alt.StrokeDash]:
    series = rows.unique("series", keep="first", maintain_order=True)
    labels = series["series"].to_list()
    colours = algorithm_colours(series["algorithm"])
    styles = choose_styles(series["algorithm"].to_list(), colours, meyerson_is_flat=False)
    legend = make_legend(labels, _width(rows))

    def by_series(values: list[Any]) -> dict[str, Any]:
        return {"scale": alt.Scale(domain=labels, range=values), "legend": legend}

    return (
        alt.Color("series:N", **by_series([style.colour for style in styles])),
        alt.Shape("series:N", **by_series([style.shape for style in styles])),
        alt.StrokeDash("series:N", **by_series([style.dash for style in styles])),
    )


def _with_panels(rows: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    """Add the column `panel`, which words the values of these columns."""

    def label(column: str, value: Any) -> str:
        if column == "cap":
            return predictions_label(value)
        return f"n = {value:,}" if column == "requests" else f"{value} order"

    panels = [
        ", ".join(label(column, value) for column, value in row.items())
        for row in rows.select(columns).to_dicts()
    ]
    return rows.with_columns(panel=pl.Series(panels))


def _panels_per_row(rows: pl.DataFrame) -> int:
    count = rows["panel"].n_unique()
    return 2 if count == 4 else min(count, MAX_PANELS_PER_ROW)


def _width(rows: pl.DataFrame) -> int:
    return _panels_per_row(rows) * (PANEL_SIZE + PANEL_SPACING + Y_AXIS_WIDTH)


def _finish(
    layers: list[Any], rows: pl.DataFrame, *, title: str, notes: list[str]
) -> alt.TopLevelMixin:
    panels = rows["panel"].unique(maintain_order=True).to_list()
    chart = (
        alt.layer(*layers, data=inline_data(rows))
        .properties(width=PANEL_SIZE, height=PANEL_SIZE)
        .facet(alt.Facet("panel:N", title=None, sort=panels), columns=_panels_per_row(rows))
        .resolve_axis(x="independent", y="independent")
    )
    return finish_chart(chart, title=title, notes=notes, width=_width(rows))
