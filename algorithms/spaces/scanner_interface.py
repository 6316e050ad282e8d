"""What the offline methods ask of a space: passes over the pairs of a site and a demand.

No pass stores all pairs, and none looks far beyond each demand's reach.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints

ParallelMap = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
"""Like the built-in `map`, which it may outrun by using other cores."""


class Neighbours(NamedTuple):
    """How many demands reach each of some sites; and, end to end, those demands and their costs."""

    counts: Ints
    demands: NDArray[np.uint32]
    costs: Floats


class Scanner(Protocol):
    """Distinct sites and distinct demands, each known by its row.

    No result depends on `parallel_map`.
    """

    def nearby_order(self) -> Ints:
        """The demands, in an order that keeps near ones together."""

    def effort(self, reaches: Floats) -> tuple[float, float]:
        """About how many pairs are in reach, and how many steps a pass over them takes.

        Both are counted on a fixed sample. A step is about a nanosecond's work.
        """

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        """For each demand, the place in `sites` of its nearest, and the distance to it."""

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        """A row for each site: the r with sum_j w_j max(0, r - d_j) = cost, and the weight within.

        `costs` has one for every site. Each of `sites` costs something, and has a demand.
        """

    def surpluses(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        """For every site, sum_j w_j max(0, reach_j - d_j). `rough` lets the last digits differ."""

    def neighbours(
        self, sites: Ints, reaches: Floats, weights: Floats, room: int, parallel_map: ParallelMap
    ) -> Iterator[Neighbours]:
        """The pairs with d_j < reach_j, at the cost w_j d_j, for the sites in turn.

        It may end once it has given more than `room` pairs.
        """


def in_blocks(rows: Ints, size: int) -> list[Ints]:
    return np.split(rows, range(size, len(rows), size))


def until_full(parts: Iterable[Neighbours], room: int) -> list[Neighbours]:
    """The first parts, up to the one that exceeds the room."""
    taken = []
    for part in parts:
        taken.append(part)
        if (room := room - len(part.costs)) < 0:
            break
    return taken
