"""`paced` with a guarantee: it costs O(log n) times the optimum, whatever n it was told.

docs/field.md describes it in words, and docs/proofs.md has its steps and the proof.
"""

from algorithms.online.rule_parts.safe_run import TUNED_ON, SafeRun


class SafePaced(SafeRun):
    """As paced, with a ceiling on the pace and a budget, which make it O(log n)-competitive."""

    name = "safe-paced"
    uses_predictions = False
    uses_horizon = True
    accepts_more_than_n = True
    is_random = False
    tuned_on = TUNED_ON
