"""The paper's claims, each measured and judged by a stated rule."""

import polars as pl

from orchestrator.report.claims.claim import Claim, Finding
from orchestrator.report.claims.convergence import CONVERGENCE
from orchestrator.report.claims.noise import NOISE
from orchestrator.report.claims.reflection import REFLECTION
from orchestrator.report.claims.theorems import CONSISTENCY, THEOREM_3, THEOREM_5
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import not_uniform

CLAIMS = [CONVERGENCE, NOISE, REFLECTION, CONSISTENCY, THEOREM_3, THEOREM_5]

_NUMBERS = dict.fromkeys(["value", "low", "high"], pl.Float64)
_FINDING = {"verdict": pl.String, **_NUMBERS, "setting": pl.String, "detail": pl.String}
_SLACK = {"slack": pl.Float64}
_ABOUT = dict.fromkeys(["statement", "measure", "rule"], pl.String)
_SCHEMA = {
    "claim": pl.String,
    **_FINDING,
    **_ABOUT,
    "findings": pl.List(pl.Struct(_FINDING | _SLACK)),
    "tally": pl.String,
    **_SLACK,
    "left_out": pl.String,
}


def claims(results: SweepView) -> pl.DataFrame:
    """A row for each claim.

    `value`, `low`, `high` and `slack` come from `setting`, the one least favourable to the claim.
    `findings` has every setting, in that order, and `tally` counts those in which it holds.
    """
    return pl.DataFrame([_row(results, claim) for claim in CLAIMS], schema=_SCHEMA)  # type: ignore[arg-type]


def _row(results: SweepView, claim: Claim) -> dict[str, object]:
    findings = claim.find(results)
    listed = [finding._asdict() for finding in claim.worst_first(findings)]
    left_out = not_uniform(results, results.summary, "this verdict") if claim.is_theorem else []
    return {
        **(listed[0] if listed else dict.fromkeys(Finding._fields)),
        "claim": claim.name,
        "verdict": claim.verdict(findings),
        "statement": claim.statement,
        "measure": claim.measure,
        "rule": claim.full_rule,
        "findings": listed,
        "tally": claim.tally(findings),
        "left_out": " ".join(left_out) or None,
    }
