"""A claim, and how what is found in each setting adds up to a verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from orchestrator.report.sweep_view import SweepView

FAILS, IN_PART, HOLDS, NOT_RUN = "does not hold", "holds in part", "holds", "not run"
_WORST_FIRST = [FAILS, IN_PART, HOLDS]


class Finding(NamedTuple):
    verdict: str
    value: float | None
    low: float | None
    high: float | None
    setting: str
    detail: str
    slack: float | None = None
    """A theorem's bound over what was measured."""


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    measure: str
    rule: str
    """For one setting."""

    find: Callable[[SweepView], list[Finding]]
    against: Callable[[float], float] = float
    """How strongly a value speaks against the claim."""

    is_theorem: bool = False

    @property
    def full_rule(self) -> str:
        if self.is_theorem:
            return f"{self.rule} The verdict is that of the worst setting."
        return f"{self.rule} Where settings differ, the claim holds in part."

    def verdict(self, findings: list[Finding]) -> str:
        if not (found := {finding.verdict for finding in findings}):
            return NOT_RUN
        return min(found, key=_WORST_FIRST.index) if self.is_theorem or len(found) == 1 else IN_PART

    def tally(self, findings: list[Finding]) -> str:
        held, count = sum(finding.verdict == HOLDS for finding in findings), len(findings)
        return f"holds in {held:,} of {count:,} setting{'s' * (count > 1)}" if count else NOT_RUN

    def worst_first(self, findings: list[Finding]) -> list[Finding]:
        def merit(finding: Finding) -> tuple[int, float]:
            against = float("inf") if finding.value is None else self.against(finding.value)
            return _WORST_FIRST.index(finding.verdict), -against

        return sorted(findings, key=merit)
