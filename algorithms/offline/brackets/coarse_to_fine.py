"""Rounds of a bracket for large clusters: all demands, but only a working set of the sites."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.cluster_estimate import ClusterEstimate
from algorithms.offline.brackets.coarse_start import coarse_start
from algorithms.offline.brackets.parallel_regions import Climb, regions
from algorithms.offline.dual_ascent import Ascent
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem, shrunk_bound

FIRST_SEARCH = 2
"""Before this round, the working set is too poor for a local search to be worth its time."""

SHRINK = 0.999
"""The bound is taken a little under the ascent, which frees thousands of nearly tight sites."""


def coarse_to_fine(problem: Problem, survey: ClusterEstimate) -> Iterator[tuple[float, Ints]]:
    """A lower bound and a solution after each round, without end."""
    start, opening, local = coarse_start(problem, survey), problem.opening, problem.on_one_core()
    centers, working, y = start.centers, start.promising, np.zeros(len(opening))
    margins, still = 0.3 * start.scales, np.zeros(len(start.duals))
    ascent = Ascent(start.duals, start.scales, margins, still, y, step=0.1)
    for turn in count():
        duals = SHRINK * ascent.duals
        loads = problem.loads(duals, rough=True)
        yield shrunk_bound(duals, loads, opening), centers

        excess = loads - opening
        if turn:
            working = working[(y[working] > 0.005) | (excess[working] > -0.015 * opening[working])]
        working = _extended(working, excess, opening, start.groups)
        working = np.append(centers, working[~np.isin(working, centers)])
        climb, areas = Climb(local, ascent, working, duals, loads[working]), regions(survey, turn)
        if turn < FIRST_SEARCH:
            parts = list(problem.parallel_map(climb, areas))
        else:
            found, *parts = problem.parallel_map(partial(_search_or_climb, climb), [None, *areas])
            centers = min(centers, found, key=problem.cost)
        climb.join(areas, parts)


def _search_or_climb(climb: Climb, region: Ints | None) -> Any:
    """A local search from the last round's y is one more task, beside the regions."""
    if region is not None:
        return climb(region)
    problem, ascent, y = climb.problem, climb.ascent, climb.ascent.openings[climb.sites]
    # A site that one demand pays for alone is never overloaded, so y misses it.
    lonely = problem.own_sites[ascent.duals >= 0.99 * problem.alone]
    likely, first = (np.union1d(climb.sites[y >= min(at, y.max())], lonely) for at in (0.02, 0.5))
    pairs = problem.pairs(likely, ascent.duals + 2 * ascent.scales)
    return problem.without_strays(improve(problem, pairs, first))


def _extended(working: Ints, excess: Floats, opening: Floats, groups: Ints) -> Ints:
    """With the most loaded other site of each group, if that is about full; the fullest first."""
    others = np.setdiff1d(np.flatnonzero(excess > -0.003 * opening), working, assume_unique=True)
    others = others[np.argsort(-excess[others], kind="stable")]
    extended = np.append(working, others[np.unique(groups[others], return_index=True)[1]])
    return extended[np.argsort(-excess[extended], kind="stable")]
