"""Rank the contenders in each scenario, and measure their differences from a baseline.

Runs with the same seed share their coins, so differences are taken seed by seed.
"""

from functools import cached_property

import polars as pl

from orchestrator.errors import InputError, suggest
from orchestrator.report.compare.batch_scores import BATCH_SCORE_TYPES, score_batches
from orchestrator.report.compare.worst_ratios import WORST_TYPES, choose_worst_ratios
from orchestrator.report.confidence_intervals import estimate_means
from orchestrator.report.manifest_info import is_honest
from orchestrator.report.sweep_tables import PARAMETER_PREFIX, Row
from orchestrator.report.sweep_view import SweepView

DEFAULT_BASELINE = "meyerson"
SIGNIFICANT_DIGITS = 12
"""Ratios that agree to this many digits differ only by rounding, and share a rank."""

# `Results.compare()` is a released frame. Users' programs depend on these names and their values.
RESULT_COLUMNS = [
    "generated",
    "honest",
    "seeds",
    "ratio",
    "ratio_low",
    "ratio_high",
    "rank",
    "tied",
    "difference",
    "difference_low",
    "difference_high",
    *BATCH_SCORE_TYPES,
    "tuned_on",
    "tuned_here",
]
_SCORE_ID = ["scenario_index", "contender_index"]


class Ranking:
    """A sweep's scenarios, contenders and runs, numbered so that they can be scored.

    `scenarios` has a row for each `scenario_index`, and `contenders` a row for each
    `contender_index`. Contenders with the same predictor variant share a `predictor_index`.
    `runs` has all three indices, with `seed`, `ratio`, `lower_bound` and `honest`.
    """

    def __init__(self, view: SweepView, baseline: str | None = None) -> None:
        self.view = view
        self.scenarios = _index_distinct(view.summary, view.scenario_columns, "scenario_index")
        contenders = _index_distinct(view.summary, view.contender_columns, "contender_index")
        predictors = _index_distinct(contenders, view.predictor_columns, "predictor_index")
        self.contenders = contenders.join(
            predictors, on=view.predictor_columns, nulls_equal=True, maintain_order="left"
        )
        self.worst = choose_worst_ratios(view, self.contenders)
        honest = is_honest(view.reader.manifest)
        self.runs = (
            view.run_ratios()
            .lazy()
            .join(self.scenarios.lazy(), on=view.scenario_columns, nulls_equal=True)
            .join(self.contenders.lazy(), on=view.contender_columns, nulls_equal=True)
            .select(*_SCORE_ID, "predictor_index", "seed", "ratio", "lower_bound", honest=honest)
            .collect(engine="streaming")
            .sort(*_SCORE_ID, "seed")
        )
        # A baseline that ran with several predictors is several contenders. Any other contender
        # is then measured against the one with the same predictor as itself.
        self._baselines = self._find_baselines(baseline)
        self._baseline_indices = [row["contender_index"] for row in self._baselines]

    @property
    def baseline_label(self) -> str | None:
        """What the notes call the baseline, or None if the sweep lacks it."""
        if not self._baselines:
            return None
        if len(self._baselines) == 1:
            return self.view.contender_label(self._baselines[0])
        return f"{self.view.algorithm_label(self._baselines[0])} under the same predictor"

    def scores(self, runs: pl.DataFrame) -> pl.DataFrame:
        """Score each contender in each scenario of `runs`, which has the columns of `self.runs`.

        The honest contenders are ranked among themselves, and so are the others.
        """
        group = ["scenario_index", "honest"]
        rank = pl.col("ratio").round_sig_figs(SIGNIFICANT_DIGITS).rank("min").over(group)
        best = pl.col("contender_index").sort_by("rank", "contender_index").first().over(group)
        scores = (
            estimate_means(runs, [*_SCORE_ID, "predictor_index", "honest"], pl.col("ratio"))
            .rename({"mean": "ratio", "low": "ratio_low", "high": "ratio_high"})
            .with_columns(rank=rank.cast(pl.Int64))
            .with_columns(best_index=best)
        )

        from_baseline = _paired_differences(runs, self._with_baseline(scores), "baseline_index")
        from_baseline = from_baseline.select(
            *_SCORE_ID,
            "baseline_index",
            difference="mean",
            difference_low="low",
            difference_high="high",
        )
        from_best = _paired_differences(runs, scores, "best_index")
        from_best = from_best.select(*_SCORE_ID, least_behind_best="low")
        is_tied = (pl.col("rank") == 1) | (pl.col("least_behind_best") <= 0).fill_null(False)
        return (
            scores.join(from_baseline, on=_SCORE_ID, how="left")
            .join(from_best, on=_SCORE_ID, how="left")
            .with_columns(tied=is_tied)
            .sort("scenario_index", ~pl.col("honest"), "rank", "contender_index")
        )

    @cached_property
    def batch_scores(self) -> pl.DataFrame:
        """How each contender fares against its baseline in the batches of each scenario."""
        contenders = self.runs.select(*_SCORE_ID, "predictor_index").unique()
        labelled = contenders.join(self.scenarios, on="scenario_index").join(
            self.contenders, on="contender_index"
        )
        return score_batches(
            self.view,
            labels=labelled.select(*_SCORE_ID, *self.view.cell_columns),
            runs=self.runs,
            pairs=self._with_baseline(contenders),
        )

    def table(self) -> pl.DataFrame:
        """Return the frame of `Results.compare()`, with a row for each scenario and contender."""
        generated = [name for name, info in self.view.datasets.items() if info.is_generated]
        # A parameter gets its plain name back, unless that would clash with a result.
        result_columns = [*RESULT_COLUMNS, *WORST_TYPES] if self.worst else RESULT_COLUMNS
        plain_names = {"horizon": self.view.stored_horizon_column}
        for column in self.view.parameters:
            name = column.removeprefix(PARAMETER_PREFIX)
            if name.lower() not in result_columns:
                plain_names[column] = name
        tuned_on = [self.view.algorithm_info(row).tuned_on for row in self.contenders.to_dicts()]
        contenders = self.contenders.with_columns(
            tuned_on=pl.Series(tuned_on, dtype=pl.List(pl.String))
        )
        if self.worst:
            contenders = contenders.join(self.worst.as_frame(), on="contender_index", how="left")
        return (
            self.scores(self.runs)
            .join(self.batch_scores, on=_SCORE_ID, how="left", maintain_order="left")
            .join(self.scenarios, on="scenario_index", maintain_order="left")
            .join(contenders, on="contender_index", maintain_order="left")
            .with_columns(
                generated=pl.col("dataset").is_in(generated),
                tuned_on=pl.col("tuned_on").list.join(", ").replace("", None),
                tuned_here=pl.col("tuned_on").list.contains(pl.col("dataset")),
            )
            .select(*self.view.cell_columns, *result_columns)
            .rename(plain_names)
        )

    def baselines_of(self, contender_indices: set[int]) -> set[int]:
        """Return the indices of the baselines that these contenders may be measured against."""
        if len(self._baselines) <= 1:
            return set(self._baseline_indices)
        predictor_of = self.contenders["predictor_index"]
        predictors = {predictor_of[index] for index in contender_indices}
        return {index for index in self._baseline_indices if predictor_of[index] in predictors}

    def _with_baseline(self, scores: pl.DataFrame) -> pl.DataFrame:
        """Keep the scores that have a baseline, and add its `baseline_index`."""
        match_on = ["scenario_index"]
        if len(self._baselines) > 1:
            match_on.append("predictor_index")
        baselines = scores.filter(pl.col("contender_index").is_in(self._baseline_indices))
        baselines = baselines.select(*match_on, baseline_index="contender_index")
        return scores.join(baselines, on=match_on)

    def _find_baselines(self, requested: str | None) -> list[Row]:
        """Find the contenders that have this algorithm's name, or this label in a table."""
        view = self.view
        name = DEFAULT_BASELINE if requested is None else requested
        contenders = self.contenders.to_dicts()
        matches = [
            row
            for row in contenders
            if name
            in (
                row["algorithm"],
                view.variant_label(row),
                view.algorithm_label(row),
                view.contender_label(row),
            )
        ]
        variants = dict.fromkeys(view.algorithm_label(row) for row in matches)
        if len(variants) > 1:
            choices = " or ".join(f'"{label}"' for label in variants)
            raise InputError(f"the baseline {name} has several variants; name one: {choices}")
        if not matches and requested is not None:
            hint = suggest(requested, sorted({row["algorithm"] for row in contenders}))
            raise InputError(f"the baseline {requested} is no algorithm of this sweep; {hint}")
        return matches


def _index_distinct(rows: pl.DataFrame, columns: list[str], index_name: str) -> pl.DataFrame:
    return rows.select(columns).unique().sort(columns).with_row_index(index_name)


def _paired_differences(runs: pl.DataFrame, pairs: pl.DataFrame, other: str) -> pl.DataFrame:
    """Estimate each contender's ratio less another contender's, over the seeds that both have.

    The column `other` of `pairs` has the index of that other contender.
    """
    other_runs = runs.select(
        "scenario_index", "seed", pl.col("contender_index").alias(other), other_ratio="ratio"
    )
    with_other = runs.join(pairs.select(*_SCORE_ID, other), on=_SCORE_ID)
    paired = with_other.join(other_runs, on=["scenario_index", "seed", other])
    return estimate_means(paired, [*_SCORE_ID, other], pl.col("ratio") - pl.col("other_ratio"))
