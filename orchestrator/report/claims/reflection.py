"""Figure 4b's claim."""

import polars as pl

from orchestrator.report.claims.claim import FAILS, HOLDS, IN_PART, Claim, Finding
from orchestrator.report.claims.differences import beside_meyerson, curves, describe
from orchestrator.report.sweep_view import SweepView

FROM, TO = 0.4, 0.6


def _find(results: SweepView) -> list[Finding]:
    findings = []
    for setting, excess in curves(results, beside_meyerson(results, "reflect"), pl.col("excess")):
        if min(excess) >= FROM or max(excess) <= TO:
            continue
        value = _crossing({alpha: found.mean for alpha, found in excess.items()})
        low = _crossing({alpha: found.most for alpha, found in excess.items()})
        high = _crossing({alpha: found.least for alpha, found in excess.items()})
        may_be_near = low is not None and low <= TO and (high is None or high >= FROM)
        is_near = value is not None and FROM <= value <= TO
        verdict = HOLDS if is_near else IN_PART if may_be_near else FAILS
        detail = ""
        if all(found.low is None for found in excess.values()):
            low = high = None
        elif value is not None and high is None:
            detail = f"The interval is still open at α = {max(excess):g}."
        if value is None:
            detail = f"PredOFL stays below Meyerson up to α = {max(excess):g}."
        findings.append(Finding(verdict, value, low, high, describe(results, setting), detail))
    return findings


def _crossing(curve: dict[float, float]) -> float | None:
    """Where the line through these points first reaches 0."""
    before = None
    for alpha, height in curve.items():
        if height >= 0:
            if before is None:
                return alpha
            return alpha - (alpha - before) * height / (height - curve[before])
        before = alpha
    return None


REFLECTION = Claim(
    name="reflection",
    statement="With reflections, PredOFL's ratio meets Meyerson's near α = 0.5 (Figure 4b).",
    measure="The α at which PredOFL first reaches Meyerson, by linear interpolation",
    rule=(
        f"It needs values of α below {FROM} and above {TO}. It holds if the mean difference "
        f"reaches 0 between {FROM} and {TO}, holds in part if only the interval of that crossing "
        "reaches into this range, and otherwise does not hold."
    ),
    find=_find,
    against=lambda alpha: abs(alpha - 0.5),
)
