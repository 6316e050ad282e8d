"""Improve a solution by adding, dropping and swapping sites until no such move helps."""

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.kernel_decorators import allocating_kernel, kernel
from algorithms.offline.problem import Problem
from algorithms.offline.site_demand_pairs import Pairs

WORTHWHILE = 1e-12

SHAKEN_PAIRS = 20_000_000
"""The number of shakes times that of the pairs is at most this."""


def improve(problem: Problem, pairs: Pairs, opened: Ints) -> Ints:
    """Search among the sites of `pairs`. A demand with none in its list pays a penalty."""
    is_open = np.isin(pairs.sites, opened)
    _search(pairs, problem.opening[pairs.sites], 2 * problem.alone, is_open)
    return problem.completed(np.sort(pairs.sites[is_open]) if is_open.any() else opened)


def shake(problem: Problem, pairs: Pairs, opened: Ints, likely: Ints, goal: float) -> Ints:
    """Search again and again, each time after swapping a few centers for `likely` sites."""
    rng, opening, penalties = (
        np.random.default_rng(0),
        problem.opening[pairs.sites],
        2 * problem.alone,
    )
    offered, best = np.flatnonzero(np.isin(pairs.sites, likely)), np.isin(pairs.sites, opened)
    least = _search(pairs, opening, penalties, best)
    for _ in range(min(SHAKEN_PAIRS // (len(pairs.costs) + 1), len(offered) ** 2)):
        if least <= goal:
            break
        trial, swaps = best.copy(), rng.integers(2, 7)
        trial[rng.permutation(np.flatnonzero(best))[:swaps]] = False
        trial[rng.choice(offered, swaps)] = True
        if (cost := _search(pairs, opening, penalties, trial)) <= least:
            least, best = cost, trial
    return problem.completed(pairs.sites[best]) if best.any() else opened


@kernel
def _rank(
    pairs: Pairs,
    opening: Floats,
    penalties: Floats,
    is_open: Flags,
    served: Floats,
    by: Ints,
    loss: Floats,
) -> None:
    """Find each demand's two best costs, and what dropping each open site would lose."""
    for j in range(len(penalties)):
        served[0, j] = served[1, j] = penalties[j]
        by[j] = len(opening)
    for k in range(len(opening)):
        loss[k] = -opening[k] if is_open[k] else np.inf
        if is_open[k]:
            for p in range(pairs.starts[k], pairs.starts[k + 1]):
                j, cost = pairs.demands[p], pairs.costs[p]
                served[1, j] = min(served[1, j], max(cost, served[0, j]))
                if cost < served[0, j]:
                    served[0, j], by[j] = cost, k
    loss[len(opening)] = np.inf
    for j in range(len(penalties)):
        loss[by[j]] += served[1, j] - served[0, j]


@allocating_kernel
def _search(pairs: Pairs, opening: Floats, penalties: Floats, is_open: Flags) -> float:
    """Change `is_open` in place, and return the cost."""
    served, by = np.empty((2, len(penalties))), np.empty(len(penalties), np.int64)
    loss, relief = np.empty(len(opening) + 1), np.zeros(len(opening) + 1)
    _rank(pairs, opening, penalties, is_open, served, by, loss)
    k = idle = 0
    while idle < len(opening):
        gain, dropped = -loss[k], k
        if not is_open[k]:
            span = range(pairs.starts[k], pairs.starts[k + 1])
            gain, dropped, saving = -opening[k], -1, 0.0
            for p in span:
                j, cost = pairs.demands[p], pairs.costs[p]
                gain += max(served[0, j] - cost, 0.0)
                relief[by[j]] += max(served[1, j] - max(cost, served[0, j]), 0.0)
            for p in span:
                rival = by[pairs.demands[p]]
                if relief[rival] - loss[rival] > saving:
                    saving, dropped = relief[rival] - loss[rival], rival
                relief[rival] = 0.0
            gain += saving
        idle += 1
        if gain > WORTHWHILE * len(penalties):
            is_open[k] = True
            if dropped >= 0:
                is_open[dropped] = False
            _rank(pairs, opening, penalties, is_open, served, by, loss)
            idle = 0
        k = (k + 1) % len(opening)
    total = 0.0
    for j in range(len(penalties)):
        total += served[0, j]
    for k in range(len(opening)):
        total += opening[k] * is_open[k]
    return total
