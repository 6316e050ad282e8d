"""Weighted medians of groups of points: where each group is served most cheaply."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES, CHORDS, EARTH_RADIUS_KM
from algorithms.spaces.points.distances import row_distances

STEPS = 3


def towards_medians(
    centers: Floats, points: Floats, weights: Floats, which: Ints, kind: int
) -> Floats:
    """Move each center to, or near, the median of its points. Each has some, of positive weight."""
    order = np.argsort(which, kind="stable")
    points, weights, which = points[order], weights[order], which[order]
    firsts = np.searchsorted(which, np.arange(len(centers)))
    if kind == ABSOLUTES:
        return np.column_stack([_medians(column, weights, which, firsts) for column in points.T])
    for _ in range(STEPS):
        distances = row_distances(points, centers, kind, which)
        centers = _weiszfeld(centers, points, weights, which, firsts, distances, kind == CHORDS)
    return centers


def _medians(values: Floats, weights: Floats, which: Ints, firsts: Ints) -> Floats:
    order = np.lexsort((values, which))
    shares = np.cumsum((weights / np.add.reduceat(weights, firsts)[which])[order])
    return values[order[np.searchsorted(shares, np.arange(len(firsts)) + 0.5)]]


def _weiszfeld(
    centers: Floats,
    points: Floats,
    weights: Floats,
    which: Ints,
    firsts: Ints,
    distances: Floats,
    on_the_globe: bool,
) -> Floats:
    """One step. The weight at a center itself holds it back (Vardi and Zhang, 2000)."""
    ways = points - centers[which]
    if on_the_globe:
        ups = centers[which] / EARTH_RADIUS_KM
        ways -= ups * np.einsum("ij,ij->i", ways, ups)[:, None]
    lengths = np.sqrt(np.einsum("ij,ij->i", ways, ways))
    away = np.where(is_away := (lengths > 0) & (distances > 0), weights, 0.0)
    pulls = np.add.reduceat(ways * (away / np.where(is_away, lengths, 1))[:, None], firsts)
    stiffness = np.add.reduceat(away / np.where(is_away, distances, 1), firsts)
    strength = np.sqrt(np.einsum("ij,ij->i", pulls, pulls))
    excess = np.maximum(strength - np.add.reduceat(weights - away, firsts), 0)
    moved = centers + pulls * (excess / np.where(excess > 0, strength * stiffness, 1))[:, None]
    if on_the_globe:
        moved *= (EARTH_RADIUS_KM / np.linalg.norm(moved, axis=1))[:, None]
    return np.where((excess > 0)[:, None], moved, centers)
