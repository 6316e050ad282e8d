"""Rule out the points that can be no end of a diameter, in plain NumPy and a chunk at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.distance_kernels import ABSOLUTES

CHUNK = 1_024

SAMPLE = 64
"""How many points are sampled for each hub."""

MARGIN = 1 - 1e-9
"""Room for the rounding of dot products."""


def raw_sums(points: Floats, others: Floats, kind: int) -> Floats:
    """Squares come from dot products, so the points should be centred."""
    if kind == ABSOLUTES:
        from scipy.spatial.distance import cdist

        return cdist(points, others, "cityblock")
    squares = points @ (-2 * others.T)
    squares += np.einsum("ij,ij->i", points, points)[:, None]
    squares += np.einsum("ij,ij->i", others, others)
    return squares


@dataclass
class Sieve:
    points: Floats
    middle: Floats
    kind: int
    tick: Callable[[int], None]
    """It is told of each chunk's size. A sifting goes through the rows twice."""

    _remote: list[int] = field(default_factory=list)
    """Rows that the last sifting kept far from their hubs. One wide group can keep every row."""

    def sift(self, rows: Ints, count: int) -> Ints:
        """The rows that may still be an end, once they are in about `count` groups."""
        sample = rows[:: max(1, len(rows) // (count * SAMPLE))].tolist() + self._remote
        hubs, self._remote = _hubs(self.points[sample] - self.middle, count, self.kind), []
        furthest, best = self._extents(rows, hubs)
        reach = np.maximum(furthest.diagonal(), 0)
        # For a = A + s and b = B + t: |a - b|^2 = |a - B|^2 + |b - A|^2 - |A - B|^2 - 2 s.t
        beyond = furthest - raw_sums(hubs, hubs, self.kind)
        kept = []
        for chunk, raw, own in self._chunks(rows, hubs):
            if self.kind == ABSOLUTES:
                spokes = raw.min(axis=0)
                raw = np.minimum(raw + reach[:, None], furthest[:, own] + spokes)
            else:
                spokes = np.sqrt(np.maximum(raw.min(axis=0), 0))
                raw += beyond[:, own] + np.outer(2 * np.sqrt(reach), spokes)
            kept.append(chunk[stays := raw.max(axis=0) >= best * MARGIN])
            self._remote.append(chunk[(spokes * stays).argmax()])
        return np.concatenate(kept)

    def _extents(self, rows: Ints, hubs: Floats) -> tuple[Floats, float]:
        """How far each group goes from each hub, and the raw sum of some far pair."""
        furthest, outliers = np.full((len(hubs), len(hubs)), -np.inf), []
        for chunk, raw, own in self._chunks(rows, hubs):
            order = np.argsort(own)
            present, firsts = np.unique(own[order], return_index=True)
            found = np.maximum.reduceat(raw[:, order], firsts, axis=1).T
            furthest[present] = np.maximum(furthest[present], found)
            outliers.append(chunk[raw.argmax(axis=1)])
        far, best, end = self.points[np.unique(outliers)] - self.middle, 0.0, np.zeros(1, np.int64)
        for _ in range(4):
            raw = raw_sums(far[end], far, self.kind)
            best, end = max(best, raw.max()), np.argsort(-raw.max(axis=0))[:64]
        return furthest, best

    def _chunks(self, rows: Ints, hubs: Floats) -> Iterator[tuple[Ints, Floats, Ints]]:
        """Some rows, their raw sums with a row for each hub, and their nearest hubs."""
        for chunk in np.split(rows, range(CHUNK, len(rows), CHUNK)):
            centred = self.points[chunk]
            centred -= self.middle
            raw = raw_sums(hubs, centred, self.kind)
            yield chunk, raw, raw.argmin(axis=0)
            self.tick(len(chunk))


def _hubs(sample: Floats, count: int, kind: int) -> Floats:
    """Each next one is the furthest from those before. Then all move to their groups' means."""
    hubs, gaps = [sample[0]], np.full(len(sample), np.inf)
    while len(hubs) < count:
        gaps = np.minimum(gaps, raw_sums(sample, hubs[-1][None], kind)[:, 0])
        hubs.append(sample[gaps.argmax()])
    for _ in range(4):
        own = raw_sums(sample, np.array(hubs), kind).argmin(axis=1)
        hubs = [sample[own == group].mean(axis=0) for group in np.unique(own)]
    return np.array(hubs)
