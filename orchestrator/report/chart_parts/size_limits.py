"""Cut a large sweep down to what a figure can show, and write the notes that say what was cut."""

import textwrap

import numpy as np
import polars as pl

from orchestrator.report.text.names_and_numbers import join_with_and, printable

MAX_FIGURES_OF_A_KIND = 8


def keep_first_groups(
    rows: pl.DataFrame, columns: list[str], *, limit: int, noun: str, notes: list[str]
) -> pl.DataFrame:
    """Group the rows by `columns`, and keep the rows of the first `limit` groups.

    Every algorithm gets one group before any gets a second. If groups are dropped, `notes` gets a
    sentence that calls them by the plural `noun`.
    """
    groups = rows.select(columns).unique().sort(columns)
    if len(groups) <= limit:
        return rows
    if "algorithm" in columns:
        index_within_algorithm = pl.int_range(pl.len()).over("algorithm")
        groups = groups.sort(index_within_algorithm, maintain_order=True)
    notes.append(f"Only {limit} of {len(groups):,} {noun} are drawn; summary.parquet has them all.")
    return rows.join(groups.head(limit), on=columns, how="semi", nulls_equal=True)


def keep_middle_alpha(rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Keep each predictor only at its alpha nearest 0.5. If rows are dropped, `notes` says so."""
    alpha = pl.col("alpha")
    nearest = alpha.sort_by((alpha - 0.5).abs(), alpha).first().over("predictor")
    kept = rows.filter(alpha.is_null() | (alpha == nearest))
    if len(kept) < len(rows):
        notes.append("Each predictor is drawn only at its α nearest 0.5.")
    return kept


def keep_random_sample(rows: pl.DataFrame, limit: int) -> pl.DataFrame:
    """Keep at most `limit` rows, in their order, and the same ones each time.

    They are chosen at random, since every k-th point of a grid would be just a few of its lines.
    """
    if len(rows) <= limit:
        return rows
    indices = np.random.default_rng(0).choice(len(rows), limit, replace=False)
    return rows[np.sort(indices)]


def missing_figures_notes(names: list[str], index: int, noun: str) -> list[str]:
    """Say which of `names` get no figure, because only the first `MAX_FIGURES_OF_A_KIND` do.

    `index` is that of the figure being drawn. Only the first and the last figure have the note.
    """
    dropped = names[MAX_FIGURES_OF_A_KIND:]
    if not dropped or index not in (0, MAX_FIGURES_OF_A_KIND - 1):
        return []
    dropped_names = textwrap.shorten(join_with_and(dropped), width=200)
    note = (
        f"Only {MAX_FIGURES_OF_A_KIND} of {len(names):,} {noun} get a figure like this; "
        f"{dropped_names} did not."
    )
    return [printable(note)]
