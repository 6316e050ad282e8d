"""Measure each of the paper's claims, and judge it by a stated rule."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from orchestrator.report.claims.claim import Claim, Finding
from orchestrator.report.claims.convergence import CONVERGENCE
from orchestrator.report.claims.noise import NOISE
from orchestrator.report.claims.reflection import REFLECTION
from orchestrator.report.claims.theorems import CONSISTENCY, THEOREM_3, THEOREM_5
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import non_uniform_notes

CLAIMS = [CONVERGENCE, NOISE, REFLECTION, CONSISTENCY, THEOREM_3, THEOREM_5]

# `Results.claims()` was released with the word "setting" for a scenario, in its column names and
# in its values. Users' programs may depend on both, so that frame alone keeps the word.
_FINDING_SCHEMA: dict[str, Any] = {
    "verdict": pl.String,
    "value": pl.Float64,
    "low": pl.Float64,
    "high": pl.Float64,
    "setting": pl.String,
    "detail": pl.String,
    "slack": pl.Float64,
}
_SCHEMA: dict[str, Any] = {
    "claim": pl.String,
    "verdict": pl.String,
    "value": pl.Float64,
    "low": pl.Float64,
    "high": pl.Float64,
    "setting": pl.String,
    "detail": pl.String,
    "statement": pl.String,
    "measure": pl.String,
    "rule": pl.String,
    "findings": pl.List(pl.Struct(_FINDING_SCHEMA)),
    "tally": pl.String,
    "slack": pl.Float64,
    "left_out": pl.String,
}


@dataclass(frozen=True)
class JudgedClaim:
    """A claim, with what one sweep says about it."""

    claim: Claim
    verdict: str
    tally: str
    """A phrase such as "holds in 1 of 5 scenarios"."""

    findings: list[Finding]
    """A finding for each scenario, starting with the one least favourable to the claim."""

    left_out: str | None
    """A sentence that names any data sets to which the claim does not apply."""


def judge_claims(view: SweepView) -> list[JudgedClaim]:
    return [_judge(view, claim) for claim in CLAIMS]


def claims(view: SweepView) -> pl.DataFrame:
    """Return the frame of `Results.claims()`, which has a row for each claim.

    `value`, `low`, `high` and `slack` come from the scenario least favourable to the claim, which
    the column `setting` names. `findings` has every scenario, starting with that one, and `tally`
    counts the scenarios in which the claim holds.
    """
    return pl.DataFrame([_claim_row(judged) for judged in judge_claims(view)], schema=_SCHEMA)


def _judge(view: SweepView, claim: Claim) -> JudgedClaim:
    findings = claim.find(view)
    left_out = None
    if claim.is_theorem:
        notes = non_uniform_notes(view, view.summary, left_out_of="this verdict")
        left_out = " ".join(notes) or None
    return JudgedClaim(
        claim=claim,
        verdict=claim.verdict(findings),
        tally=claim.tally(findings),
        findings=claim.worst_first(findings),
        left_out=left_out,
    )


def _claim_row(judged: JudgedClaim) -> Row:
    findings = [_finding_row(finding) for finding in judged.findings]
    worst_finding = findings[0] if findings else dict.fromkeys(_FINDING_SCHEMA)
    return {
        **worst_finding,
        "claim": judged.claim.name,
        "verdict": judged.verdict,
        "statement": judged.claim.statement,
        "measure": _in_released_wording(judged.claim.measure),
        "rule": _in_released_wording(judged.claim.full_rule),
        "findings": findings,
        "tally": _in_released_wording(judged.tally),
        "left_out": judged.left_out,
    }


def _finding_row(finding: Finding) -> Row:
    return {_in_released_wording(field): value for field, value in finding._asdict().items()}


def _in_released_wording(text: str) -> str:
    return text.replace("scenario", "setting")
