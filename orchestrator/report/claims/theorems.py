"""The bounds with explicit constants. Their OPT is the reference solution, as errors are to it."""

import polars as pl

from algorithms.bounds import theorem_3
from orchestrator.report.claims.claim import FAILS, HOLDS, IN_PART, Claim, Finding
from orchestrator.report.claims.differences import describe
from orchestrator.report.confidence_intervals import estimates
from orchestrator.report.sweep_view import IS_PREDOFL, SweepView
from orchestrator.report.text.formatting import number

ROUNDING = 1e-9


def _consistency(results: SweepView) -> list[Finding]:
    is_exact = pl.col("eta_1") <= ROUNDING * pl.col("reference_cost")
    runs = results.runs.filter(IS_PREDOFL, results.is_uniform).filter(
        is_exact.all().over(results.cell)
    )
    return _in_expectation(results, runs, pl.col("ratio_to_reference"), 2)


def _theorem_3(results: SweepView) -> list[Finding]:
    bound = theorem_3(*map(pl.col, ["n", "eta_inf", "reference_cost"]))  # type: ignore[arg-type]
    runs = results.runs.filter(IS_PREDOFL, results.is_uniform)
    return _in_expectation(results, runs, pl.col("ratio_to_reference") / bound, 1)


def _in_expectation(
    results: SweepView, runs: pl.DataFrame, value: pl.Expr, limit: int
) -> list[Finding]:
    """Each setting's worst cell."""
    over = {end: (pl.col(end) > limit + ROUNDING).fill_null(False) for end in ("low", "mean")}
    verdict = pl.when(over["low"]).then(pl.lit(FAILS)).when(over["mean"]).then(pl.lit(IN_PART))
    cells = estimates(runs, results.cell, value).with_columns(
        verdict=verdict.otherwise(pl.lit(HOLDS)), loosest=pl.col("mean").min().over(results.setting)
    )
    worst = cells.sort(over["low"], "mean", descending=True, maintain_order=True).unique(
        results.setting, keep="first"
    )
    return [
        Finding(
            row["verdict"],
            *(row["mean"], row["low"], row["high"]),
            describe(results, tuple(row[key] for key in results.setting)),
            f"With the {results.predictor_label(row)}. "
            + _slack(limit, row["mean"], row["loosest"]),
            limit / row["mean"],
        )
        for row in worst.sort(results.setting).iter_rows(named=True)
    ]


def _theorem_5(results: SweepView) -> list[Finding]:
    share = pl.col("cost") / pl.col("better_side_cost")
    runs = results.runs.filter(results.is_uniform, algorithm="min").drop_nulls("better_side_cost")
    found = runs.group_by(results.setting).agg(least=share.min(), most=share.max(), count=pl.len())
    return [
        Finding(
            HOLDS if most <= 3 + ROUNDING else FAILS,
            *(most, least, most),
            describe(results, tuple(setting)),
            f"Runs checked: {count:,}. {_slack(3, most, most)}",
            3 / most,
        )
        for *setting, least, most, count in found.sort(results.setting).iter_rows()
    ]


def _slack(limit: int, tightest: float, loosest: float) -> str:
    """A check says little if the cost could be many times as high and still pass."""
    least, most = (number(float(f"{limit / value:.3g}")) for value in (tightest, loosest))
    others = f", and up to {most} times with other predictors" * (least != most)
    return f"The bound is {least} times the cost{others}."


def _expected_at_most(limit: int) -> str:
    return (
        f"The bound is on the expectation. It holds if every mean over seeds is at most {limit}, "
        f"does not hold if some interval is wholly above {limit}, and otherwise holds in part."
    )


CONSISTENCY = Claim(
    name="consistency",
    statement="With perfect predictions, PredOFL's ratio is at most 2 (Corollary 1).",
    measure="Cost over the reference solution's, where every error is 0",
    rule=_expected_at_most(2),
    find=_consistency,
    is_theorem=True,
)
THEOREM_3 = Claim(
    name="theorem-3",
    statement="PredOFL's ratio is at most 3 n η∞ / OPT + 2 (Theorem 3).",
    measure="Cost over the bound, with the reference solution as OPT, for the worst predictor",
    rule=_expected_at_most(1),
    find=_theorem_3,
    is_theorem=True,
)
THEOREM_5 = Claim(
    name="theorem-5",
    statement="MIN costs at most 3 times as much as the better of its two sides (Theorem 5).",
    measure="MIN's cost over its better side's in the worst run, with the range in its setting",
    rule=(
        "The bound is on every run. It holds if no run is above 3, and otherwise does not hold. "
        "Under the batch protocol a run's totals are compared, with the better side chosen in "
        "each batch."
    ),
    find=_theorem_5,
    is_theorem=True,
)
