"""The `OpenSet` of points. Sketches screen each query, and exact distances decide it."""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.points.distance_kernels import CHORDS, measure_pair, to_distance, to_raw_sum
from algorithms.spaces.points.simd import LANES, lanes_at_most, lowest_bit
from algorithms.spaces.points.sketch import (
    FLOAT32_SLACK,
    Packed,
    SketchPanels,
    Steps,
    append_sketch,
    bound_lengths,
    make_sketch,
    sketch_length,
)
from algorithms.spaces.points.sketch_grid import Grid

# The rows of `OpenPoints.bounds`.
LOWER = 0
UPPER = 1


class OpenPoints(NamedTuple):
    sum_kind: int
    size: Ints
    times: Ints
    locations: Floats
    grid: Grid
    sketches: SketchPanels
    query_sketch: Packed
    """Scratch for the sketch of the point that a query is about."""

    bounds: Steps
    """Scratch for the bounds on the lengths from that point to one panel of facilities."""

    @classmethod
    def empty(cls, grid: Grid, capacity: int) -> "OpenPoints":
        return cls(
            sum_kind=grid.sum_kind,
            size=np.zeros(1, np.int64),
            times=np.empty(capacity, np.int64),
            locations=np.empty((capacity, len(grid.middle))),
            grid=grid,
            sketches=SketchPanels.empty(capacity, grid),
            query_sketch=np.empty(sketch_length(grid), np.int32),
            bounds=np.empty((2, LANES), np.float32),
        )

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        """The search ends at the first facility that is within the distance."""
        size = self.size[0]
        # The first facility is often near enough, and to measure it is cheaper than a sketch.
        if size > 0 and _distance_to(self, 0, point) <= distance:
            return False
        error = make_sketch(point, self.grid, self.query_sketch)
        panel_count = (size + LANES - 1) // LANES
        for panel in range(panel_count):
            upper_bound = _bound_panel(self, panel, error) / self.grid.steps_per_unit
            if self.sum_kind == CHORDS:  # Turn the chord into its arc.
                upper_bound = to_distance(to_raw_sum(upper_bound, self.sum_kind), self.sum_kind)
            if upper_bound <= distance:
                return False
            lanes = _lanes_possibly_within(self, panel, distance * self.grid.steps_per_unit)
            while lanes:
                facility = panel * LANES + lowest_bit(lanes)
                if _distance_to(self, facility, point) <= distance:
                    return False
                lanes &= lanes - 1
        return True

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        error = make_sketch(point, self.grid, self.query_sketch)
        nearest_facility = -1
        least_raw_sum = np.inf
        upper_bound = np.inf
        panel_count = (self.size[0] + LANES - 1) // LANES
        for panel in range(panel_count):
            upper_bound = min(upper_bound, _bound_panel(self, panel, error))
            lanes = _lanes_possibly_within(self, panel, upper_bound)
            while lanes:
                facility = panel * LANES + lowest_bit(lanes)
                raw_sum = measure_pair(point, self.locations[facility], self.sum_kind)
                if raw_sum < least_raw_sum:
                    nearest_facility = facility
                    least_raw_sum = raw_sum
                lanes &= lanes - 1
        return nearest_facility, to_distance(least_raw_sum, self.sum_kind)

    @method
    def open(self, point: Floats, time: int) -> None:
        if self.is_beyond(point, 0.0):
            facility = self.size[0]
            error = make_sketch(point, self.grid, self.query_sketch)
            append_sketch(self.sketches, facility, self.query_sketch, error)
            for k in range(len(point)):
                self.locations[facility, k] = point[k]
            self.times[facility] = time
            self.size[0] = facility + 1


@kernel
def _distance_to(facilities: OpenPoints, facility: int, point: Floats) -> float:
    raw_sum = measure_pair(point, facilities.locations[facility], facilities.sum_kind)
    return to_distance(raw_sum, facilities.sum_kind)


@kernel
def _bound_panel(facilities: OpenPoints, panel: int, query_error: np.float32) -> float:
    """Fill `bounds` for the query and a panel, and return the least upper bound, in steps."""
    return bound_lengths(
        sketch=facilities.query_sketch,
        error=query_error,
        panels=facilities.sketches.panels,
        panel_errors=facilities.sketches.errors,
        panel=panel,
        sum_kind=facilities.sum_kind,
        out_lower=facilities.bounds[LOWER],
        out_upper=facilities.bounds[UPPER],
    )


@kernel
def _lanes_possibly_within(facilities: OpenPoints, panel: int, steps: float) -> int:
    """A bit for each facility of the panel just bounded that may be within so many steps."""
    used_count = min(facilities.size[0] - panel * LANES, LANES)
    used_lanes = (1 << used_count) - 1
    return lanes_at_most(facilities.bounds[LOWER], np.float32(steps * FLOAT32_SLACK)) & used_lanes
