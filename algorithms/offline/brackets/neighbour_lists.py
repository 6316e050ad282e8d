"""Rounds of a bracket for small clusters: the ascent over every site's list of neighbours."""

from collections.abc import Iterator

import numpy as np

from algorithms.arrays import Ints
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem, dual_bound
from algorithms.offline.subgradient_ascent import Ascent

EPOCHS_PER_ROUND = 14

# A site is promising if its y, or its load as a share of its cost, is above these.
PROMISING_OPENING = 0.01
PROMISING_LOAD = 0.999

EXTRA_CANDIDATES = 50
"""The local search may use twice as many sites as are promising, and so many more."""

CENTER_OPENING = 0.5
"""The local search starts from the sites with a greater y."""


def neighbour_lists(problem: Problem) -> Iterator[tuple[float, Ints]]:
    """Yield a lower bound and a solution after each round, without end."""
    ascent = Ascent.start(problem)
    opening_costs = problem.opening_costs
    # If the pairs do not all fit in memory, the last sites of this ranking are left out.
    ranking = np.random.default_rng(0).permutation(problem.site_count)
    while True:
        ascent.run(problem, ranking, EPOCHS_PER_ROUND)
        loads = problem.loads(ascent.duals)

        # Rank the sites by falling y, and then by rising slack.
        openings = np.where(ascent.openings > PROMISING_OPENING, ascent.openings, 0)
        ranking = np.lexsort((opening_costs - loads, -openings))

        is_promising = (openings > 0) | (loads > PROMISING_LOAD * opening_costs)
        candidates = ranking[: 2 * np.count_nonzero(is_promising) + EXTRA_CANDIDATES]
        pairs = problem.pairs(candidates, 2 * (ascent.duals + ascent.scales))
        center_count = max(1, np.count_nonzero(openings > CENTER_OPENING))
        centers = improve(problem, pairs, ranking[:center_count])
        yield dual_bound(ascent.duals, loads, opening_costs), centers
