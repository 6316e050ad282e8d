"""Check the claim of Figure 4a: noisier predictions slightly improve PredOFL's ratio."""

from itertools import groupby

import polars as pl

from orchestrator.report.claims.alpha_curves import (
    curves_by_scenario,
    predofl_runs,
    scenario_label,
)
from orchestrator.report.claims.claim import FAILS, HOLDS, HOLDS_IN_PART, Claim, Finding
from orchestrator.report.confidence_intervals import Estimate, estimate_means
from orchestrator.report.sweep_view import SweepView

HELPS = "helps"
HURTS = "hurts"
UNCLEAR = "is unclear"
MAX_RANGES_DESCRIBED = 8


def _find(view: SweepView) -> list[Finding]:
    pairs = _pair_most_with_least_noise(view)
    change = pl.col("ratio") - pl.col("ratio_with_least_noise")
    curves = curves_by_scenario(view, pairs, change)
    mean_by_seed = pairs.group_by(*view.scenario_columns, "seed").agg(change=change.mean())
    means = estimate_means(mean_by_seed, view.scenario_columns, pl.col("change")).to_dicts()

    findings = []
    for scenario, mean in zip(curves, means, strict=True):
        effects = {alpha: _effect(estimate) for alpha, estimate in curves[scenario].items()}
        findings.append(
            Finding(
                verdict=_verdict(list(effects.values())),
                value=mean["mean"],
                low=mean["low"],
                high=mean["high"],
                scenario=scenario_label(view, scenario),
                detail=_describe_effects(effects),
            )
        )
    return findings


def _pair_most_with_least_noise(view: SweepView) -> pl.DataFrame:
    """Join each run at its scenario's largest std to the same run at the smallest std."""
    scenario = view.scenario_columns
    std = pl.col("std")
    runs = predofl_runs(view, "gaussian").filter(std.n_unique().over(scenario) > 1)
    least_noise = runs.filter(std == std.min().over(scenario))
    most_noise = runs.filter(std == std.max().over(scenario))
    pairs = most_noise.join(
        least_noise, on=[*scenario, "alpha", "seed"], nulls_equal=True, suffix="_with_least_noise"
    )
    return pairs.sort("alpha")


def _effect(change: Estimate) -> str:
    if change.high_or_mean < 0:
        return HELPS
    if change.low_or_mean > 0:
        return HURTS
    return UNCLEAR


def _verdict(effects: list[str]) -> str:
    if effects.count(HELPS) > len(effects) / 2 and HURTS not in effects:
        return HOLDS
    if HELPS in effects:
        return HOLDS_IN_PART
    return FAILS


def _describe_effects(effects: dict[float, str]) -> str:
    """Write a sentence such as "It hurts at α = 0; helps at α = 0.5 to 1."."""
    ranges = []
    for effect, alphas in groupby(effects, key=effects.get):
        first, *later = alphas
        if later:
            ranges.append(f"{effect} at α = {first:g} to {later[-1]:g}")
        else:
            ranges.append(f"{effect} at α = {first:g}")
    if len(ranges) > MAX_RANGES_DESCRIBED:
        ranges = [*ranges[:MAX_RANGES_DESCRIBED], "and so on"]
    return f"It {'; '.join(ranges)}."


NOISE = Claim(
    name="noise",
    statement="A larger standard deviation slightly improves PredOFL's ratio (Figure 4a).",
    measure="The ratio at the largest std less that at the smallest, averaged over α",
    rule=(
        "At each α, noise helps if the interval of the difference is below 0, and hurts if it is "
        "above. The claim holds if noise helps at over half of the values of α and hurts at none, "
        "holds in part if it helps at some, and otherwise does not hold."
    ),
    find=_find,
)
