"""The LP relaxation, solved exactly through a sequence of small restricted masters.

The answer never rests on the solver's word. The bound and the cost of y are both recomputed from
the costs, and the search ends when they meet.
"""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.offline.dual_ascent import Ascent
from algorithms.offline.exact_lp.restricted_master import Solver, solve_master
from algorithms.offline.problem import Problem, dual_bound
from algorithms.offline.site_demand_pairs import Links

GAP = 1e-9
"""The relative gap between y's cost and the bound at which the LP counts as solved."""

SETTLED_GAP = 1e-7
"""The gap accepted when only the solver's tolerances keep the two apart."""

ROUNDS = 200

PATIENCE = 5
"""After this many rounds in a row that add no site, all boxes widen.

Among ties, widening one demand's box only passes its fault on to a neighbour.
"""

BOX = 0.04
"""The first half-width of each box, as a share of the demand's scale."""


@dataclass(frozen=True)
class Relaxation:
    bound: float
    loads: Floats
    links: Links
    """The pairs with x > 0, with the sites' own numbers."""

    shares: Floats
    """Their x."""


def solve_relaxation(problem: Problem, solver: Solver) -> Relaxation:
    ascent = Ascent.start(problem)
    for epochs in (4, 6):
        ascent.climb(problem, np.arange(len(problem.opening)), epochs)
    loads = problem.loads(ascent.duals)
    bound = dual_bound(ascent.duals, loads, problem.opening)
    chosen = (ascent.openings > 0.02) | (loads >= 0.995 * problem.opening)
    chosen[np.argmax(loads - problem.opening)] = True
    below, above = BOX * ascent.scales, BOX * ascent.scales

    stalled = 0
    for _ in range(ROUNDS):
        sites = np.flatnonzero(chosen)
        low, high = ascent.duals - below, ascent.duals + above
        links, opening = Links.of(problem.pairs(sites, high)), problem.opening[sites]
        duals, y = solve_master(links, opening, low, high, solver)
        loads = problem.loads(duals)
        bound = max(bound, dual_bound(duals, loads, problem.opening))

        shares, unserved = np.empty(len(links.costs)), np.ones(len(duals))
        _assign(links, y, shares, unserved)
        short = unserved > GAP
        cost = (opening * y).sum() + (shares * links.costs).sum() + (unserved * problem.alone).sum()

        violated = (loads > problem.opening) & ~chosen
        under_the_box = y[links.sites] * (links.costs < low[links.demands])
        over = np.bincount(links.demands, under_the_box, len(duals)) > 1 + GAP
        is_settled = not (violated.any() or short.any() or over.any())
        if not short.any() and cost <= bound * (1 + (SETTLED_GAP if is_settled else GAP)):
            used = shares > 0
            serving = Links(links.demands[used], sites[links.sites[used]], links.costs[used])
            return Relaxation(bound, loads, serving, shares[used])
        if is_settled:
            break
        chosen |= violated
        stalled = 0 if violated.any() else stalled + 1
        others = 1.5 if stalled >= PATIENCE else 1.0
        above *= np.where(short, 3, others)
        below *= np.where(over, 3, others)
    raise ArithmeticError(f"the LP's certificate failed: cost {cost}, bound {bound}")


@kernel
def _assign(links: Links, y: Floats, shares: Floats, unserved: Floats) -> None:
    """The best x for y: each demand fills up from its cheapest sites."""
    for k, demand in enumerate(links.demands):
        shares[k] = min(y[links.sites[k]], unserved[demand])
        unserved[demand] -= shares[k]
