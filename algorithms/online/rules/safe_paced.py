"""`paced` with a guarantee: it costs O(log n) times the optimum, whatever n it was told.

That is for equal weights in a metric. docs/field.md describes the rule in words, and docs/proofs.md
has its steps, the proof, and the bound for other weights.
"""

from algorithms.online.rule_parts.safe_run import TUNED_ON, SafeRun


class SafePaced(SafeRun):
    """As paced, with a capped pace and a budget. It is O(log n)-competitive for equal weights."""

    name = "safe-paced"
    uses_predictions = False
    uses_horizon = True
    accepts_more_than_n = True
    is_random = False
    tuned_on = TUNED_ON
