"""Give each series of a figure a label, a colour, a shape and a dash pattern."""

from collections import Counter
from typing import Any, NamedTuple

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.palette import (
    ALGORITHM_MARKERS,
    DASHED_LINE,
    SHAPES,
    algorithm_colours,
)
from orchestrator.report.chart_parts.style import make_legend
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.names_and_numbers import ALGORITHM_NAMES

MAX_SERIES = 10
MAX_TINT = 0.55

# A dash pattern lists the lengths of a dash, a space, a dash, and so on.
VARIANT_DASHES: list[list[float]] = [[1, 0], [5, 2], [1.5, 2], [7, 2, 1.5, 2]]
BASELINE_DASH: list[float] = [6, 4]


class SeriesStyle(NamedTuple):
    colour: str
    shape: str
    dash: list[float]


class SeriesChannels(NamedTuple):
    """The Altair channels that draw each series in its style, under one legend."""

    colour: Any
    shape: Any
    dash: Any


def algorithm_order() -> pl.Expr:
    """Return an expression that sorts rows by their algorithm's position in a legend."""
    indices = {name: index for index, name in enumerate(ALGORITHM_NAMES)}
    return pl.col("algorithm").replace_strict(indices, default=len(indices), return_dtype=pl.Int64)


def series_limit(rows: pl.DataFrame) -> int:
    """Allow `MAX_SERIES`, or one series for each algorithm as long as there are shapes left."""
    wanted = max(MAX_SERIES, rows["algorithm"].n_unique())
    return min(wanted, len(SHAPES))


class ChartSeries:
    """The series of one figure: one for each combination of the values of `columns` in `rows`.

    If the series have only one predictor between them, `notes` names it and the labels do not.
    With `meyerson_is_flat`, Meyerson's algorithm is a horizontal dashed line without markers.
    """

    def __init__(
        self, view: SweepView, rows: pl.DataFrame, columns: list[str], *, meyerson_is_flat: bool
    ) -> None:
        self._columns = columns
        series = rows.select(columns).unique().sort(algorithm_order(), *columns)
        contenders = series.to_dicts()

        predictors = {view.predictor_label(row) for row in contenders if row["predictor"]}
        if len(predictors) == 1:
            self.notes = [f"Predictions come from the {predictors.pop()}."]
            self._labels = [view.algorithm_label(row) for row in contenders]
        else:
            self.notes = []
            self._labels = [view.contender_label(row) for row in contenders]
        self._series = series.with_columns(series=pl.Series(self._labels))

        colours = algorithm_colours(view.summary["algorithm"])
        self._styles = choose_styles(series["algorithm"].to_list(), colours, meyerson_is_flat)

    def assign(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Add the column `series`, which has the label of each row's series."""
        return rows.join(self._series, on=self._columns, nulls_equal=True)

    def channels(self, legend_width: float) -> SeriesChannels:
        colours = alt.Scale(domain=self._labels, range=[style.colour for style in self._styles])
        shapes = alt.Scale(domain=self._labels, range=[style.shape for style in self._styles])
        dashes = alt.Scale(domain=self._labels, range=[style.dash for style in self._styles])
        legend = make_legend(self._labels, legend_width)
        return SeriesChannels(
            colour=alt.Color("series:N", scale=colours, legend=legend),
            shape=alt.Shape("series:N", scale=shapes, legend=legend),
            dash=alt.StrokeDash("series:N", scale=dashes, legend=legend),
        )


def choose_styles(
    algorithms: list[str], colours: dict[str, str], meyerson_is_flat: bool
) -> list[SeriesStyle]:
    """Style each series, given the algorithm of each.

    An algorithm's first series has the algorithm's colour and shape. Its later series get paler
    tints of that colour, other dashes and spare shapes.
    """
    fixed_shapes = {
        name: ALGORITHM_MARKERS[name].shape for name in algorithms if name in ALGORITHM_MARKERS
    }
    if meyerson_is_flat and "meyerson" in fixed_shapes:
        fixed_shapes["meyerson"] = DASHED_LINE
    spare_shapes = (shape for shape in SHAPES if shape not in fixed_shapes.values())
    variant_counts = Counter(algorithms)

    styles = []
    for index, name in enumerate(algorithms):
        variant_index = algorithms[:index].count(name)
        if variant_index == 0 and name in fixed_shapes:
            shape = fixed_shapes[name]
        else:
            shape = next(spare_shapes)
        if shape == DASHED_LINE:
            dash = BASELINE_DASH
        else:
            dash = VARIANT_DASHES[variant_index % len(VARIANT_DASHES)]
        colour = _mix_with_white(colours[name], MAX_TINT * variant_index / variant_counts[name])
        styles.append(SeriesStyle(colour, shape, dash))
    return styles


def _mix_with_white(colour: str, white_share: float) -> str:
    rgb = bytes.fromhex(colour.removeprefix("#"))
    mixed = bytes(round(value + (255 - value) * white_share) for value in rgb)
    return f"#{mixed.hex()}"
