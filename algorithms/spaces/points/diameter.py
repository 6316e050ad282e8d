"""The exact diameter of a point set, in plain NumPy and without an n x n matrix.

A sieve thins out a large set. The rest go into groups, each pair of groups gets an upper bound, and
only the pairs whose bound beats the best distance so far are searched. Dot products of centred
points find the furthest pair; its distance is then taken from the coordinates themselves.
"""

import math
from collections.abc import Callable

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.diameter_filter import Sieve, raw_sums
from algorithms.spaces.points.distance_kernels import ABSOLUTES, CHORDS, EARTH_RADIUS_KM, SLACK
from algorithms.spaces.points.nearby_order import nearby_order

GROUP, GROUPS = 512, 2_048
"""The fewest points in a group, and the most groups."""

FEW = 50_000
"""So many points need no sieve."""

MESHES = 8, 32, 128
"""How many groups a sifting makes. Each mesh is used until it keeps most of the points."""


def diameter(points: Floats, kind: int, progress: Callable[[float], None] | None = None) -> float:
    done = 0.0

    def advance(share: float) -> None:
        """By a share of what is left, since nothing tells beforehand how much that is."""
        nonlocal done
        done += share * (1 - done)
        if progress:
            progress(done)

    rows, middle = np.arange(len(points)), points.mean(axis=0)
    sieve = Sieve(points, middle, kind, lambda size: advance(size / (4 * len(points))))
    for count in MESHES:
        before = math.inf
        while FEW < len(rows) < 0.8 * before:
            before, rows = len(rows), sieve.sift(rows, count)
    ends = _furthest_pair(points, rows, middle, kind, advance)
    advance(1.0)
    gap = points[ends[0]] - points[ends[1]]
    length = math.fsum(np.abs(gap)) if kind == ABSOLUTES else math.sqrt(math.fsum(gap * gap))
    if kind == CHORDS:
        return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, length / (2 * EARTH_RADIUS_KM)))
    return length


def _furthest_pair(
    points: Floats, rows: Ints, middle: Floats, kind: int, advance: Callable[[float], None]
) -> tuple[int, int]:
    size = max(GROUP, len(rows) // GROUPS)
    groups = np.split(nearby_order(points, size, rows), range(size, len(rows), size))
    hubs = np.array([(points[group] - middle).mean(axis=0) for group in groups])
    furthest = np.empty((len(groups), len(groups)))
    for place, group in enumerate(groups):
        furthest[place] = raw_sums(points[group] - middle, hubs, kind).max(axis=0)
        advance(0.5 / len(groups))
    bounds = np.triu(_pair_bounds(hubs, furthest, kind)).ravel() * SLACK
    order = np.argsort(-bounds)
    rising, best, ends = -bounds[order], 0.0, (0, 0)
    for searched, pair in enumerate(order):
        if bounds[pair] <= best:
            break
        advance(1 / (np.searchsorted(rising, -best) - searched + 1))
        one, other = (groups[place] for place in divmod(int(pair), len(groups)))
        raw = raw_sums(points[one] - middle, points[other] - middle, kind)
        i, j = divmod(int(raw.argmax()), raw.shape[1])
        if raw[i, j] > best:
            best, ends = raw[i, j], (one[i], other[j])
    return ends


def _pair_bounds(hubs: Floats, furthest: Floats, kind: int) -> Floats:
    reach = np.maximum(furthest.diagonal(), 0)
    if kind == ABSOLUTES:
        return np.minimum(furthest + reach, (furthest + reach).T)
    # For a = A + s and b = B + t: |a - b|^2 = |a - B|^2 + |b - A|^2 - |A - B|^2 - 2 s.t
    radii = np.sqrt(reach)
    return furthest + furthest.T - raw_sums(hubs, hubs, kind) + 2 * np.outer(radii, radii)
