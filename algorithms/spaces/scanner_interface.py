"""What the offline methods ask of a space: passes over the pairs of a site and a demand.

Demand j has a weight w_j, and is at a distance d_j from the site in question. Its *reach* is the
distance within which a site matters to it. No pass stores all pairs, and none looks far beyond
each demand's reach.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints

ParallelMap = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
"""A function like the built-in `map`, which may use other cores."""


class Neighbours(NamedTuple):
    """The demands that have each of some sites in reach."""

    counts: Ints
    """How many such demands each site has."""

    demands: NDArray[np.uint32]
    """Those of the first site, then those of the second, and so on."""

    costs: Floats
    """For each entry of `demands`, its weight times its distance to the site."""


class Scanner(Protocol):
    """Passes over some distinct sites and distinct demands, each known by its index.

    No result depends on `parallel_map`.
    """

    def nearby_order(self) -> Ints:
        """The demands, in an order that keeps near ones together."""

    def effort(self, reaches: Floats) -> tuple[float, float]:
        """About how many pairs are in reach, and how many steps a pass over them takes.

        Both are counted on a fixed sample. A step is about a nanosecond's work.
        """

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        """For each demand, the index in `sites` of its nearest site, and the distance to it."""

    def radii(
        self, sites: Ints, costs: Floats, weights: Floats, parallel_map: ParallelMap
    ) -> Floats:
        """A row for each site: the r with sum_j w_j max(0, r - d_j) = cost, and the weight within.

        `costs` has an entry for every site of the scanner. Each of `sites` must cost something,
        and some demand must have a path to it.
        """

    def loads(
        self, reaches: Floats, weights: Floats, parallel_map: ParallelMap, rough: bool
    ) -> Floats:
        """For every site, sum_j w_j max(0, reach_j - d_j). `rough` lets the last digits differ."""

    def neighbours(
        self,
        sites: Ints,
        reaches: Floats,
        weights: Floats,
        max_pairs: int,
        parallel_map: ParallelMap,
    ) -> Iterator[Neighbours]:
        """The pairs with d_j < reach_j, at the cost w_j d_j, site by site.

        The iterator may end once it has given more than `max_pairs` pairs.
        """


def in_blocks(rows: Ints, size: int) -> list[Ints]:
    """Split an array into blocks of `size` entries. The last block may be shorter."""
    return np.split(rows, range(size, len(rows), size))


def until_full(parts: Iterable[Neighbours], max_pairs: int) -> list[Neighbours]:
    """The first parts, up to and including the one that takes the pairs beyond `max_pairs`."""
    taken = []
    pair_count = 0
    for part in parts:
        taken.append(part)
        pair_count += len(part.costs)
        if pair_count > max_pairs:
            break
    return taken
