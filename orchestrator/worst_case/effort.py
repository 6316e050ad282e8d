"""Choose the effort of a search. It rests on counts alone, since a clock would vary the result."""

import math

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.search import Effort
from orchestrator.work.variant import Variant

# With 1,000 requests, each of these numbers of evaluations takes up to about a minute of CPU time.
DETERMINISTIC = 40_000
RANDOM = 2_000
DETERMINISTIC_IN_RANDOM_ORDER = 600
DETERMINISTIC_PLUGIN = 900
RANDOM_PLUGIN = 120

EVALUATIONS_PER_SEED = 20
"""A short search gets few seeds, or they would take most of its time."""

PLUGIN_FRESH_SEEDS = 10
"""A plugin that seems deterministic is still measured under so many seeds, in case it is not."""


def choose_effort(
    variant: Variant, challenge: Challenge, uses_seed: bool, evaluations: int | None
) -> Effort:
    """`uses_seed` says whether the algorithm is random, and `evaluations` is the user's choice."""
    needs_seeds = uses_seed or challenge.is_shuffled
    if evaluations is None:
        evaluations = _default_evaluations(variant, challenge, needs_seeds)
    # The deterministic built-in rules keep potentials, which take long on a large tree.
    nodes_per_evaluation = 80 if _has_deterministic_part(variant) else 500
    if needs_seeds:
        seeds = min(max(evaluations // EVALUATIONS_PER_SEED, 6), 48)
        fresh_seeds = min(max(evaluations, 100), 1_000)
    else:
        seeds = 1
        fresh_seeds = 1 if variant.is_built_in else PLUGIN_FRESH_SEEDS
    return Effort(evaluations, seeds, fresh_seeds, nodes_per_evaluation)


def parts_of(variant: Variant) -> list[Variant]:
    """Return the algorithms that decide for themselves: the variant, or those that it combines."""
    if not variant.sides:
        return [variant]
    return [part for side in variant.sides for part in parts_of(side)]


def _default_evaluations(variant: Variant, challenge: Challenge, needs_seeds: bool) -> int:
    thousands = challenge.requests / 1_000
    if not variant.is_built_in:
        evaluations = RANDOM_PLUGIN if needs_seeds else DETERMINISTIC_PLUGIN
        return round(evaluations / min(max(thousands, 0.25), 4))

    if not needs_seeds:
        evaluations = DETERMINISTIC
    elif challenge.is_shuffled and _has_deterministic_part(variant):
        evaluations = DETERMINISTIC_IN_RANDOM_ORDER
    else:
        evaluations = RANDOM
    return round(evaluations / math.sqrt(max(thousands, 1)) / len(parts_of(variant)))


def _has_deterministic_part(variant: Variant) -> bool:
    return not all(part.is_random for part in parts_of(variant))
