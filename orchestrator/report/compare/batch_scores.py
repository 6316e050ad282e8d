"""Compare each contender with its baseline batch by batch, over the seeds that both have.

An interval over seeds shows how a difference varies with the coins. The one here shows how it
varies with the data, and so also has a width between two deterministic rules.
"""

import polars as pl

from orchestrator.report.batch_totals import batch_totals
from orchestrator.report.sweep_view import SweepView

BATCH_SCORE_TYPES = {
    "batches_compared": pl.Int64,
    "batches_won": pl.Int64,
    "batch_difference_low": pl.Float64,
    "batch_difference_high": pl.Float64,
}
ROUNDING_SHARE = 1e-12
"""Two costs that differ by less than this share differ only by rounding."""

_SCORE_ID = ["scenario_index", "contender_index"]
_TOTAL_ID = [*_SCORE_ID, "seed_set", "batch"]


def score_batches(
    view: SweepView, *, labels: pl.DataFrame, runs: pl.DataFrame, pairs: pl.DataFrame
) -> pl.DataFrame:
    """Return a row of `BATCH_SCORE_TYPES` for each of `pairs`, if the sweep has its batches.

    All three frames have a `scenario_index` and a `contender_index`. With these, `labels` has the
    cell's columns, `runs` a `seed` and its `lower_bound`, and `pairs` a `baseline_index`.
    """
    no_scores = pl.DataFrame(schema=dict.fromkeys(_SCORE_ID, pl.UInt32) | BATCH_SCORE_TYPES)
    if pairs.is_empty() or not view.reader.has_batches:
        return no_scores
    pairs, counted_runs = _number_seed_sets(runs, pairs)

    def terms_of(batches: pl.DataFrame) -> pl.DataFrame:
        # Divided by the run's whole bound, a run's costs add up to its ratio, and its bounds to 1.
        return (
            batches.join(labels, on=view.cell_columns, nulls_equal=True)
            .join(counted_runs, on=[*_SCORE_ID, "seed"])
            .select(
                *_TOTAL_ID,
                "cost",
                ratio_part=pl.col("cost") / pl.col("whole_bound"),
                weight=pl.col("lower_bound") / pl.col("whole_bound"),
            )
        )

    totals = batch_totals(view, terms_of, group_by=_TOTAL_ID)
    if totals is None:
        return no_scores
    baseline_totals = totals.select(
        "scenario_index",
        "seed_set",
        "batch",
        baseline_index="contender_index",
        baseline_cost="cost",
        baseline_ratio_part="ratio_part",
    )
    paired = totals.join(pairs, on=[*_SCORE_ID, "seed_set"]).join(
        baseline_totals, on=["scenario_index", "baseline_index", "seed_set", "batch"]
    )
    return _wins_and_intervals(paired.sort("batch"))


def _number_seed_sets(runs: pl.DataFrame, pairs: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Number the sets of seeds that pairs share. Return each pair's set, and each set's runs.

    A complete scenario has one such set. Each side of a pair can then be added up over its seeds
    alone, which takes far less memory than pairing the rows of `batches` with each other.
    """
    pair = [*_SCORE_ID, "baseline_index"]
    baseline_runs = runs.select("scenario_index", "seed", baseline_index="contender_index")
    shared = (
        runs.select(*_SCORE_ID, "seed", whole_bound="lower_bound")
        .join(pairs.select(pair), on=_SCORE_ID)
        .join(baseline_runs, on=["scenario_index", "baseline_index", "seed"], how="semi")
    )
    seeds = shared.group_by(pair).agg(pl.col("seed").sort())
    seed_sets = seeds.select("seed").unique().with_row_index("seed_set")
    pairs = seeds.join(seed_sets, on="seed").drop("seed")

    shared = shared.join(pairs, on=pair)
    of_baselines = shared.with_columns(contender_index="baseline_index")
    counted_runs = pl.concat([shared, of_baselines]).unique([*_SCORE_ID, "seed", "seed_set"])
    return pairs, counted_runs.drop("baseline_index")


def _wins_and_intervals(paired: pl.DataFrame) -> pl.DataFrame:
    """Score each pair from its rows, one for each batch.

    The difference of two ratios is a sum of differences in cost over a sum of bounds, so its
    standard error is that of a ratio estimator. No batch's own bound, which may be 0, divides
    anything. With equal bounds, this is the paired t interval of the batches' ratios.
    """
    from scipy.special import stdtrit

    batch_difference = pl.col("ratio_part") - pl.col("baseline_ratio_part")
    weight = pl.col("weight")
    difference = batch_difference.sum() / weight.sum()
    residual = (batch_difference - difference * weight) / weight.mean()
    is_won = pl.col("cost") < (1 - ROUNDING_SHARE) * pl.col("baseline_cost")
    scores = paired.group_by(_SCORE_ID).agg(
        batches_compared=pl.len().cast(pl.Int64),
        batches_won=is_won.sum().cast(pl.Int64),
        difference=difference,
        standard_error=residual.std() / pl.len().sqrt(),
    )
    t_quantile = pl.Series(stdtrit(scores["batches_compared"].to_numpy() - 1, 0.975))
    margin = t_quantile * pl.col("standard_error")
    return scores.with_columns(
        batch_difference_low=(pl.col("difference") - margin).fill_nan(None),
        batch_difference_high=(pl.col("difference") + margin).fill_nan(None),
    ).select(*_SCORE_ID, *BATCH_SCORE_TYPES)
