"""Define a claim, and how the findings in its scenarios add up to one verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from orchestrator.report.sweep_view import SweepView

FAILS = "does not hold"
HOLDS_IN_PART = "holds in part"
HOLDS = "holds"
NOT_RUN = "not run"
_VERDICTS_WORST_FIRST = [FAILS, HOLDS_IN_PART, HOLDS]


class Finding(NamedTuple):
    """The verdict on a claim in one scenario, with the measured value and its interval."""

    verdict: str
    value: float | None
    low: float | None
    high: float | None
    scenario: str
    detail: str
    slack: float | None = None
    """A theorem's bound divided by the measured value."""


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and how to check it against a sweep."""

    name: str
    statement: str
    measure: str
    """What a finding's value is, in words."""

    rule: str
    """How one scenario is judged, in words."""

    find: Callable[[SweepView], list[Finding]]
    """Return a finding for each scenario that has the runs which the claim needs."""

    badness: Callable[[float], float] = lambda value: value
    """Return how strongly a finding's value speaks against the claim."""

    is_theorem: bool = False

    @property
    def full_rule(self) -> str:
        """The rule for one scenario, followed by the rule that combines the scenarios."""
        if self.is_theorem:
            return f"{self.rule} The verdict is that of the worst scenario."
        return f"{self.rule} Where scenarios differ, the claim holds in part."

    def verdict(self, findings: list[Finding]) -> str:
        verdicts = {finding.verdict for finding in findings}
        if not verdicts:
            return NOT_RUN
        if self.is_theorem or len(verdicts) == 1:
            return min(verdicts, key=_VERDICTS_WORST_FIRST.index)
        return HOLDS_IN_PART

    def tally(self, findings: list[Finding]) -> str:
        """Say in how many scenarios the claim holds in full."""
        if not findings:
            return NOT_RUN
        holding = sum(finding.verdict == HOLDS for finding in findings)
        noun = "scenario" if len(findings) == 1 else "scenarios"
        return f"holds in {holding:,} of {len(findings):,} {noun}"

    def worst_first(self, findings: list[Finding]) -> list[Finding]:
        def by_verdict_then_value(finding: Finding) -> tuple[int, float]:
            badness = math.inf if finding.value is None else self.badness(finding.value)
            return _VERDICTS_WORST_FIRST.index(finding.verdict), -badness

        return sorted(findings, key=by_verdict_then_value)
