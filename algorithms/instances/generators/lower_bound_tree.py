"""The lower-bound instance of Section 5.

Demands walk down a tree whose edges shrink by a factor m at each level. Every root-to-leaf path is
the same up to symmetry, and embeds exactly in the Manhattan metric with a coordinate for each edge;
one more coordinate leads up from the root, for the first prediction. The root is the origin, and
the sign of each coordinate says which child the path takes. The bound holds for every algorithm
only because those signs are random: see `Instance.is_mirrored`.

The root is at level 0 and the leaf at level l. The demands of phase i arrive at level i. As in the
paper, alpha is eta_inf / OPT and beta is about eta_1 / OPT.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from algorithms.arrays import Floats, Ints

MIN_M = 4


@dataclass(frozen=True)
class Tree:
    m: int
    """The factor by which the edges shrink at each level."""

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
        """The demands of the last phase, as a share of those that it has at `full_size`."""
        full_last_phase = max(self.full_size - self.arrivals[:-1].sum(), 1)
        return float(self.arrivals[-1] / full_last_phase)

    @property
    def demands(self) -> Floats:
        return self._locations_at(np.repeat(self.heights, self.arrivals))

    @property
    def predictions(self) -> Floats:
        return self._locations_at(self.predicted_heights)

    @property
    def centers(self) -> Ints:
        """The index of the first demand at each open level."""
        first_demands = np.cumsum(self.arrivals) - self.arrivals
        return first_demands[self.open_levels]

    def _locations_at(self, heights: Floats) -> Floats:
        """Return the coordinates of the points on the path at these heights above the leaf.

        Coordinate i says how far a point has come down the edge that ends at level i. Coordinate 0
        says how far it lies above the root.
        """
        edges = -np.diff(self.heights)
        still_to_go = np.clip(heights[:, None] - self.heights, 0, np.append(np.inf, edges))
        still_to_go_at_root = np.append(0, edges)
        return np.abs(still_to_go - still_to_go_at_root)


def build_tree(n: int, alpha: float, beta: float) -> Tree:
    """Build the instance with n demands.

    Raises ValueError, with values that would do, if the construction does not admit these.
    """
    _check_parameters(n, alpha, beta)
    m, levels = _choose_m_and_levels(n, alpha, beta)
    edges = [m ** (levels - level) / beta for level in range(levels)]
    heights = np.append(np.cumsum(edges[::-1])[::-1], 0.0)
    earlier_arrivals = _arrivals_above_leaf(m, levels, alpha)
    arrivals = np.array([*earlier_arrivals, n - sum(earlier_arrivals)])
    facility_cost = (m - 2) / (m - 1) * m ** (levels + 1) / alpha
    open_levels, optimum = _solve_by_brute_force(heights, arrivals, facility_cost)

    # The first prediction has the largest error. Each other is beta times as high as its demand.
    predicted_heights = np.repeat(beta * heights, arrivals)
    predicted_heights[0] = alpha * optimum
    return Tree(
        m=m,
        heights=heights,
        arrivals=arrivals,
        facility_cost=facility_cost,
        open_levels=open_levels,
        optimum=optimum,
        predicted_heights=predicted_heights,
        full_size=_full_size(m, levels, alpha),
    )


def _solve_by_brute_force(
    heights: Floats, arrivals: Ints, facility_cost: float
) -> tuple[Ints, float]:
    """Return the best set of levels to open, and its cost."""

    def cost_of(open_levels: tuple[int, ...]) -> float:
        distances = np.abs(heights[:, None] - heights[list(open_levels)]).min(axis=1)
        return facility_cost * len(open_levels) + float(arrivals @ distances)

    subsets: list[tuple[int, ...]] = []
    for size in range(1, len(heights) + 1):
        subsets.extend(combinations(range(len(heights)), size))
    best = min(subsets, key=cost_of)
    return np.array(best), cost_of(best)


def _choose_m_and_levels(n: int, alpha: float, beta: float) -> tuple[int, int]:
    """Return the least m >= max(1 / beta, 4) with m^l >= alpha n, and its l = ceil(beta m)."""
    m = max(_ceil(1 / beta), MIN_M)
    while m ** _ceil(beta * m) < _ceil(alpha * n):
        m += 1
    return m, _ceil(beta * m)


def _arrivals_above_leaf(m: int, levels: int, alpha: float) -> list[int]:
    """Return the number of demands in each phase but the last."""
    return [_ceil(m**level / alpha) for level in range(levels)]


def _full_size(m: int, levels: int, alpha: float) -> int:
    return _floor(m**levels / alpha)


def _least_size(alpha: float) -> int:
    """Return the least n with n > 27 / alpha, which Theorem 6 assumes."""
    return _floor(27 / alpha) + 1


def _check_parameters(n: int, alpha: float, beta: float) -> None:
    if not 0 < beta <= 1:
        raise ValueError(f"beta must be above 0 and at most 1, not {beta}")
    if not 0 < 3 * alpha < beta * (1 - 1e-12):  # So that 3 * 0.3 is not under 0.9.
        raise ValueError(f"alpha must be above 0 and under beta / 3 = {beta / 3:.4g}, not {alpha}")
    if not _is_admitted(n, alpha, beta):
        nearest = " or ".join(f"n = {size}" for size in _nearest_admitted_sizes(n, alpha, beta))
        raise ValueError(
            f"with alpha = {alpha} and beta = {beta}, the construction does not admit n = {n}: "
            "it needs n > 27 / alpha, and demands enough to reach the leaf. "
            f"The nearest that it admits: {nearest}"
        )


def _is_admitted(n: int, alpha: float, beta: float) -> bool:
    if n < _least_size(alpha):
        return False
    m, levels = _choose_m_and_levels(n, alpha, beta)
    return n > sum(_arrivals_above_leaf(m, levels, alpha))


def _nearest_admitted_sizes(n: int, alpha: float, beta: float) -> list[int]:
    """Return the nearest admitted size below n and the nearest above it, where they exist.

    The sizes of one m run from the first that reaches the leaf up to the full size, so only the
    ends of those ranges can be nearest.
    """
    m, _ = _choose_m_and_levels(max(n, _least_size(alpha)), alpha, beta)
    range_ends = {_least_size(alpha)}
    for nearby_m in (m - 1, m, m + 1):
        levels = _ceil(beta * nearby_m)
        range_ends.add(sum(_arrivals_above_leaf(nearby_m, levels, alpha)) + 1)
        range_ends.add(_full_size(nearby_m, levels, alpha))
    admitted = sorted(size for size in range_ends if _is_admitted(size, alpha, beta))
    below = [size for size in admitted if size < n]
    above = [size for size in admitted if size > n]
    return below[-1:] + above[:1]


def _ceil(value: float) -> int:
    """Round up, but not for a rounding error just above a whole number."""
    return math.ceil(value * (1 - 1e-12))


def _floor(value: float) -> int:
    """Round down, but not for a rounding error just below a whole number."""
    return math.floor(value * (1 + 1e-13))
