"""Leaderboards: contenders by settings, in order of their mean."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.sweep_view import ON_TREE, Row
from orchestrator.report.text.formatting import seeds_note

MOST_LINES = 24
MEAN = -1
"""The place of the mean over a board's settings."""

GROUPS = {True: "Seeing only the past", False: "Seeing the optimum or the future"}


class Line(NamedTuple):
    """A contender, with its standing in each setting and in their mean, or None if it has none."""

    contender: Row
    is_honest: bool
    has_rivals: bool
    scores: list[Row | None]
    mean: Row | None


@dataclass(frozen=True)
class Board:
    settings: pl.DataFrame
    shared: list[str]
    """The parts of a label that all of the settings have."""

    headings: list[list[str]]
    """The rest of each setting's label."""

    lines: list[Line]
    notes: list[str]


def boards(contest: Ranking, full: bool = False) -> Iterator[Board]:
    """One for the data sets that have the same predictors. `full` gives each setting its own."""
    if full:
        return (_board(contest, one, cut=False) for one in contest.settings.iter_slices(1))
    predictors = pl.col("predictor").unique().sort()
    offered = contest.results.summary.group_by("dataset").agg(predictors=predictors)
    settings = contest.settings.join(offered, on="dataset", maintain_order="left")
    groups = settings.with_columns(tree=ON_TREE).group_by("tree", "predictors", maintain_order=True)
    found = sorted((rows for _, rows in groups), key=lambda rows: (rows["tree"][0], -len(rows)))
    return (_board(contest, rows, cut=True) for rows in found)


def _board(contest: Ranking, settings: pl.DataFrame, cut: bool) -> Board:
    places, notes = settings["place"].to_list(), list[str]()
    runs = contest.runs.filter(pl.col("place").is_in(places)).cast({"place": pl.Int64})
    if cut and runs["entry"].n_unique() > MOST_LINES:
        runs = _extremes(contest, runs, notes)
    table = contest.standings(pl.concat([runs, _means(runs, len(places))], how="diagonal"))
    # A data set's own predictions may be honest on one data set and not on another.
    scores = {(row["place"], row["entry"], row["honest"]): row for row in table.to_dicts()}
    order = table.group_by("entry", "honest").agg(
        pl.col("rank").filter(place=MEAN).first(), pl.col("ratio").mean()
    )
    order = order.sort(~pl.col("honest"), "rank", "ratio", "entry", nulls_last=True)
    lines = [
        Line(
            contest.contenders.row(entry, named=True),
            is_honest,
            (order["honest"] == is_honest).sum() > 1,
            [scores.get((place, entry, is_honest)) for place in places],
            scores.get((MEAN, entry, is_honest)),
        )
        for entry, is_honest in order.select("entry", "honest").iter_rows()
    ]
    labels = [contest.results.setting_label(row) for row in settings.iter_rows(named=True)]
    shared = [part for part in labels[0] if all(part in label for label in labels)]
    headings = [[part for part in label if part not in shared] for label in labels]
    notes.insert(0, seeds_note(table.filter(pl.col("place") != MEAN)["seeds"]))
    if any(line.mean is None for line in lines):
        notes.append("A contender that did not run in every setting has no mean.")
    return Board(settings, shared, headings, lines, notes)


def _means(runs: pl.DataFrame, settings: int) -> pl.DataFrame:
    """Runs of an imaginary setting: the mean over settings of the first seeds, the second, ...

    Where some settings have more seeds, those count towards the mean but not towards its interval.
    """
    ratio, entry = pl.col("ratio"), ["entry", "guide", "honest"]
    return (
        runs.with_columns(
            pl.col("seed").rank("dense").over("place").cast(pl.Int64),
            level=ratio.mean().over("place", "entry"),
        )
        .sort("place", "entry", "seed")
        .group_by(*entry, "seed", maintain_order=True)
        .agg(ratio.mean(), pl.mean("level"), pl.len())
        .filter(len=settings)
        .select(*entry, "seed", ratio - ratio.mean().over(entry) + pl.col("level"))
        .with_columns(place=pl.lit(MEAN, pl.Int64))
    )


def _extremes(contest: Ranking, runs: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """The baseline, and the best and worst variant of each pair of an algorithm and a predictor."""
    means = (
        runs.group_by("place", "entry")
        .agg(pl.mean("ratio"))
        .group_by("entry")
        .agg(pl.mean("ratio").round_sig_figs(9))
        .join(contest.contenders, on="entry")
        .sort("ratio", "entry")
    )
    pairs = means.group_by("algorithm", "sides", "predictor")
    ends = pairs.agg(best=pl.first("entry"), worst=pl.last("entry"))
    kept, which = {*ends["best"], *ends["worst"]}, "best and the worst variant"
    if len(kept) > MOST_LINES:
        kept, which = set(ends["best"]), "best variant"
    kept |= contest.baselines_of(kept) & set(means["entry"])
    if len(kept) < len(means):
        notes.append(
            f"Of {len(means):,} contenders, {len(kept)} are shown and ranked: the {which} of each "
            "algorithm with each predictor, by their mean here."
        )
    return runs.filter(pl.col("entry").is_in(list(kept)))
