"""Sparse lists of the pairs of a site and a demand that matter, with the cost c_ij of each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints


class PairsBySite(NamedTuple):
    """A list of demands and their costs for each of some sites, stored end to end.

    The list of `sites[k]` runs from `starts[k]` up to `starts[k + 1]` in `demands` and `costs`.
    """

    sites: Ints
    starts: Ints
    demands: NDArray[np.uint32]
    costs: Floats


class PairsByDemand(NamedTuple):
    """A demand, a site and a cost for each pair, sorted by demand and then by rising cost."""

    demands: Ints
    sites: Ints
    costs: Floats

    @classmethod
    def of(cls, pairs: PairsBySite) -> "PairsByDemand":
        """Sort the pairs by demand. The sites of the result are indices into `pairs.sites`."""
        sites = np.repeat(np.arange(len(pairs.sites)), np.diff(pairs.starts))
        order = np.lexsort((pairs.costs, pairs.demands))
        return cls(pairs.demands[order].astype(np.int64), sites[order], pairs.costs[order])
