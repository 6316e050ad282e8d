"""The LP relaxation, solved exactly through a sequence of small restricted masters.

The answer never rests on the solver's word. The bound and the cost of y are both recomputed from
the costs, and the search ends when they meet.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats
from algorithms.kernel_decorators import kernel
from algorithms.offline.exact_lp.dual_over_few_sites import Boxes, Solver, solve_master
from algorithms.offline.problem import Problem, dual_bound
from algorithms.offline.site_demand_pairs import PairsByDemand
from algorithms.offline.subgradient_ascent import Ascent

SOLVED_GAP = 1e-9
"""The relative gap between y's cost and the bound at which the LP counts as solved."""

SETTLED_GAP = 1e-7
"""The gap accepted when only the solver's tolerances keep the cost and the bound apart."""

SHARE_TOLERANCE = 1e-9
"""By how much the shares of a demand may add up to more or less than 1."""

MAX_ROUNDS = 200

ASCENT_EPOCHS = (4, 6)
"""The epochs of the two runs of the ascent. Each run lists its pairs anew."""

# A site is in the first master if its y, or its load as a share of its cost, reaches these.
PROMISING_OPENING = 0.02
PROMISING_LOAD = 0.995

FIRST_BOX_WIDTH = 0.04
"""How far each box first extends on either side, as a share of the demand's scale."""

TIGHT_BOX_GROWTH = 3
STALLED_BOX_GROWTH = 1.5

MAX_STALLED_ROUNDS = 5
"""After this many rounds in a row that add no site, all boxes widen, and not only the tight ones.

Among ties, widening one demand's box only passes its fault on to a neighbour.
"""


@dataclass(frozen=True)
class Relaxation:
    """An optimal solution of the LP."""

    lower_bound: float
    loads: Floats
    pairs: PairsByDemand
    """The pairs with x > 0. Their sites are indices among all the problem's sites."""

    shares: Floats
    """The x of each pair."""


def solve_relaxation(problem: Problem, solver: Solver) -> Relaxation:
    opening_costs = problem.opening_costs

    # 1. The ascent comes near the dual optimum, and names the promising sites.
    ascent = Ascent.start(problem)
    for epochs in ASCENT_EPOCHS:
        ascent.run(problem, np.arange(problem.site_count), epochs)
    loads = problem.loads(ascent.duals)
    bound = dual_bound(ascent.duals, loads, opening_costs)
    is_in_master = (ascent.openings > PROMISING_OPENING) | (loads >= PROMISING_LOAD * opening_costs)
    is_in_master[np.argmax(loads - opening_costs)] = True
    widths_below = FIRST_BOX_WIDTH * ascent.scales
    widths_above = FIRST_BOX_WIDTH * ascent.scales

    stalled_rounds = 0
    for _ in range(MAX_ROUNDS):
        # 2. Solve the dual over those sites, with each value in a box around the ascent's.
        sites = np.flatnonzero(is_in_master)
        boxes = Boxes(low=ascent.duals - widths_below, high=ascent.duals + widths_above)
        pairs = PairsByDemand.of(problem.pairs(sites, boxes.high))
        duals, openings = solve_master(pairs, opening_costs[sites], boxes, solver)
        loads = problem.loads(duals)
        bound = max(bound, dual_bound(duals, loads, opening_costs))

        # 3. Stop if the cost of the master's y meets the bound.
        assignment = _best_assignment(pairs, openings, len(duals))
        cost = (
            (opening_costs[sites] * openings).sum()
            + (assignment.shares * pairs.costs).sum()
            + (assignment.unserved * problem.standalone_costs).sum()
        )
        is_missing = (loads > opening_costs) & ~is_in_master
        is_underserved = assignment.unserved > SHARE_TOLERANCE
        is_overserved = _overserved_demands(pairs, openings, boxes)
        is_settled = not (is_missing.any() or is_underserved.any() or is_overserved.any())
        allowed_gap = SETTLED_GAP if is_settled else SOLVED_GAP
        if not is_underserved.any() and cost <= bound * (1 + allowed_gap):
            is_used = assignment.shares > 0
            used_pairs = PairsByDemand(
                pairs.demands[is_used], sites[pairs.sites[is_used]], pairs.costs[is_used]
            )
            return Relaxation(bound, loads, used_pairs, assignment.shares[is_used])
        if is_settled:
            break

        # 4. Otherwise add the overloaded sites, and widen the boxes that hold a dual value back.
        is_in_master |= is_missing
        stalled_rounds = 0 if is_missing.any() else stalled_rounds + 1
        growth = STALLED_BOX_GROWTH if stalled_rounds >= MAX_STALLED_ROUNDS else 1.0
        widths_above *= np.where(is_underserved, TIGHT_BOX_GROWTH, growth)
        widths_below *= np.where(is_overserved, TIGHT_BOX_GROWTH, growth)
    raise ArithmeticError(f"the LP's certificate failed: cost {cost}, bound {bound}")


def _overserved_demands(pairs: PairsByDemand, openings: Floats, boxes: Boxes) -> Flags:
    """Flag the demands that the sites under their box serve more than once in all."""
    openings_under_box = np.where(pairs.costs < boxes.low[pairs.demands], openings[pairs.sites], 0)
    service = np.bincount(pairs.demands, openings_under_box, minlength=len(boxes.low))
    return service > 1 + SHARE_TOLERANCE


class _Assignment(NamedTuple):
    shares: Floats
    """The x of each pair."""

    unserved: Floats
    """The share of each demand that no site serves."""


def _best_assignment(pairs: PairsByDemand, openings: Floats, demand_count: int) -> _Assignment:
    """Return the best x for the given y: each demand fills up from its cheapest sites."""
    shares = np.empty(len(pairs.costs))
    unserved = np.ones(demand_count)
    _fill_shares(pairs, openings, shares, unserved)
    return _Assignment(shares, unserved)


@kernel
def _fill_shares(pairs: PairsByDemand, openings: Floats, shares: Floats, unserved: Floats) -> None:
    for p, demand in enumerate(pairs.demands):
        shares[p] = min(openings[pairs.sites[p]], unserved[demand])
        unserved[demand] -= shares[p]
