"""Weighted medians of groups of points: where each group is served most cheaply."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES, CHORDS, EARTH_RADIUS_KM
from algorithms.spaces.points.distances import row_distances

WEISZFELD_STEPS = 3


class _Groups(NamedTuple):
    """Weighted points, sorted by their group."""

    points: Floats
    weights: Floats
    labels: Ints
    """The group of each point."""

    starts: Ints
    """The first row of each group."""

    def sums(self, values: Floats) -> Floats:
        """Add up a value for each point to one for each group."""
        return np.add.reduceat(values, self.starts)


def towards_medians(
    centers: Floats, points: Floats, weights: Floats, center_rows: Ints, sum_kind: int
) -> Floats:
    """Move each center to, or near, the median of its points.

    Point j belongs to `centers[center_rows[j]]`. Each center must have points of positive weight.
    """
    order = np.argsort(center_rows, kind="stable")
    labels = center_rows[order]
    groups = _Groups(
        points=points[order],
        weights=weights[order],
        labels=labels,
        starts=np.searchsorted(labels, np.arange(len(centers))),
    )
    if sum_kind == ABSOLUTES:
        return np.column_stack([_axis_medians(column, groups) for column in groups.points.T])
    for _ in range(WEISZFELD_STEPS):
        centers = _weiszfeld_step(centers, groups, sum_kind)
    return centers


def _axis_medians(coordinates: Floats, groups: _Groups) -> Floats:
    """Each group's weighted median on one axis."""
    order = np.lexsort((coordinates, groups.labels))
    shares = groups.weights / groups.sums(groups.weights)[groups.labels]
    # Each group's shares add up to 1, so the running sum passes g + 0.5 at the median of group g.
    running_sum = np.cumsum(shares[order])
    median_ranks = np.searchsorted(running_sum, np.arange(len(groups.starts)) + 0.5)
    return coordinates[order[median_ranks]]


def _weiszfeld_step(centers: Floats, groups: _Groups, sum_kind: int) -> Floats:
    """One step of Weiszfeld's method, in which each point pulls on its center with its weight.

    The weight that lies at a center itself holds the center back (Vardi and Zhang, 2000).
    """
    distances = row_distances(groups.points, centers, sum_kind, groups.labels)
    offsets = groups.points - centers[groups.labels]
    if sum_kind == CHORDS:  # On the globe, points pull along the surface.
        ups = centers[groups.labels] / EARTH_RADIUS_KM
        offsets -= ups * _row_dots(offsets, ups)[:, None]
    offset_lengths = np.sqrt(_row_dots(offsets, offsets))

    is_pulling = (offset_lengths > 0) & (distances > 0)
    pulling_weights = np.where(is_pulling, groups.weights, 0.0)
    weights_per_length = pulling_weights / np.where(is_pulling, offset_lengths, 1)
    pulls = groups.sums(offsets * weights_per_length[:, None])
    pull_sizes = np.sqrt(_row_dots(pulls, pulls))

    weights_at_centers = groups.sums(groups.weights - pulling_weights)
    net_pull_sizes = np.maximum(pull_sizes - weights_at_centers, 0)
    is_moving = net_pull_sizes > 0

    weights_per_distance = groups.sums(pulling_weights / np.where(is_pulling, distances, 1))
    step_factors = net_pull_sizes / np.where(is_moving, pull_sizes * weights_per_distance, 1)
    moved = centers + pulls * step_factors[:, None]
    if sum_kind == CHORDS:
        moved *= (EARTH_RADIUS_KM / np.linalg.norm(moved, axis=1))[:, None]
    return np.where(is_moving[:, None], moved, centers)


def _row_dots(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right)
