"""One leg of a search: a stretch of simulated annealing from one pattern, which is a task."""

import math
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from algorithms.adversary.challenge import Attempt, Challenge
from algorithms.adversary.changes import changed, within_limits
from algorithms.adversary.pattern import Pattern
from algorithms.adversary.starts import Family, single_point, with_some_predictions

SEEDS_AT_FIRST = 3
"""A pattern is first run under so many seeds. Their number doubles while it still has a chance."""


class Scored(NamedTuple):
    ratio: float
    pattern: Pattern


@dataclass(frozen=True)
class Leg:
    challenge: Challenge
    origin: Pattern | Family
    """The pattern to improve on, or a family from which to take the best of many."""

    evaluations: int
    nodes_per_evaluation: int
    temperature: float
    """A step that lowers the ratio by this share is taken with probability 1 / e."""

    rng_seed: str
    search_seeds: range
    """The seeds by which steps are judged. The pattern comes to fit them."""

    ranking_seeds: range
    """Other seeds, by which the result is compared with those of other legs."""

    def run(self) -> Scored:
        rng = Random(self.rng_seed)
        start = self.origin if isinstance(self.origin, Pattern) else single_point(self.challenge)
        current = self.challenge.prepare(start)
        current_ratio = current.mean_ratio(self.search_seeds)
        best = current
        best_ratio = current_ratio

        spent = 0.0
        while spent < self.evaluations:
            attempt = self._next_attempt(current.tree.pattern, rng)
            spent += max(1.0, attempt.tree.pattern.tree_size / self.nodes_per_evaluation)
            threshold = current_ratio * (1 - rng.random()) ** self.temperature
            ratio = mean_ratio_if_above(threshold, attempt, self.search_seeds)
            if ratio is not None:
                current = attempt
                current_ratio = ratio
                if ratio > best_ratio:
                    best = attempt
                    best_ratio = ratio
        return Scored(best.mean_ratio(self.ranking_seeds), best.tree.pattern)

    def _next_attempt(self, current: Pattern, rng: Random) -> Attempt:
        """Draw patterns until one is allowed. The current one always is, if nothing else."""
        for _ in range(100):
            if isinstance(self.origin, Pattern):
                pattern = changed(current, self.challenge, rng)
            else:
                pattern = self.origin(self.challenge, rng)
                if self.challenge.may_mispredict:
                    pattern = with_some_predictions(pattern, rng)
                pattern = within_limits(pattern, self.challenge)
            if pattern and pattern != current and (attempt := self.challenge.attempt(pattern)):
                return attempt
        return self.challenge.prepare(current)


def mean_ratio_if_above(threshold: float, attempt: Attempt, seeds: range) -> float | None:
    """Return the mean ratio under the seeds, or None once it is unlikely to reach the threshold."""
    ratios = []
    next_check = SEEDS_AT_FIRST
    for seed in seeds:
        ratios.append(attempt.ratio(seed))
        if len(ratios) == next_check:
            next_check *= 2
            mean = sum(ratios) / len(ratios)
            variance = sum((ratio - mean) ** 2 for ratio in ratios) / (len(ratios) - 1)
            if mean + math.sqrt(variance / len(ratios)) < threshold:
                return None
    mean = sum(ratios) / len(ratios)
    return mean if mean >= threshold else None
