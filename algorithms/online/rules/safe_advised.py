"""`advised` with a guarantee: O(log n) whatever the predictions, and O(1) with perfect ones.

docs/field.md describes it in words, and docs/proofs.md has its steps and the proofs.
"""

from algorithms.online.rule_parts.safe_run import TUNED_ON, SafeRun


class SafeAdvised(SafeRun):
    """As advised, but O(log n)-competitive with any predictions, and O(1) with perfect ones."""

    name = "safe-advised"
    uses_predictions = True
    uses_horizon = True
    accepts_more_than_n = True
    is_random = False
    tuned_on = TUNED_ON
