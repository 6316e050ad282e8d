"""The exact distance kernels: a point against a panel of 32 points, or against one other.

Panels have the shape (panel, coordinate, lane), and an unused lane holds infinity. Coordinates are
subtracted and summed in order, so a distance is the same in every lane, and stays accurate far from
the origin. The kernel gives raw sums, which order points as distances do.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.simd import LANES as LANES
from algorithms.spaces.points.simd import Code, define

SQUARES, ABSOLUTES, CHORDS = range(3)
"""The kinds of raw sum. Chords are the squares between points on the Earth's surface."""

EARTH_RADIUS_KM = 6371.0088

SLACK = 1 + 1e-12
"""Pruning tests leave this much room for rounding, so that they never change a result."""


def empty_panels(count: int, dimensions: int, dtype: type = np.float64) -> NDArray[Any]:
    """Room for `count` points, starting on a cache line so that no vector load straddles two."""
    shape = -(-count // LANES), dimensions, LANES
    room = np.empty(math.prod(shape) * np.dtype(dtype).itemsize + 64, np.uint8)
    return np.ndarray(shape, dtype, room, -room.ctypes.data % 64)


def to_panels(points: Floats) -> Floats:
    panels = empty_panels(*points.shape)
    full, left = divmod(len(points), LANES)
    by_point = panels.transpose(0, 2, 1)
    by_point[:full] = points[: full * LANES].reshape(full, LANES, points.shape[1])
    by_point[full:] = np.inf
    by_point[full:, :left] = points[full * LANES :]
    return panels


@kernel
def to_norm(raw: float, kind: int) -> float:
    """The straight-line length for a raw sum. It is a metric, and at most the distance."""
    return raw if kind == ABSOLUTES else math.sqrt(raw)


@kernel
def to_raw(norm: float, kind: int) -> float:
    return norm if kind == ABSOLUTES else norm * norm


@kernel
def to_distance(raw: float, kind: int) -> float:
    if kind == CHORDS and raw < np.inf:
        return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(raw) / (2 * EARTH_RADIUS_KM)))
    return to_norm(raw, kind)


@intrinsic
def measure(_: Any, point: Any, panels: Any, panel: Any, kind: Any, out: Any) -> Any:
    """Write the raw sums from `point` to `panels[panel]` into `out`; return the least."""

    def generate(code: Code) -> Any:
        build, dimensions = code.build, code.extent(0)
        first = build.mul(code.arguments[2], dimensions)

        def add_up(absolute: bool) -> Any:
            def step(sums: Any, k: Any) -> Any:
                coordinate = code.spread(build.load(build.gep(code.data(0), [k])), LANES)
                lanes = code.load(1, LANES, build.add(first, k))
                return _add(code, sums, build.fsub(coordinate, lanes), absolute)

            return code.fold(
                dimensions, code.ir.VectorType(code.ir.DoubleType(), LANES)(None), step
            )

        sums = code.either(is_absolute(code, 3), add_up)
        code.store(sums, 4)
        return code.call("vector.reduce.fmin", sums)

    return define("float64", (point, panels, panel, kind, out), generate)


@intrinsic
def measure_pair(_: Any, point: Any, other: Any, kind: Any) -> Any:
    """The raw sum between two points, with a coordinate in each lane."""

    def generate(code: Code) -> Any:
        def add_up(absolute: bool) -> Any:
            return code.fold_chunks(
                [0, 1], lambda sums, _, a, b: _add(code, sums, code.build.fsub(a, b), absolute)
            )

        return code.total(code.either(is_absolute(code, 2), add_up))

    return define("float64", (point, other, kind), generate)


@intrinsic
def measure_box(_: Any, point: Any, low: Any, high: Any, kind: Any) -> Any:
    """The raw sum from a point to the nearest point of a box."""

    def generate(code: Code) -> Any:
        def add_up(absolute: bool) -> Any:
            def step(sums: Any, _: Any, point: Any, low: Any, high: Any) -> Any:
                inside = code.call("minnum", code.call("maxnum", point, low), high)
                return _add(code, sums, code.build.fsub(point, inside), absolute)

            return code.fold_chunks([0, 1, 2], step)

        return code.total(code.either(is_absolute(code, 3), add_up))

    return define("float64", (point, low, high, kind), generate)


def is_absolute(code: Code, position: int) -> Any:
    kind = code.arguments[position]
    return code.build.icmp_signed("==", kind, kind.type(ABSOLUTES))


def _add(code: Code, sums: Any, gaps: Any, absolute: bool) -> Any:
    if absolute:
        return code.build.fadd(code.call("fabs", gaps), sums)
    return code.call("fmuladd", gaps, gaps, sums)
