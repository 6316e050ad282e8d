"""Choose the scenarios and contenders of each leaderboard, and order them by their mean score."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from orchestrator.report.compare.batch_scores import ROUNDING_SHARE
from orchestrator.report.compare.contender_notes import contender_notes
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import ON_TREE
from orchestrator.report.text.names_and_numbers import seeds_note
from orchestrator.report.worst_found import Search

MAX_CONTENDERS = 24
MEAN_INDEX = -1
"""The mean over a leaderboard's scenarios is scored as one more scenario, with this index."""

GROUP_HEADINGS = {True: "Seeing only the past", False: "Seeing the optimum or the future"}
"""The heading of a group of contenders, by whether they are honest."""


class Entry(NamedTuple):
    """One contender's line of a leaderboard. A score is a row of `Ranking.scores`."""

    contender: Row
    is_honest: bool
    has_rivals: bool
    """Whether its group has any other contender."""

    scores: list[Row | None]
    """Its score in each scenario, or None where it did not run."""

    mean_score: Row | None
    """Its score over all the scenarios, or None if it did not run in every one."""

    was_tuned: list[bool]
    """For each scenario, whether its algorithm was tuned on that data."""

    worst: Search | None


@dataclass(frozen=True)
class Leaderboard:
    """The scores of some contenders in some scenarios, in no particular output format."""

    scenarios: pl.DataFrame
    shared_label_parts: list[str]
    """The parts of a label that all of the scenarios have."""

    headings: list[list[str]]
    """The other parts of each scenario's label."""

    entries: list[Entry]
    notes: list[str]
    shows_worst: bool
    """Whether the worst ratios found were asked for."""

    @property
    def shows_horizon(self) -> bool:
        return any(entry.contender["horizon"] for entry in self.entries)

    def title(self, subject: str) -> str:
        """Return `subject`, followed by whatever the scenarios have in common."""
        shared = ", ".join(self.shared_label_parts)
        return f"{subject}: {shared}" if shared else subject


def build_leaderboards(ranking: Ranking, full: bool = False) -> Iterator[Leaderboard]:
    """Yield a leaderboard for each group of data sets that have the same predictors.

    With `full`, each scenario has a leaderboard to itself, no contender is left out, and the
    scores have the columns of `Ranking.batch_scores` too.
    """
    if full:
        for scenario in ranking.scenarios.iter_slices(1):
            yield _build_leaderboard(ranking, scenario, show_all=True)
    else:
        for scenarios in _group_scenarios(ranking):
            yield _build_leaderboard(ranking, scenarios, show_all=False)


def _group_scenarios(ranking: Ranking) -> list[pl.DataFrame]:
    """Group scenarios by their predictors, largest group first. Trees go apart, and last."""
    predictors = pl.col("predictor").unique().sort()
    predictors_by_dataset = ranking.view.summary.group_by("dataset").agg(predictors=predictors)
    scenarios = ranking.scenarios.join(predictors_by_dataset, on="dataset", maintain_order="left")
    scenarios = scenarios.with_columns(on_tree=ON_TREE)
    groups = [
        group for _, group in scenarios.group_by("on_tree", "predictors", maintain_order=True)
    ]
    return sorted(groups, key=lambda group: (group["on_tree"][0], -len(group)))


def _build_leaderboard(ranking: Ranking, scenarios: pl.DataFrame, show_all: bool) -> Leaderboard:
    scenario_indices = scenarios["scenario_index"].to_list()
    runs = ranking.runs.filter(pl.col("scenario_index").is_in(scenario_indices))
    runs = runs.cast({"scenario_index": pl.Int64})  # MEAN_INDEX needs a signed type.
    omission_notes: list[str] = []
    if not show_all and runs["contender_index"].n_unique() > MAX_CONTENDERS:
        runs = _keep_best_and_worst_variants(ranking, runs, omission_notes)

    mean_runs = _mean_over_scenarios(runs, len(scenario_indices))
    scores = ranking.scores(pl.concat([runs, mean_runs], how="diagonal"))
    if show_all:
        batch_scores = ranking.batch_scores.cast({"scenario_index": pl.Int64})
        scores = scores.join(batch_scores, on=["scenario_index", "contender_index"], how="left")
    entries = _sorted_entries(ranking, scores, scenario_indices)

    seed_counts = scores.filter(pl.col("scenario_index") != MEAN_INDEX)["seeds"]
    notes = [seeds_note(seed_counts), *omission_notes]
    if any(entry.mean_score is None for entry in entries):
        notes.append("A contender that did not run in every scenario has no mean.")
    if _has_rivals_without_chance(scores):
        notes.append(
            "Some contenders cost the same under every seed. Between two of them, an interval over "
            "seeds has width 0, and neither it nor a mark says whether other data would agree."
        )
        if not show_all and ranking.view.reader.has_batches:
            notes.append("The full leaderboards compare batch by batch, where there are several.")
    notes += contender_notes(ranking.view, [entry.contender for entry in entries], scenarios)
    if ranking.worst:
        notes.append(ranking.worst.note())

    labels = [ranking.view.scenario_label_parts(row) for row in scenarios.iter_rows(named=True)]
    shared_parts = [part for part in labels[0] if all(part in label for label in labels)]
    headings = []
    for label in labels:
        headings.append([part for part in label if part not in shared_parts])
    return Leaderboard(
        scenarios=scenarios,
        shared_label_parts=shared_parts,
        headings=headings,
        entries=entries,
        notes=notes,
        shows_worst=ranking.worst is not None,
    )


def _has_rivals_without_chance(scores: pl.DataFrame) -> bool:
    """Tell whether some scenario has two contenders whose ratios do not vary with the seed."""
    interval_width = pl.col("ratio_high") - pl.col("ratio_low")
    constant = scores.filter(interval_width <= ROUNDING_SHARE * pl.col("ratio"))
    return constant["scenario_index"].is_duplicated().any()


def _sorted_entries(
    ranking: Ranking, scores: pl.DataFrame, scenario_indices: list[int]
) -> list[Entry]:
    """Return the honest contenders and then the others, each group in order of its mean."""
    # A data set's own predictions may be honest on one data set and not on another. Such a
    # contender has an entry in both groups.
    score_of = {
        (row["scenario_index"], row["contender_index"], row["honest"]): row
        for row in scores.to_dicts()
    }
    rank_of_mean = pl.col("rank").filter(scenario_index=MEAN_INDEX).first()
    contenders = (
        scores.group_by("contender_index", "honest")
        .agg(rank_of_mean, pl.col("ratio").mean())
        .sort(~pl.col("honest"), "rank", "ratio", "contender_index", nulls_last=True)
    )

    datasets = ranking.scenarios["dataset"].gather(scenario_indices)
    entries = []
    for index, is_honest in contenders.select("contender_index", "honest").iter_rows():
        group_size = (contenders["honest"] == is_honest).sum()
        contender = ranking.contenders.row(index, named=True)
        tuned_on = ranking.view.algorithm_info(contender).tuned_on
        entries.append(
            Entry(
                contender=contender,
                is_honest=is_honest,
                has_rivals=group_size > 1,
                scores=[
                    score_of.get((scenario, index, is_honest)) for scenario in scenario_indices
                ],
                mean_score=score_of.get((MEAN_INDEX, index, is_honest)),
                was_tuned=[dataset in tuned_on for dataset in datasets],
                worst=ranking.worst.searches.get(index) if ranking.worst else None,
            )
        )
    return entries


def _mean_over_scenarios(runs: pl.DataFrame, scenario_count: int) -> pl.DataFrame:
    """Make the runs of the scenario `MEAN_INDEX`.

    Its first run is the mean of every scenario's first seed, its second of every second seed, and
    so on. Where some scenarios have more seeds than others, the extra seeds count towards the mean
    but not towards its interval: the runs are shifted so that their mean is that of all the seeds.
    """
    ratio = pl.col("ratio")
    contender = ["contender_index", "predictor_index", "honest"]
    shifted_ratio = ratio - ratio.mean().over(contender) + pl.col("mean_of_all_seeds")
    return (
        runs.with_columns(
            seed=pl.col("seed").rank("dense").over("scenario_index").cast(pl.Int64),
            mean_of_all_seeds=ratio.mean().over("scenario_index", "contender_index"),
        )
        .sort("scenario_index", "contender_index", "seed")
        .group_by(*contender, "seed", maintain_order=True)
        .agg(ratio.mean(), pl.mean("mean_of_all_seeds"), scenario_count=pl.len())
        .filter(scenario_count=scenario_count)
        .select(*contender, "seed", ratio=shifted_ratio)
        .with_columns(scenario_index=pl.lit(MEAN_INDEX, pl.Int64))
    )


def _keep_best_and_worst_variants(
    ranking: Ranking, runs: pl.DataFrame, notes: list[str]
) -> pl.DataFrame:
    """Keep the baseline, and the best and worst variant of each algorithm with each predictor.

    Each horizon counts as an algorithm of its own. If those are still too many, the worst variants
    go too. `notes` gets a sentence on what is kept.
    """
    best_first = (
        runs.group_by("scenario_index", "contender_index")
        .agg(pl.mean("ratio"))
        .group_by("contender_index")
        .agg(pl.mean("ratio").round_sig_figs(9))
        .join(ranking.contenders, on="contender_index")
        .sort("ratio", "contender_index")
    )
    extremes = best_first.group_by("algorithm", "sides", "horizon", "predictor").agg(
        best=pl.first("contender_index"), worst=pl.last("contender_index")
    )
    kept = {*extremes["best"], *extremes["worst"]}
    description = "the best and the worst variant"
    if len(kept) > MAX_CONTENDERS:
        kept = set(extremes["best"])
        description = "the best variant"
    kept |= ranking.baselines_of(kept) & set(best_first["contender_index"])
    if len(kept) < len(best_first):
        notes.append(
            f"Of {len(best_first):,} contenders, {len(kept)} are shown and ranked: {description} "
            "of each algorithm with each predictor, by their mean here."
        )
    return runs.filter(pl.col("contender_index").is_in(list(kept)))
