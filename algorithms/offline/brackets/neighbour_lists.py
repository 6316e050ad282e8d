"""Rounds of a bracket for small clusters: the ascent over every site's list of neighbours."""

from collections.abc import Iterator

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.dual_ascent import Ascent
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem, dual_bound

EPOCHS = 14


def on_lists(problem: Problem) -> Iterator[tuple[float, Ints]]:
    """A lower bound and a solution after each round, without end."""
    ascent = Ascent.start(problem)
    priority = np.random.default_rng(0).permutation(len(problem.opening))
    while True:
        ascent.climb(problem, priority, EPOCHS)
        loads = problem.loads(ascent.duals)
        y = np.where(ascent.openings > 0.01, ascent.openings, 0)
        priority = np.lexsort((problem.opening - loads, -y))
        promising = np.count_nonzero((y > 0) | (loads > 0.999 * problem.opening))
        pairs = problem.pairs(priority[: 2 * promising + 50], 2 * (ascent.duals + ascent.scales))
        opened = improve(problem, pairs, priority[: max(1, np.count_nonzero(y > 0.5))])
        yield dual_bound(ascent.duals, loads, problem.opening), opened
