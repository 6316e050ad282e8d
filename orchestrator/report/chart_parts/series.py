"""Give each series of a figure a name, a colour, a marker and a dash of its own."""

from collections import Counter
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.palette import DASHED_LINE, PALETTE, SHAPES, colours
from orchestrator.report.chart_parts.style import legend
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.formatting import ALGORITHMS

MOST_SERIES = 10
DASHES = [[1, 0], [5, 2], [1.5, 2], [7, 2, 1.5, 2]]
BASELINE_DASH = [6, 4]


def algorithm_rank() -> pl.Expr:
    ranks = {name: rank for rank, name in enumerate(ALGORITHMS)}
    return pl.col("algorithm").replace_strict(ranks, default=len(ranks), return_dtype=pl.Int64)


def most_series(rows: pl.DataFrame) -> int:
    """Enough for one of each algorithm, as far as the markers go."""
    return min(max(MOST_SERIES, rows["algorithm"].n_unique()), len(SHAPES))


class Series:
    """A series for each value of `keys`. Variants of an algorithm get tints of its colour."""

    def __init__(self, results: SweepView, rows: pl.DataFrame, keys: list[str], flat: bool) -> None:
        """With `flat`, Meyerson's algorithm is a level line without markers."""
        self._keys = keys
        shown = rows.select(keys).unique().sort(algorithm_rank(), *keys)
        entries = shown.to_dicts()
        predictors = {results.predictor_label(e) for e in entries if e["predictor"]}
        self.notes = [f"Predictions come from the {p}." for p in predictors if len(predictors) == 1]
        label = results.algorithm_label if self.notes else results.cell_label
        self._labels = [label(entry) for entry in entries]
        self._shown = shown.with_columns(series=pl.Series(self._labels))

        palette, names = colours(results.summary["algorithm"]), shown["algorithm"].to_list()
        own = {name: PALETTE[name][1] for name in names if name in PALETTE}
        if flat and "meyerson" in own:
            own["meyerson"] = DASHED_LINE
        spare = iter(shape for shape in SHAPES if shape not in own.values())
        counts, self._looks = Counter(names), []
        for place, name in enumerate(names):
            variant = names[:place].count(name)
            shape = own[name] if name in own and not variant else next(spare)
            dash = BASELINE_DASH if shape == DASHED_LINE else DASHES[variant % len(DASHES)]
            self._looks.append((_tint(palette[name], 0.55 * variant / counts[name]), shape, dash))

    def name(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(self._shown, on=self._keys, nulls_equal=True)

    def encodings(self, width: float) -> tuple[Any, Any, Any]:
        """Colour, marker and dash."""
        scales = [
            alt.Scale(domain=self._labels, range=list(r)) for r in zip(*self._looks, strict=True)
        ]
        key = legend(self._labels, width)
        return (
            alt.Color("series:N", scale=scales[0], legend=key),
            alt.Shape("series:N", scale=scales[1], legend=key),
            alt.StrokeDash("series:N", scale=scales[2], legend=key),
        )


def _tint(colour: str, share: float) -> str:
    return "#" + bytes(round(c + (255 - c) * share) for c in bytes.fromhex(colour[1:])).hex()
