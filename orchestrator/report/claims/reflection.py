"""Check the claim of Figure 4b: with reflections, PredOFL meets Meyerson near alpha = 0.5."""

import polars as pl

from orchestrator.report.claims.alpha_curves import (
    Curve,
    curves_by_scenario,
    predofl_runs_with_excess,
    scenario_label,
)
from orchestrator.report.claims.claim import FAILS, HOLDS, HOLDS_IN_PART, Claim, Finding
from orchestrator.report.sweep_view import SweepView

# An alpha between these two counts as near 0.5.
MIN_ALPHA = 0.4
MAX_ALPHA = 0.6


def _find(view: SweepView) -> list[Finding]:
    runs = predofl_runs_with_excess(view, "reflect")
    findings = []
    for scenario, excess in curves_by_scenario(view, runs, pl.col("excess")).items():
        if min(excess) < MIN_ALPHA and max(excess) > MAX_ALPHA:
            findings.append(_judge(scenario_label(view, scenario), excess))
    return findings


def _judge(scenario: str, excess: Curve) -> Finding:
    crossing = _first_zero({alpha: point.mean for alpha, point in excess.items()})
    # The upper edge of the confidence band reaches 0 first, and the lower edge last.
    earliest = _first_zero({alpha: point.high_or_mean for alpha, point in excess.items()})
    latest = _first_zero({alpha: point.low_or_mean for alpha, point in excess.items()})

    may_be_early_enough = earliest is not None and earliest <= MAX_ALPHA
    may_be_late_enough = latest is None or latest >= MIN_ALPHA
    if crossing is not None and MIN_ALPHA <= crossing <= MAX_ALPHA:
        verdict = HOLDS
    elif may_be_early_enough and may_be_late_enough:
        verdict = HOLDS_IN_PART
    else:
        verdict = FAILS

    has_intervals = any(point.low is not None for point in excess.values())
    if crossing is None:
        detail = f"PredOFL stays below Meyerson up to α = {max(excess):g}."
    elif has_intervals and latest is None:
        detail = f"The interval is still open at α = {max(excess):g}."
    else:
        detail = ""
    return Finding(
        verdict=verdict,
        value=crossing,
        low=earliest if has_intervals else None,
        high=latest if has_intervals else None,
        scenario=scenario,
        detail=detail,
    )


def _first_zero(heights: dict[float, float]) -> float | None:
    """Return the alpha at which the line through these points first reaches 0, if it does."""
    previous = None
    for alpha, height in heights.items():
        if height >= 0:
            if previous is None:
                return alpha
            return alpha - (alpha - previous) * height / (height - heights[previous])
        previous = alpha
    return None


REFLECTION = Claim(
    name="reflection",
    statement="With reflections, PredOFL's ratio meets Meyerson's near α = 0.5 (Figure 4b).",
    measure="The α at which PredOFL first reaches Meyerson, by linear interpolation",
    rule=(
        f"It needs values of α below {MIN_ALPHA} and above {MAX_ALPHA}. It holds if the mean "
        f"difference reaches 0 between {MIN_ALPHA} and {MAX_ALPHA}, holds in part if only the "
        "interval of that crossing reaches into this range, and otherwise does not hold."
    ),
    find=_find,
    badness=lambda alpha: abs(alpha - 0.5),
)
