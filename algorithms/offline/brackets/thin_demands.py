"""Fewer demands, for a problem that is too much work to pass over even a few times."""

from dataclasses import replace

import numpy as np

from algorithms.offline.brackets.cluster_estimate import ClusterEstimate
from algorithms.offline.problem import Problem


def thinned(problem: Problem, survey: ClusterEstimate, share: float) -> tuple[Problem, float]:
    """A problem with the same sites and about this share of the demands; and a toll.

    Each other demand moves to its representative if that is near, and is left out if not. Leaving
    out raises no optimum, and by the triangle inequality the moves raise it by at most the toll.
    """
    whole = problem.reduction
    chosen, members, distances = survey.representatives(problem, np.full(len(survey.order), share))
    moving = np.where(distances <= survey.reaches / 2, whole.weights, 0.0)
    weights = np.bincount(members, moving).astype(np.float64)
    fewer = replace(whole, demands=whole.demands[chosen], weights=weights)
    return Problem(fewer, problem.parallel_map), float((moving * distances).sum())
