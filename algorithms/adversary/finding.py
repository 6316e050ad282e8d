"""The end of a search: choose the best pattern, shrink it, and measure it under fresh seeds."""

from dataclasses import dataclass

import numpy as np

from algorithms.adversary.challenge import Attempt, Challenge
from algorithms.adversary.optimum import Optimum
from algorithms.adversary.pattern import Pattern
from algorithms.adversary.shrink import shrink


@dataclass(frozen=True)
class Finding:
    pattern: Pattern
    optimum: Optimum
    ratios: list[float]
    """The ratio under each of the seeds from 0. There is one if it does not depend on the seed."""

    facilities: float
    """The mean number of facilities that the algorithm opens."""

    phase_costs: list[float]
    """What the algorithm pays in each phase on average. It is empty in random order."""

    @property
    def ratio(self) -> float:
        return sum(self.ratios) / len(self.ratios)


@dataclass(frozen=True)
class Finish:
    """The last task of a search."""

    challenge: Challenge
    patterns: list[Pattern]
    shrink_evaluations: int
    shrink_seeds: range
    """The seeds by which the pattern is chosen and shrunk."""

    fresh_seeds: range
    """The seeds of the final ratio, which have had no part in choosing the pattern."""

    def run(self) -> Finding:
        attempts = [self.challenge.prepare(pattern) for pattern in self.patterns]
        best = attempts[0]
        if len(attempts) > 1:
            best = max(attempts, key=lambda attempt: attempt.mean_ratio(self.shrink_seeds))
        if self.shrink_evaluations:
            best = shrink(best, self.shrink_seeds, self.shrink_evaluations)
        return _measure(best, self.fresh_seeds)


def _measure(attempt: Attempt, seeds: range) -> Finding:
    tree = attempt.tree
    phase_ends = np.cumsum(tree.pattern.phase_sizes) - 1
    ratios = []
    facilities = []
    phase_costs = []
    for seed in seeds:
        run = attempt.run(seed)
        ratios.append(run.cost / tree.optimum.cost)
        facilities.append(run.openings.new_count)
        phase_costs.append(np.diff(run.costs_so_far()[phase_ends], prepend=0))
    return Finding(
        pattern=tree.pattern,
        optimum=tree.optimum,
        ratios=ratios,
        facilities=float(np.mean(facilities)),
        phase_costs=[] if attempt.challenge.is_shuffled else np.mean(phase_costs, axis=0).tolist(),
    )
