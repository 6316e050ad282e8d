"""Open facilities at points. Their sketches screen each query, and exact distances decide it."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.points.distance_kernels import (
    CHORDS,
    LANES,
    measure_pair,
    to_distance,
    to_raw,
)
from algorithms.spaces.points.simd import at_most, lowest_bit
from algorithms.spaces.points.sketch import (
    SLACK,
    Grid,
    Packed,
    Sketches,
    Steps,
    estimate,
    put,
    sketch,
)


class OpenPoints(NamedTuple):
    kind: int
    size: Ints
    times: Ints
    locations: Floats
    grid: Grid
    sketches: Sketches
    packed: Packed
    bounds: Steps

    @classmethod
    def empty(cls, grid: Grid, room: int) -> "OpenPoints":
        rows = np.zeros(1, np.int64), np.empty(room, np.int64), np.empty((room, len(grid.middle)))
        scratch = grid.blank(), np.empty((2, LANES), np.float32)
        return cls(grid.kind, *rows, grid, Sketches.empty(room, grid), *scratch)

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        """One facility within the distance settles the question."""
        size, kind = self.size[0], self.kind
        if size and _is_within(self, 0, point, distance):  # Often so, and cheaper than a sketch.
            return False
        error = sketch(point, self.grid, self.packed)
        for panel in range(-(-size // LANES)):
            length = _estimate(self, error, panel) / self.grid.steps
            if (to_distance(to_raw(length, kind), kind) if kind == CHORDS else length) <= distance:
                return False
            doubtful = _in_doubt(self, panel, distance * self.grid.steps)
            while doubtful:
                if _is_within(self, panel * LANES + lowest_bit(doubtful), point, distance):
                    return False
                doubtful &= doubtful - 1
        return True

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        error = sketch(point, self.grid, self.packed)
        which, best, limit = -1, np.inf, np.inf
        for panel in range(-(-self.size[0] // LANES)):
            limit = min(limit, _estimate(self, error, panel))
            doubtful = _in_doubt(self, panel, limit)
            while doubtful:
                place = panel * LANES + lowest_bit(doubtful)
                raw = measure_pair(point, self.locations[place], self.kind)
                if raw < best:
                    which, best = place, raw
                doubtful &= doubtful - 1
        return which, to_distance(best, self.kind)

    @method
    def open(self, point: Floats, time: int) -> None:
        if self.is_beyond(point, 0.0):
            size = self.size[0]
            put(self.sketches, size, self.packed, sketch(point, self.grid, self.packed))
            for k in range(len(point)):
                self.locations[size, k] = point[k]
            self.times[size], self.size[0] = time, size + 1


@kernel
def _is_within(f: OpenPoints, place: int, point: Floats, distance: float) -> bool:
    return to_distance(measure_pair(point, f.locations[place], f.kind), f.kind) <= distance


@kernel
def _estimate(f: OpenPoints, error: np.float32, panel: int) -> float:
    panels, errors = f.sketches
    return estimate(f.packed, error, panels, errors, panel, f.kind, f.bounds[0], f.bounds[1])


@kernel
def _in_doubt(f: OpenPoints, panel: int, steps: float) -> int:
    """A bit for each facility of the panel just estimated that may be within so many steps."""
    used = min(f.size[0] - panel * LANES, LANES)
    return at_most(f.bounds[0], np.float32(steps * SLACK)) & ((1 << used) - 1)
