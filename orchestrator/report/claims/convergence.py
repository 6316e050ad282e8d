"""Figure 3's claim."""

import polars as pl

from orchestrator.report.claims.claim import FAILS, HOLDS, IN_PART, Claim, Finding
from orchestrator.report.claims.differences import beside_meyerson, curves, describe
from orchestrator.report.sweep_view import SweepView

SAME, STEEP = 0.01, 4


def _find(results: SweepView) -> list[Finding]:
    runs = beside_meyerson(results, "alpha").sort("alpha")
    slope = (pl.col("ratio").diff() / pl.col("alpha").diff()).over(*results.setting, "seed")
    slopes = dict(
        curves(results, runs.with_columns(slope=slope).drop_nulls("slope"), pl.col("slope"))
    )
    findings = []
    for setting, excess in curves(results, runs, pl.col("excess")):
        if len(excess) < 3 or 1 not in excess or setting not in slopes:
            continue
        start, end = excess[first := min(excess)], excess[1]
        average, steps = (end.mean - start.mean) / (1 - first), slopes[setting].items()
        faults = [f"It is no better than Meyerson at α = {first:g}."] * (start.mean >= 0)
        faults += ["It differs from Meyerson at α = 1."] * (end.least > SAME or end.most < -SAME)
        verdict = FAILS if faults else IN_PART
        if start.mean < 0 <= start.most:
            faults.append(f"The seeds are too few to be sure of the gain at α = {first:g}.")
        if falls := [alpha for alpha, step in steps if step.most < 0]:
            faults.append(f"It falls on the way to α = {falls[0]:g}.")
        if jumps := [alpha for alpha, step in steps if step.least > STEEP * average > 0]:
            faults.append(f"It jumps on the way to α = {jumps[0]:g}.")
        detail = " ".join([f"The difference at α = 1 is {end.mean:.3f}.", *faults])
        findings.append(
            Finding(verdict if faults else HOLDS, *start, describe(results, setting), detail)
        )
    return findings


CONVERGENCE = Claim(
    name="convergence",
    statement="PredOFL's ratio rises smoothly to Meyerson's as α goes to 1 (Figure 3).",
    measure="PredOFL's ratio less Meyerson's, at the least α",
    rule=(
        "It needs three values of α, with 1 among them. It does not hold unless the mean "
        f"difference is below 0 at the least α, and its interval comes within {SAME} of 0 at "
        "α = 1. It holds in part if the interval at the least α includes 0, or that of some step "
        f"shows a fall, or a rise over {STEEP} times as steep as the average."
    ),
    find=_find,
)
