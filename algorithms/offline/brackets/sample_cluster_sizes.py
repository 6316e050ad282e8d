"""How large a problem's clusters are, and how much work a pass over it is, judged by a sample."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.problem import Problem

DEMANDS_PER_SAMPLE = 128
MIN_SAMPLES = 256
MAX_SAMPLES = 2_048

DEMANDS_PER_TASK = 25_000
"""How many demands seek their representatives in one task."""


class Representatives(NamedTuple):
    """Some demands that stand for all of them."""

    demands: Ints
    nearest: Ints
    """For every demand of the problem, the index in `demands` of its nearest representative."""

    distances: Floats
    """For every demand of the problem, the distance to its nearest representative."""


@dataclass(frozen=True)
class ClusterEstimate:
    nearby_order: Ints
    """The demands, in an order that keeps near ones together."""

    reaches: Floats
    """About how far each demand's dual value reaches."""

    cluster_shares: Floats
    """Each demand's share of its cluster's weight. They add up to about the number of clusters."""

    mean_neighbours: float
    """How many sites a demand reaches on average."""

    steps_per_pass: float
    """The work of one pass over all sites, in steps of about a nanosecond."""

    @classmethod
    def of(cls, problem: Problem) -> "ClusterEstimate":
        order = problem.scanner.nearby_order()
        sample_size = min(max(len(order) // DEMANDS_PER_SAMPLE, MIN_SAMPLES), MAX_SAMPLES)
        stride = math.ceil(len(order) / sample_size)
        balls = problem.home_balls(order[::stride])

        # Each demand takes the ball of the last sampled demand up to it in the order.
        sample_of_demand = np.argsort(order) // stride
        reaches = np.maximum(balls.radii[sample_of_demand], problem.home_distances)
        reaches = np.minimum(reaches, problem.standalone_costs / problem.scaled_weights)

        # Around a free site nothing tells how large the cluster is: its ball has infinite weight.
        weights = problem.reduced.weights
        cluster_weights = np.minimum(balls.weights[sample_of_demand], weights.sum())
        pair_count, steps = problem.scanner.effort(reaches)
        return cls(
            nearby_order=order,
            reaches=reaches,
            cluster_shares=weights / cluster_weights,
            mean_neighbours=pair_count / len(order),
            steps_per_pass=steps,
        )

    def representatives(self, problem: Problem, chances: Floats) -> Representatives:
        """Draw demands evenly with these chances, and add one in each part of the space.

        A demand is drawn where the running sum of the chances passes a whole number.
        """
        running_sum = np.cumsum(np.minimum(chances, 1)[self.nearby_order])
        is_drawn = np.diff(np.floor(running_sum), prepend=0) > 0
        _, first_of_each_part = np.unique(problem.demand_parts, return_index=True)
        chosen = np.union1d(self.nearby_order[is_drawn], first_of_each_part)

        demands = problem.reduced.demands
        locate = problem.reduced.space.locator(demands[chosen])
        blocks = np.array_split(demands, math.ceil(len(demands) / DEMANDS_PER_TASK))
        nearest_by_block, distances_by_block = zip(
            *problem.parallel_map(locate, blocks), strict=True
        )
        nearest = np.concatenate(nearest_by_block)
        nearest[chosen] = np.arange(len(chosen))  # Distinct locations can be 0 apart.
        return Representatives(chosen, nearest, np.concatenate(distances_by_block))
