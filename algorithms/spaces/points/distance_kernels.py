"""The exact raw sums from a point to a panel, to another point or to a box, and their distances.

An array of panels has the shape (panel, coordinate, lane), and an unused lane holds infinity.
Coordinates are subtracted and summed in order, so a distance is the same in every lane, and stays
accurate far from the origin.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.simd import LANES, Emitter, define

# The values of `sum_kind`, which says what a raw sum adds up and how it becomes a distance.
SQUARES = 0
"""Squared differences, whose root is the Euclidean distance."""

ABSOLUTES = 1
"""Absolute differences, whose sum is the Manhattan distance."""

CHORDS = 2
"""Squared differences between points on the Earth's surface. The distance is the arc."""

EARTH_RADIUS_KM = 6371.0088

SLACK = 1 + 1e-12
"""Pruning tests allow this factor for rounding, so that they never change a result."""

CACHE_LINE_BYTES = 64


def empty_panels(count: int, dimensions: int, dtype: type = np.float64) -> NDArray[Any]:
    """Panels for `count` points. They start on a cache line, so no vector load straddles two."""
    shape = math.ceil(count / LANES), dimensions, LANES
    byte_count = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = np.empty(byte_count + CACHE_LINE_BYTES, np.uint8)
    bytes_to_next_line = -buffer.ctypes.data % CACHE_LINE_BYTES
    return np.ndarray(shape, dtype, buffer, offset=bytes_to_next_line)


def to_panels(points: Floats) -> Floats:
    count, dimensions = points.shape
    panels = empty_panels(count, dimensions)
    full_panels, remainder = divmod(count, LANES)
    by_lane = panels.transpose(0, 2, 1)  # A view of the shape (panel, lane, coordinate).
    by_lane[:full_panels] = points[: full_panels * LANES].reshape(full_panels, LANES, dimensions)
    by_lane[full_panels:] = np.inf
    by_lane[full_panels:, :remainder] = points[full_panels * LANES :]
    return panels


@kernel
def to_raw_sum(length: float, sum_kind: int) -> float:
    """The raw sum of a straight-line length.

    A length is at most its distance, so for a distance the result is an upper bound.
    """
    return length if sum_kind == ABSOLUTES else length * length


@kernel
def to_distance(raw_sum: float, sum_kind: int) -> float:
    if sum_kind == CHORDS and raw_sum < np.inf:
        sine = min(1.0, math.sqrt(raw_sum) / (2 * EARTH_RADIUS_KM))
        return 2 * EARTH_RADIUS_KM * math.asin(sine)
    return raw_sum if sum_kind == ABSOLUTES else math.sqrt(raw_sum)


@intrinsic
def measure_panel(_: Any, point: Any, panels: Any, panel: Any, sum_kind: Any, out: Any) -> Any:
    """Write the raw sums from `point` to `panels[panel]` into `out`, and return the least."""

    def emit(code: Emitter) -> Any:
        builder = code.builder
        dimensions = code.axis_length("point")
        first_vector = builder.mul(code.arguments["panel"], dimensions)
        zeros = code.ir.VectorType(code.ir.DoubleType(), LANES)(None)

        def add_up(absolute: bool) -> Any:
            def add_axis(sums: Any, axis: Any) -> Any:
                of_point = code.broadcast(code.load_element("point", axis), LANES)
                of_panel = code.load("panels", LANES, builder.add(first_vector, axis))
                return _add_terms(code, sums, builder.fsub(of_point, of_panel), absolute)

            return code.fold(dimensions, zeros, add_axis)

        raw_sums = code.branch(is_absolute(code), add_up)
        code.store(raw_sums, "out")
        return code.call("vector.reduce.fmin", raw_sums)

    return define(
        "float64", emit, point=point, panels=panels, panel=panel, sum_kind=sum_kind, out=out
    )


@intrinsic
def measure_pair(_: Any, point: Any, other: Any, sum_kind: Any) -> Any:
    """The raw sum between two points. Its vectors hold several coordinates of one point."""

    def emit(code: Emitter) -> Any:
        def add_up(absolute: bool) -> Any:
            def add_chunk(sums: Any, _: Any, of_point: Any, of_other: Any) -> Any:
                return _add_terms(code, sums, code.builder.fsub(of_point, of_other), absolute)

            return code.fold_chunks(["point", "other"], add_chunk)

        return code.sum_lanes(code.branch(is_absolute(code), add_up))

    return define("float64", emit, point=point, other=other, sum_kind=sum_kind)


@intrinsic
def measure_box(_: Any, point: Any, low: Any, high: Any, sum_kind: Any) -> Any:
    """The raw sum from a point to the nearest point of the box between two corners."""

    def emit(code: Emitter) -> Any:
        def add_up(absolute: bool) -> Any:
            def add_chunk(sums: Any, _: Any, of_point: Any, of_low: Any, of_high: Any) -> Any:
                in_box = code.clip(of_point, of_low, of_high)
                return _add_terms(code, sums, code.builder.fsub(of_point, in_box), absolute)

            return code.fold_chunks(["point", "low", "high"], add_chunk)

        return code.sum_lanes(code.branch(is_absolute(code), add_up))

    return define("float64", emit, point=point, low=low, high=high, sum_kind=sum_kind)


def is_absolute(code: Emitter) -> Any:
    """Emit the test of whether an intrinsic's argument `sum_kind` is `ABSOLUTES`."""
    sum_kind = code.arguments["sum_kind"]
    return code.builder.icmp_signed("==", sum_kind, sum_kind.type(ABSOLUTES))


def _add_terms(code: Emitter, sums: Any, differences: Any, absolute: bool) -> Any:
    if absolute:
        return code.builder.fadd(code.call("fabs", differences), sums)
    return code.call("fmuladd", differences, differences, sums)
