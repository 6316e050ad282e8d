"""The lower-bound instance of Section 5.

Demands walk down a tree whose edges shrink by a factor m at each level. Every root-to-leaf path is
the same up to symmetry, and embeds exactly in the Manhattan metric with a coordinate for each edge;
one more coordinate leads up from the root, for the first prediction. The root is the origin, and
the sign of each coordinate says which child the path takes. The bound holds for every algorithm
only because those signs are random: see `Instance.is_mirrored`.
"""

import math
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np

from algorithms.arrays import Floats, Ints


@dataclass(frozen=True)
class Tree:
    m: int
    heights: Floats
    """The distance from each level's vertex down to the leaf."""

    arrivals: Ints
    """How many demands arrive at each level."""

    facility_cost: float
    open_levels: Ints
    """Where the true optimum opens. The paper's single facility at the leaf can cost more."""

    optimum: float
    predicted_heights: Floats
    """The distance from each request's prediction down to the leaf."""

    full_size: int
    """The n that the construction is meant for, m^l / alpha, at which the last phase is full."""

    @property
    def fullness(self) -> float:
        """Of the last phase."""
        return float(self.arrivals[-1] / max(self.full_size - self.arrivals[:-1].sum(), 1))

    @property
    def demands(self) -> Floats:
        return self._embed(np.repeat(self.heights, self.arrivals))

    @property
    def predictions(self) -> Floats:
        return self._embed(self.predicted_heights)

    @property
    def centers(self) -> Ints:
        """The first demand at each open level."""
        return (np.cumsum(self.arrivals) - self.arrivals)[self.open_levels]

    def _embed(self, heights: Floats) -> Floats:
        edges = np.append(np.inf, -np.diff(self.heights))
        return np.abs(np.clip(heights[:, None] - self.heights, 0, edges) - np.append(0, edges[1:]))


def build_tree(n: int, alpha: float, beta: float) -> Tree:
    """Raises ValueError, with values that would do, if the construction does not admit these."""
    if not 0 < beta <= 1:
        raise ValueError(f"beta must be above 0 and at most 1, not {beta}")
    if not 0 < 3 * alpha < beta * (1 - 1e-12):
        raise ValueError(f"alpha must be above 0 and under beta / 3 = {beta / 3:.4g}, not {alpha}")
    if not _admits(n, alpha, beta):
        raise ValueError(
            f"with alpha = {alpha} and beta = {beta}, the construction does not admit n = {n}: "
            "it needs n > 27 / alpha, and demands enough to reach the leaf. "
            f"The nearest that it admits: {_nearest_sizes(n, alpha, beta)}"
        )
    m, levels = _shape(n, alpha, beta)
    arrivals = _arrivals(m, levels, alpha)
    edges = [m ** (levels - i) / beta for i in range(levels)]
    heights = np.append(np.cumsum(edges[::-1])[::-1], 0.0)
    counts = np.array([*arrivals, n - sum(arrivals)])
    cost = (m - 2) / (m - 1) * m ** (levels + 1) / alpha

    def cost_of(opened: tuple[int, ...]) -> float:
        distances = np.abs(heights[:, None] - heights[list(opened)]).min(axis=1)
        return cost * len(opened) + float(counts @ distances)

    choices = (c for size in range(levels + 1) for c in combinations(range(levels + 1), size + 1))
    best = min(choices, key=cost_of)
    predicted = np.repeat(beta * heights, counts)
    predicted[0] = alpha * cost_of(best)
    full_size = _down(m**levels / alpha)
    return Tree(m, heights, counts, cost, np.array(best), cost_of(best), predicted, full_size)


def _up(value: float) -> int:
    return math.ceil(value * (1 - 1e-12))  # So that 0.1 * 30 counts as 3.


def _down(value: float) -> int:
    return math.floor(value * (1 + 1e-13))


def _shape(n: int, alpha: float, beta: float) -> tuple[int, int]:
    m = next(m for m in count(max(_up(1 / beta), 4)) if m ** _up(beta * m) >= _up(alpha * n))
    return m, _up(beta * m)


def _arrivals(m: int, levels: int, alpha: float) -> list[int]:
    """The demands of each phase but the last."""
    return [_up(m**i / alpha) for i in range(levels)]


def _admits(n: int, alpha: float, beta: float) -> bool:
    return n > _down(27 / alpha) and n > sum(_arrivals(*_shape(n, alpha, beta), alpha))


def _nearest_sizes(n: int, alpha: float, beta: float) -> str:
    m, _ = _shape(max(n, _down(27 / alpha) + 1), alpha, beta)
    ends = {_down(27 / alpha) + 1}
    for near in (m - 1, m, m + 1):
        levels = _up(beta * near)
        ends |= {_down(near**levels / alpha), sum(_arrivals(near, levels, alpha)) + 1}
    admitted = [size for size in ends if _admits(size, alpha, beta)]
    below, above = [s for s in admitted if s < n], [s for s in admitted if s > n]
    nearest = [*sorted(below)[-1:], *sorted(above)[:1]]
    return " or ".join(f"n = {size}" for size in nearest)
