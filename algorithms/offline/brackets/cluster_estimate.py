"""How large a problem's clusters are, and how much work a pass over it is, judged by a sample."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.problem import Problem

FEWEST, MOST = 256, 2_048
"""Samples."""

BLOCK = 25_000
"""How many demands seek their representatives in one task."""


@dataclass(frozen=True)
class ClusterEstimate:
    order: Ints
    """The demands, with near ones together."""

    reaches: Floats
    shares: Floats
    """For each demand, about how far its dual value reaches, and its share of its cluster."""

    neighbours: float
    """How many sites a demand reaches on average."""

    steps: float
    """The work of one pass over all sites."""

    @classmethod
    def of(cls, problem: Problem) -> "ClusterEstimate":
        order = problem.scanner.nearby_order()
        stride = -(-len(order) // min(max(len(order) // 128, FEWEST), MOST))
        sites, sampled = np.unique(problem.own_sites[order[::stride]], return_inverse=True)
        radii, inside = problem.radii(sites)[sampled[np.argsort(order) // stride]].T
        reaches = np.minimum(
            np.maximum(radii, problem.own_distances), problem.alone / problem.factors
        )
        # Around a free site, nothing tells how large the cluster is.
        weights = problem.reduction.weights
        shares = weights / np.minimum(inside, weights.sum())
        pairs, steps = problem.scanner.effort(reaches)
        return cls(order, reaches, shares, pairs / len(order), steps)

    def representatives(self, problem: Problem, chances: Floats) -> tuple[Ints, Ints, Floats]:
        """Demands drawn evenly with these chances, and one in each part of the space.

        Then, for every demand, the place of its nearest among them and the distance to it.
        """
        drawn = np.diff(np.floor(np.cumsum(np.minimum(chances, 1)[self.order])), prepend=0) > 0
        chosen = np.union1d(self.order[drawn], np.unique(problem.parts, return_index=True)[1])
        demands = problem.reduction.demands
        locate = problem.reduction.space.locator(demands[chosen])
        blocks = np.array_split(demands, -(-len(demands) // BLOCK))
        members, distances = map(
            np.concatenate, zip(*problem.parallel_map(locate, blocks), strict=True)
        )
        members[chosen] = np.arange(len(chosen))  # Distinct locations can be 0 apart.
        return chosen, members, distances
