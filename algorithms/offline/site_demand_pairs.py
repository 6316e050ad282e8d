"""Lists of the pairs of a site and a demand that matter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints


class Pairs(NamedTuple):
    """A list of demands and their costs for each of some sites, stored end to end."""

    sites: Ints
    starts: Ints
    demands: NDArray[np.uint32]
    costs: Floats


class Links(NamedTuple):
    """The same pairs, by demand and then by rising cost. Sites are places in `Pairs`."""

    demands: Ints
    sites: Ints
    costs: Floats

    @classmethod
    def of(cls, pairs: Pairs) -> "Links":
        sites = np.repeat(np.arange(len(pairs.sites)), np.diff(pairs.starts))
        order = np.lexsort((pairs.costs, pairs.demands))
        return cls(pairs.demands[order].astype(np.int64), sites[order], pairs.costs[order])
