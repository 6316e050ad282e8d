"""The exact optimum of a pattern, by dynamic programming on its tree.

In an optimal solution, the nodes that one center serves are connected. So a branch is either served
from within, or its top node is served from outside, and then only that center's distance matters.
The copies of a branch are solved once, so the time does not grow with their number.
"""

from collections.abc import Sequence
from typing import NamedTuple

from algorithms.adversary.pattern import ROOT, Pattern

UNIQUENESS_MARGIN = 1e-3
"""An optimum is unique if every other solution costs this much more for each site that differs."""


class Optimum(NamedTuple):
    cost: float
    open_copies: list[int]
    """For each node of the pattern, how many of its copies are centers."""


def find_optimum(pattern: Pattern) -> Optimum:
    return _TreeSolver(pattern, site_costs=[1.0] * len(pattern.nodes)).optimum()


def is_unique(pattern: Pattern, optimum: Optimum) -> bool:
    """Tell whether no other solution is nearly as good, so that any exact solver finds this one.

    That is so if it stays optimal when its centers cost a little more, and other sites less.
    """
    site_costs = []
    for open_copies, copies in zip(optimum.open_copies, pattern.total_copies, strict=True):
        if 0 < open_copies < copies:
            return False
        site_costs.append(1 + UNIQUENESS_MARGIN if open_copies else 1 - UNIQUENESS_MARGIN)
    return _TreeSolver(pattern, site_costs).optimum().open_copies == optimum.open_copies


class _Supply(NamedTuple):
    """The best way to serve one copy of a branch, given the center in it that serves its top."""

    cost: float
    distance: float
    """From the top of the branch to the center."""

    path: tuple[int, ...]
    """The nodes from the top of the branch down to the center."""


class _TreeSolver:
    def __init__(self, pattern: Pattern, site_costs: Sequence[float]) -> None:
        self._nodes = pattern.nodes
        self._children = pattern.children
        self._demands = [0] * len(pattern.nodes)
        for phase in pattern.phases:
            self._demands[phase.node] += phase.repeats

        self._best: dict[int, _Supply] = {}
        """For each node, the best way to serve its branch from within."""

        supplies: dict[int, list[_Supply]] = {}
        for node in reversed(range(len(pattern.nodes))):
            supplies[node] = [_Supply(site_costs[node] + self._cost(node, 0.0), 0.0, (node,))]
            for child in self._children[node]:
                for supply in supplies[child]:
                    distance = supply.distance + self._nodes[child].length
                    cost = supply.cost + self._cost(node, distance, supplier=child)
                    supplies[node].append(_Supply(cost, distance, (node, *supply.path)))
            self._best[node] = min(supplies[node])

    def optimum(self) -> Optimum:
        open_copies = [0] * len(self._nodes)
        self._count_supplied(ROOT, 1, open_copies)
        return Optimum(self._best[ROOT].cost, open_copies)

    def _cost(self, node: int, distance: float, supplier: int | None = None) -> float:
        """Return the cost of a branch whose top is served from this distance.

        If the center is in a copy of the child `supplier`, that copy is left out.
        """
        cost = self._demands[node] * distance
        for child in self._children[node]:
            _, length, copies = self._nodes[child]
            if child == supplier:
                copies -= 1
            if copies:
                cost += copies * min(self._best[child].cost, self._cost(child, distance + length))
        return cost

    def _count_supplied(self, top: int, times: int, open_copies: list[int]) -> None:
        """Count the centers in so many copies of a branch that is served from within."""
        path = self._best[top].path
        open_copies[path[-1]] += times
        distance = 0.0
        supplier = None
        for node in reversed(path):
            self._count_below(node, distance, times, open_copies, supplier)
            distance += self._nodes[node].length
            supplier = node

    def _count_below(
        self, node: int, distance: float, times: int, open_copies: list[int], supplier: int | None
    ) -> None:
        """Count the centers that `_cost` pays for."""
        for child in self._children[node]:
            _, length, copies = self._nodes[child]
            if child == supplier:
                copies -= 1
            if not copies:
                continue
            if self._best[child].cost < self._cost(child, distance + length):
                self._count_supplied(child, times * copies, open_copies)
            else:
                self._count_below(child, distance + length, times * copies, open_copies, None)
