"""Check the claim of Figure 3: PredOFL's ratio rises smoothly to Meyerson's as alpha goes to 1."""

import polars as pl

from orchestrator.report.claims.alpha_curves import (
    Curve,
    curves_by_scenario,
    predofl_runs_with_excess,
    scenario_label,
)
from orchestrator.report.claims.claim import FAILS, HOLDS, HOLDS_IN_PART, Claim, Finding
from orchestrator.report.sweep_view import SweepView

TOLERANCE = 0.01
"""Two ratios that differ by no more than this count as the same."""

JUMP_FACTOR = 4
"""A step is a jump if it is more than this many times as steep as the curve's average."""


def _find(view: SweepView) -> list[Finding]:
    runs = predofl_runs_with_excess(view, "alpha").sort("alpha")
    slope = (pl.col("ratio").diff() / pl.col("alpha").diff()).over(*view.scenario_columns, "seed")
    steps = runs.with_columns(slope=slope).drop_nulls("slope")
    slopes = curves_by_scenario(view, steps, pl.col("slope"))

    findings = []
    for scenario, excess in curves_by_scenario(view, runs, pl.col("excess")).items():
        if len(excess) >= 3 and 1 in excess and scenario in slopes:
            findings.append(_judge(scenario_label(view, scenario), excess, slopes[scenario]))
    return findings


def _judge(scenario: str, excess: Curve, slopes: Curve) -> Finding:
    """Judge one scenario. `slopes` has the slope of the step that leads up to each alpha."""
    first_alpha = min(excess)
    start = excess[first_alpha]
    end = excess[1]

    failures = []
    if start.mean >= 0:
        failures.append(f"It is no better than Meyerson at α = {first_alpha:g}.")
    if end.low_or_mean > TOLERANCE or end.high_or_mean < -TOLERANCE:
        failures.append("It differs from Meyerson at α = 1.")

    caveats = []
    if start.mean < 0 <= start.high_or_mean:
        caveats.append(f"The seeds are too few to be sure of the gain at α = {first_alpha:g}.")
    if falls := [alpha for alpha, slope in slopes.items() if slope.high_or_mean < 0]:
        caveats.append(f"It falls on the way to α = {falls[0]:g}.")
    average_slope = (end.mean - start.mean) / (1 - first_alpha)
    jump_slope = JUMP_FACTOR * average_slope
    if jumps := [alpha for alpha, slope in slopes.items() if slope.low_or_mean > jump_slope > 0]:
        caveats.append(f"It jumps on the way to α = {jumps[0]:g}.")

    if failures:
        verdict = FAILS
    elif caveats:
        verdict = HOLDS_IN_PART
    else:
        verdict = HOLDS
    return Finding(
        verdict=verdict,
        value=start.mean,
        low=start.low,
        high=start.high,
        scenario=scenario,
        detail=" ".join([f"The difference at α = 1 is {end.mean:.3f}.", *failures, *caveats]),
    )


CONVERGENCE = Claim(
    name="convergence",
    statement="PredOFL's ratio rises smoothly to Meyerson's as α goes to 1 (Figure 3).",
    measure="PredOFL's ratio less Meyerson's, at the least α",
    rule=(
        "It needs three values of α, with 1 among them. It does not hold unless the mean "
        f"difference is below 0 at the least α, and its interval comes within {TOLERANCE} of 0 at "
        "α = 1. It holds in part if the interval at the least α includes 0, or that of some step "
        f"shows a fall, or a rise over {JUMP_FACTOR} times as steep as the average."
    ),
    find=_find,
)
