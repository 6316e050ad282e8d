"""Check those of the paper's bounds that have explicit constants.

OPT is the cost of the reference solution, because prediction errors are distances to its centers.
"""

import polars as pl

from algorithms.bounds import theorem_3
from orchestrator.report.claims.claim import FAILS, HOLDS, HOLDS_IN_PART, Claim, Finding
from orchestrator.report.confidence_intervals import estimate_means
from orchestrator.report.sweep_view import IS_PREDOFL, SweepView
from orchestrator.report.text.names_and_numbers import format_number

ROUNDING_TOLERANCE = 1e-9


def _find_consistency(view: SweepView) -> list[Finding]:
    has_no_error = pl.col("eta_1") <= ROUNDING_TOLERANCE * pl.col("reference_cost")
    runs = view.runs.filter(IS_PREDOFL, view.is_uniform)
    perfect_runs = runs.filter(has_no_error.all().over(view.cell_columns))
    return _check_expectation(view, perfect_runs, pl.col("ratio_to_reference"), limit=2)


def _find_theorem_3(view: SweepView) -> list[Finding]:
    # The formula is plain arithmetic, so it takes polars expressions as well as numbers.
    bound = theorem_3(pl.col("run_n"), pl.col("eta_inf"), pl.col("reference_cost"))  # type: ignore[arg-type]
    runs = view.runs.filter(IS_PREDOFL, view.is_uniform)
    return _check_expectation(view, runs, pl.col("ratio_to_reference") / bound, limit=1)


def _check_expectation(
    view: SweepView, runs: pl.DataFrame, value: pl.Expr, limit: int
) -> list[Finding]:
    """Check that the mean of `value` is at most `limit`, for each scenario's worst predictor."""
    interval_exceeds = (pl.col("low") > limit + ROUNDING_TOLERANCE).fill_null(False)
    mean_exceeds = (pl.col("mean") > limit + ROUNDING_TOLERANCE).fill_null(False)
    verdict = (
        pl.when(interval_exceeds)
        .then(pl.lit(FAILS))
        .when(mean_exceeds)
        .then(pl.lit(HOLDS_IN_PART))
        .otherwise(pl.lit(HOLDS))
    )
    worst_of_each_scenario = (
        estimate_means(runs, view.cell_columns, value)
        .with_columns(verdict=verdict, least_mean=pl.col("mean").min().over(view.scenario_columns))
        .sort(interval_exceeds, "mean", descending=True, maintain_order=True)
        .unique(view.scenario_columns, keep="first")
        .sort(view.scenario_columns)
    )

    findings = []
    for row in worst_of_each_scenario.iter_rows(named=True):
        slack_note = _slack_note(limit, largest=row["mean"], smallest=row["least_mean"])
        findings.append(
            Finding(
                verdict=row["verdict"],
                value=row["mean"],
                low=row["low"],
                high=row["high"],
                scenario=view.scenario_label(row),
                detail=f"With the {view.predictor_label(row)}. {slack_note}",
                slack=limit / row["mean"],
            )
        )
    return findings


def _find_theorem_5(view: SweepView) -> list[Finding]:
    limit = 3
    factor = pl.col("cost") / pl.col("better_side_cost")
    runs = view.runs.filter(view.is_uniform, algorithm="min").drop_nulls("better_side_cost")
    scenarios = (
        runs.group_by(view.scenario_columns)
        .agg(smallest=factor.min(), largest=factor.max(), run_count=pl.len())
        .sort(view.scenario_columns)
    )

    findings = []
    for row in scenarios.iter_rows(named=True):
        largest = row["largest"]
        slack_note = _slack_note(limit, largest=largest, smallest=largest)
        findings.append(
            Finding(
                verdict=HOLDS if largest <= limit + ROUNDING_TOLERANCE else FAILS,
                value=largest,
                low=row["smallest"],
                high=largest,
                scenario=view.scenario_label(row),
                detail=f"Runs checked: {row['run_count']:,}. {slack_note}",
                slack=limit / largest,
            )
        )
    return findings


def _slack_note(limit: int, largest: float, smallest: float) -> str:
    """Say how far the limit is above the largest and the smallest of the measured values.

    A check says little if the cost could be many times as high and still pass.
    """
    least_slack = format_number(float(f"{limit / largest:.3g}"))
    most_slack = format_number(float(f"{limit / smallest:.3g}"))
    note = f"The bound is {least_slack} times the cost"
    if least_slack == most_slack:
        return f"{note}."
    return f"{note}, and up to {most_slack} times with other predictors."


def _expectation_rule(limit: int) -> str:
    return (
        f"The bound is on the expectation. It holds if every mean over seeds is at most {limit}, "
        f"does not hold if some interval is wholly above {limit}, and otherwise holds in part."
    )


CONSISTENCY = Claim(
    name="consistency",
    statement="With perfect predictions, PredOFL's ratio is at most 2 (Corollary 1).",
    measure="Cost over the reference solution's, where every error is 0",
    rule=_expectation_rule(limit=2),
    find=_find_consistency,
    is_theorem=True,
)
THEOREM_3 = Claim(
    name="theorem-3",
    statement="PredOFL's ratio is at most 3 n η∞ / OPT + 2 (Theorem 3).",
    measure="Cost over the bound, with the reference solution as OPT, for the worst predictor",
    rule=_expectation_rule(limit=1),
    find=_find_theorem_3,
    is_theorem=True,
)
THEOREM_5 = Claim(
    name="theorem-5",
    statement="MIN costs at most 3 times as much as the better of its two sides (Theorem 5).",
    measure="MIN's cost over its better side's in the worst run, with the range in its scenario",
    rule=(
        "The bound is on every run. It holds if no run is above 3, and otherwise does not hold. "
        "Under the batch protocol a run's totals are compared, with the better side chosen in "
        "each batch."
    ),
    find=_find_theorem_5,
    is_theorem=True,
)
