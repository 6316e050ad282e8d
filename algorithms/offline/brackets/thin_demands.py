"""Fewer demands, for a problem that is too much work to pass over even a few times."""

from dataclasses import replace

import numpy as np

from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate
from algorithms.offline.problem import Problem


def thin_demands(
    problem: Problem, estimate: ClusterEstimate, share: float
) -> tuple[Problem, float]:
    """Return a problem with the same sites and about this share of the demands, and a moving cost.

    Each other demand moves to its representative if that is within half its reach, and is left out
    if not. Leaving out raises no optimum. By the triangle inequality the moves raise it by at most
    the moving cost, which is their weighted length in the instance's own units.
    """
    whole = problem.reduced
    representatives = estimate.representatives(problem, np.full(len(whole.demands), share))
    is_near = representatives.distances <= estimate.reaches / 2
    moved_weights = np.where(is_near, whole.weights, 0.0)
    thinned = replace(
        whole,
        demands=whole.demands[representatives.demands],
        weights=np.bincount(representatives.nearest, moved_weights).astype(np.float64),
    )
    moving_cost = float((moved_weights * representatives.distances).sum())
    return Problem(thinned, problem.parallel_map), moving_cost
