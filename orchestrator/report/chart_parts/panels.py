"""Split a figure into a panel for each setting, and keep it to a size that can be read."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.style import inline
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import warnings
from orchestrator.report.text.formatting import listed, printable

MOST_PANELS = 24
MOST_COLUMNS = 4
MOST_OF_A_KIND = 8
_COMMA = re.compile(r", (?![^(]*\))")


def first_of(
    rows: pl.DataFrame, keys: list[str], most: int, what: str, notes: list[str]
) -> pl.DataFrame:
    """The rows of the first `most` values of `keys`. If there were more, `notes` says so.

    Every algorithm has its turn before any has a second.
    """
    values = rows.select(keys).unique().sort(keys)
    if len(values) <= most:
        return rows
    if "algorithm" in keys:
        values = values.sort(pl.int_range(pl.len()).over("algorithm"), maintain_order=True)
    notes.append(f"Only {most} of {len(values):,} {what} are drawn; summary.parquet has them all.")
    return matching(rows, values.head(most), keys)


def beyond_the_last(names: list[str], place: int, what: str) -> list[str]:
    """A note on those of `names` that get no figure, for the first and the last that do."""
    if place not in (0, MOST_OF_A_KIND - 1) or not (dropped := names[MOST_OF_A_KIND:]):
        return []
    said = f"Only {MOST_OF_A_KIND} of {len(names):,} {what} get a figure like this"
    return [printable(f"{said}; {textwrap.shorten(listed(dropped), 200)} did not.")]


def matching(rows: pl.DataFrame, others: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    return rows.join(others.select(keys), on=keys, how="semi", nulls_equal=True)


def middle_alpha(rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Each predictor at its alpha nearest 0.5."""
    alpha = pl.col("alpha")
    nearest = alpha.sort_by((alpha - 0.5).abs(), alpha).first().over("predictor")
    kept = rows.filter(alpha.is_null() | (alpha == nearest))
    if len(kept) < len(rows):
        notes.append("Each predictor is drawn only at its α nearest 0.5.")
    return kept


def heading(place: int, *lines: str, letters: int = 38) -> str:
    """A panel's key: its place, which orders it and is not shown, and then its heading."""
    wrapped = (part for line in lines for part in textwrap.wrap(line, letters))
    return "\n".join([f"{place:03}", *wrapped])


def level(headings: Iterable[str], is_narrow: bool = False) -> dict[str, str]:
    """Headings with as many lines each, or else their panels would not line up."""
    lines = {h: (_COMMA.sub("\n", h) if is_narrow else h).split("\n") for h in headings}
    kept = {key: [line for line in parts if line.strip()] for key, parts in lines.items()}
    most = max(map(len, kept.values()))
    return {
        key: "\n".join([*parts, *["\N{NO-BREAK SPACE}"] * (most - len(parts))])
        for key, parts in kept.items()
    }


def facet(layers: list[Any], rows: pl.DataFrame, columns: int, width: float, height: float) -> Any:
    """A panel for each value of the column `panel`, which `heading` made."""
    header = alt.Header(labelExpr="slice(split(datum.value, '\\n'), 1)", labelLineHeight=14)
    return alt.FacetChart(
        data=inline(rows.with_columns(pl.col("panel").replace(level(rows["panel"].unique())))),
        facet=alt.Facet("panel:N", title=None, header=header),
        spec=alt.LayerChart(layer=layers, width=width, height=height),
        columns=columns,
    )


class Panels:
    """A panel for each value of `keys`, in a row for each protocol and order if they fit."""

    def __init__(self, results: SweepView, rows: pl.DataFrame, keys: list[str]) -> None:
        self.notes: list[str] = []
        self._keys = keys
        shown = first_of(rows.select(keys).unique(), keys, MOST_PANELS, "panels", self.notes)
        down = [key for key in ("protocol", "order") if key in keys and len(shown) > 2]
        shown = shown.sort(*down, *(key for key in keys if key not in down))
        across = max(shown.group_by(down).len()["len"]) if down else len(shown)
        self.columns = across if across <= MOST_COLUMNS else 3 if across % 3 == 0 else MOST_COLUMNS
        labels = map(results.setting_label, shown.iter_rows(named=True))
        headings = [heading(i, name, ", ".join(rest)) for i, (name, *rest) in enumerate(labels)]
        self._shown = shown.with_columns(panel=pl.Series(headings))
        self.notes += warnings(results, shown["dataset"])

    def place(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The rows that belong in a panel, with its key."""
        return rows.join(self._shown, on=self._keys, nulls_equal=True)
