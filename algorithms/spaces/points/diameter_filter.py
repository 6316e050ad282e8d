"""Rule out the points that cannot be an end of the diameter, in plain NumPy, a chunk at a time.

Each point joins the group of its nearest hub. The groups' extents then bound how far a point can
be from any other. It is ruled out if some pair is known to be further apart than that.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES
from algorithms.spaces.scanner_interface import in_blocks

POINTS_PER_CHUNK = 1_024
SAMPLED_POINTS_PER_HUB = 64

ROUNDING_MARGIN = 1 - 1e-9
"""This factor allows for the rounding of dot products."""


def raw_sum_matrix(points: Floats, others: Floats, sum_kind: int) -> Floats:
    """The raw sums, with a row for each point and a column for each of `others`.

    Squares come from dot products, so they are accurate only if the points are centred.
    """
    if sum_kind == ABSOLUTES:
        from scipy.spatial.distance import cdist

        return cdist(points, others, "cityblock")
    squares = points @ (-2 * others.T)
    squares += np.einsum("ij,ij->i", points, points)[:, None]
    squares += np.einsum("ij,ij->i", others, others)
    return squares


class _Chunk(NamedTuple):
    rows: Ints
    raw_sums: Floats
    """A row for each hub and a column for each of the chunk's points."""

    groups: Ints
    """Each point's nearest hub."""


@dataclass
class DiameterFilter:
    points: Floats
    mean: Floats
    sum_kind: int
    on_chunk: Callable[[int], None]
    """It is called with each chunk's size. `possible_ends` goes through its rows twice."""

    _remote_rows: list[int] = field(default_factory=list)
    """Rows that the last pass kept, and that lie far from their hubs.

    They join the next sample for hubs, since one wide group can keep every row from being dropped.
    """

    def possible_ends(self, rows: Ints, hub_count: int) -> Ints:
        """Those of `rows` that may still be an end, once they are in about `hub_count` groups."""
        sample_step = max(1, len(rows) // (hub_count * SAMPLED_POINTS_PER_HUB))
        sample = rows[::sample_step].tolist() + self._remote_rows
        hubs = _choose_hubs(self.points[sample] - self.mean, hub_count, self.sum_kind)
        extents, outliers = self._extents_and_outliers(rows, hubs)
        lower_bound = self._far_pair_raw_sum(outliers)
        own_extents = np.maximum(extents.diagonal(), 0)
        beyond_hubs = extents - raw_sum_matrix(hubs, hubs, self.sum_kind)

        kept = []
        self._remote_rows = []
        for chunk in self._chunks(rows, hubs):
            # `bounds[g, j]` is an upper bound on the raw sum from point j to any point of group g.
            if self.sum_kind == ABSOLUTES:
                spokes = chunk.raw_sums.min(axis=0)
                through_other_hub = chunk.raw_sums + own_extents[:, None]
                through_own_hub = extents[:, chunk.groups] + spokes
                bounds = np.minimum(through_other_hub, through_own_hub)
            else:
                # For points a = A + s and b = B + t with the hubs A and B:
                # |a - b|^2 = |a - B|^2 + |b - A|^2 - |A - B|^2 - 2 s.t
                spokes = np.sqrt(np.maximum(chunk.raw_sums.min(axis=0), 0))
                bounds = beyond_hubs[:, chunk.groups] + np.outer(2 * np.sqrt(own_extents), spokes)
                bounds += chunk.raw_sums
            is_kept = bounds.max(axis=0) >= lower_bound * ROUNDING_MARGIN
            kept.append(chunk.rows[is_kept])
            self._remote_rows.append(chunk.rows[np.where(is_kept, spokes, 0.0).argmax()])
        return np.concatenate(kept)

    def _extents_and_outliers(self, rows: Ints, hubs: Floats) -> tuple[Floats, Ints]:
        """How far each group extends from each hub, and the rows that are furthest from a hub.

        `extents[g, h]` is the greatest raw sum from a point of group g to the hub of group h.
        """
        extents = np.full((len(hubs), len(hubs)), -np.inf)
        outliers = []
        for chunk in self._chunks(rows, hubs):
            by_group = np.argsort(chunk.groups)
            groups, starts = np.unique(chunk.groups[by_group], return_index=True)
            chunk_extents = np.maximum.reduceat(chunk.raw_sums[:, by_group], starts, axis=1).T
            extents[groups] = np.maximum(extents[groups], chunk_extents)
            outliers.append(chunk.rows[chunk.raw_sums.argmax(axis=1)])
        return extents, np.unique(outliers)

    def _far_pair_raw_sum(self, rows: Ints) -> float:
        """The raw sum of a pair that is far apart, found by hopping on to the furthest points."""
        centred = self.points[rows] - self.mean
        greatest = 0.0
        origins = np.zeros(1, np.int64)
        for _ in range(4):
            raw_sums = raw_sum_matrix(centred[origins], centred, self.sum_kind)
            greatest = max(greatest, raw_sums.max())
            origins = np.argsort(-raw_sums.max(axis=0))[:64]
        return greatest

    def _chunks(self, rows: Ints, hubs: Floats) -> Iterator[_Chunk]:
        for chunk_rows in in_blocks(rows, POINTS_PER_CHUNK):
            centred = self.points[chunk_rows]
            centred -= self.mean
            raw_sums = raw_sum_matrix(hubs, centred, self.sum_kind)
            yield _Chunk(rows=chunk_rows, raw_sums=raw_sums, groups=raw_sums.argmin(axis=0))
            self.on_chunk(len(chunk_rows))


def _choose_hubs(sample: Floats, count: int, sum_kind: int) -> Floats:
    """Take as each hub the point furthest from those before. Then move it to its group's mean."""
    hubs = [sample[0]]
    to_nearest_hub = np.full(len(sample), np.inf)
    while len(hubs) < count:
        to_last_hub = raw_sum_matrix(sample, hubs[-1][None], sum_kind)[:, 0]
        to_nearest_hub = np.minimum(to_nearest_hub, to_last_hub)
        hubs.append(sample[to_nearest_hub.argmax()])
    for _ in range(4):
        groups = raw_sum_matrix(sample, np.array(hubs), sum_kind).argmin(axis=1)
        hubs = [sample[groups == group].mean(axis=0) for group in np.unique(groups)]
    return np.array(hubs)
