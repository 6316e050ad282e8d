"""`advised` with a guarantee: O(log n) whatever the predictions, and O(1) with perfect ones.

That is in a metric, and the first is for equal weights. docs/field.md describes the rule in words,
and docs/proofs.md has its steps, the proofs, and the bound for other weights.
"""

from algorithms.online.rule_parts.safe_run import TUNED_ON, SafeRun


class SafeAdvised(SafeRun):
    """As advised, but O(1)-competitive with perfect predictions, and as safe-paced with any."""

    name = "safe-advised"
    uses_predictions = True
    uses_horizon = True
    accepts_more_than_n = True
    is_random = False
    tuned_on = TUNED_ON
