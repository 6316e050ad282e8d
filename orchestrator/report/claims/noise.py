"""Figure 4a's claim."""

from itertools import groupby

import polars as pl

from orchestrator.report.claims.claim import FAILS, HOLDS, IN_PART, Claim, Finding
from orchestrator.report.claims.differences import curves, describe, predofl_under
from orchestrator.report.confidence_intervals import Estimate, estimates
from orchestrator.report.sweep_view import SweepView


def _find(results: SweepView) -> list[Finding]:
    runs, std = predofl_under(results, "gaussian"), pl.col("std")
    runs = runs.filter(std.n_unique().over(results.setting) > 1)
    least, most = (runs.filter(std == end.over(results.setting)) for end in (std.min(), std.max()))
    pairs = most.join(least, on=[*results.setting, "alpha", "seed"], nulls_equal=True).sort("alpha")
    change = pl.col("ratio") - pl.col("ratio_right")
    by_seed = pairs.group_by(*results.setting, "seed").agg(change.mean())
    overall = estimates(by_seed, results.setting, pl.col("ratio")).select("mean", "low", "high")
    findings = []
    for (setting, changes), mean in zip(
        curves(results, pairs, change), overall.rows(), strict=True
    ):
        effects = {
            alpha: "helps" if found.most < 0 else "hurts" if found.least > 0 else "is unclear"
            for alpha, found in changes.items()
        }
        helps = sum(effect == "helps" for effect in effects.values())
        always = 2 * helps > len(effects) and "hurts" not in effects.values()
        verdict = HOLDS if always else IN_PART if helps else FAILS
        findings.append(
            Finding(verdict, *Estimate(*mean), describe(results, setting), _ranges(effects))
        )
    return findings


def _ranges(effects: dict[float, str]) -> str:
    parts = []
    for effect, group in groupby(effects, effects.get):
        first, *rest = group
        parts.append(f"{effect} at α = {first:g}" + (f" to {rest[-1]:g}" if rest else ""))
    return f"It {'; '.join(parts[:8])}{'; and so on' * (len(parts) > 8)}."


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
