"""An order of the points in which each run of a given size lies close together."""

from functools import partial

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import ParallelMap

TASK = 40_000
"""The most points that one task puts in order."""

CHUNK = 16_384
"""The most points that are copied at once."""


def nearby_order(
    points: Floats, size: int, rows: Ints | None = None, parallel_map: ParallelMap = map
) -> Ints:
    """Split along the line through two far points, at a multiple of `size`, again and again."""
    order = np.arange(len(points)) if rows is None else rows.copy()
    runs = _split(points, order, size, max(size, TASK))
    finish = partial(_finished, points, size)
    return np.concatenate(list(parallel_map(finish, runs))) if len(runs) > 1 else finish(order)


def _finished(points: Floats, size: int, run: Ints) -> Ints:
    _split(points, order := run.copy(), size, size)
    return order


def _split(points: Floats, order: Ints, size: int, longest: int) -> list[Ints]:
    """Reorder in place, into runs that are no longer than that."""
    waiting, runs = [order], []
    while waiting:
        if len(run := waiting.pop()) <= longest:
            runs.append(run)
            continue
        along = _positions(points, run)
        ranks = np.argsort(along, kind="stable")
        run[:], middle = run[ranks], _best_cut(along[ranks], size)
        waiting += [run[middle:], run[:middle]]
    return runs


def _positions(points: Floats, rows: Ints) -> Floats:
    """Positions along a direction in which the points vary much, found on a sample of them."""
    origin, along = points[rows[0]], np.empty(len(rows))
    sample = points[rows[:: len(rows) // 128 + 1]] - origin
    sample = sample - sample.mean(axis=0)
    direction = sample[np.einsum("ij,ij->i", sample, sample).argmax()]
    for _ in range(2):
        side = np.sign(np.einsum("ij,j->i", sample, direction))
        direction = np.einsum("i,ij->j", side, sample)
    direction /= np.abs(direction).max() or 1
    for start in range(0, len(rows), CHUNK):
        chunk = points[rows[start : start + CHUNK]] - origin
        along[start : start + CHUNK] = np.einsum("ij,j->i", chunk, direction)
    return along


def _best_cut(rising: Floats, size: int) -> int:
    """The cut that best separates the two sides, kept off the ends so that the depth is small."""
    count = len(rising)
    cuts = np.arange(size * (count // (8 * size) + 1), count - count // 8, size)
    if not len(cuts):
        return size
    left = np.cumsum(rising - rising.mean())[cuts - 1]
    return int(cuts[(np.abs(left) / np.sqrt(cuts * (count - cuts))).argmax()])
