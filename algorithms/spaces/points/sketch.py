"""Sketches: points rounded to a 16-bit grid, which measure several times faster than the points.

A sketch's *error* is how far it may lie from its point. So by the triangle inequality, two sketches
bound the length between their points from both sides. Sketches only screen: what the bounds leave
open is measured exactly. Lengths here are straight-line ones, counted in steps of the grid.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.distance_kernels import ABSOLUTES, empty_panels, is_absolute
from algorithms.spaces.points.simd import CHUNK_WIDTH, LANES, Emitter, define
from algorithms.spaces.points.sketch_grid import Grid

Packed = NDArray[np.int32]
"""Coordinates on the grid, with a pair of 16-bit ones in each element."""

Steps = NDArray[np.float32]
"""Lengths in steps of the grid."""

FLOAT32_SLACK = 1 + 1e-5
"""Bounds are computed in float32, and this factor allows for their rounding."""

FLOAT32_EXTRA_STEPS = 0.05
"""Every error is raised by this many steps, for the same rounding."""


class SketchPanels(NamedTuple):
    panels: Packed
    """The sketches, in the shape (panel, pair of axes, lane)."""

    errors: Steps
    """The error of each lane of each panel. That of an unused lane is infinite."""

    @classmethod
    def empty(cls, capacity: int, grid: Grid) -> "SketchPanels":
        panels = empty_panels(capacity, len(grid.axis_pairs), np.int32)
        return cls(panels=panels, errors=np.empty((len(panels), LANES), np.float32))

    @classmethod
    def of(cls, points: Floats, grid: Grid) -> "SketchPanels":
        sketches = cls.empty(len(points), grid)
        _sketch_all(points, grid, np.empty(sketch_length(grid), np.int32), sketches)
        return sketches


def sketch_length(grid: Grid) -> int:
    """How many elements `make_sketch` writes: whole chunks, the last of which is padded."""
    chunk_count = len(grid.middle) // CHUNK_WIDTH + 1
    return chunk_count * CHUNK_WIDTH // 2


@kernel
def make_sketch(point: Floats, grid: Grid, out: Packed) -> np.float32:
    """Write a point's sketch into `out`, and return its error."""
    squared_error = _round_to_grid(
        point,
        middle=grid.middle,
        max_steps=grid.max_steps,
        steps_per_unit=grid.steps_per_unit,
        out=out,
    )
    all_pair_count = (len(point) + 1) // 2
    if len(grid.axis_pairs) < all_pair_count:
        for index, pair in enumerate(grid.axis_pairs):
            out[index] = out[pair]
    # By Cauchy and Schwarz, a Manhattan length is at most sqrt(dimensions) times the Euclidean.
    factor = len(point) if grid.sum_kind == ABSOLUTES else 1
    error = np.sqrt(squared_error * factor)
    return np.float32(error * FLOAT32_SLACK + FLOAT32_EXTRA_STEPS * factor)


@kernel
def append_sketch(sketches: SketchPanels, count: int, sketch: Packed, error: np.float32) -> None:
    """Store a sketch after the `count` that the panels hold already."""
    panel = sketches.panels[count // LANES]
    errors = sketches.errors[count // LANES]
    new_lane = count % LANES
    if new_lane == 0:  # Start a panel, with all its lanes unused.
        for lane in range(LANES):
            errors[lane] = np.inf
        for pair in range(len(panel)):
            for lane in range(LANES):
                panel[pair, lane] = 0
    errors[new_lane] = error
    for pair in range(len(panel)):
        panel[pair, new_lane] = sketch[pair]


@kernel
def _sketch_all(points: Floats, grid: Grid, scratch: Packed, out: SketchPanels) -> None:
    for row in range(len(points)):
        error = make_sketch(points[row], grid, scratch)
        append_sketch(out, row, scratch, error)


@intrinsic
def _round_to_grid(
    _: Any, point: Any, middle: Any, max_steps: Any, steps_per_unit: Any, out: Any
) -> Any:
    """Write a point's nearest grid point into `out`, and return the square of how far it moved."""

    def emit(code: Emitter) -> Any:
        builder = code.builder
        coordinates_type = code.ir.VectorType(code.ir.IntType(16), CHUNK_WIDTH)
        packed_type = code.ir.VectorType(code.ir.IntType(32), CHUNK_WIDTH // 2)

        def round_chunk(sums: Any, index: Any, of_point: Any, of_middle: Any, limits: Any) -> Any:
            scale = code.broadcast(code.arguments["steps_per_unit"], CHUNK_WIDTH)
            exact = builder.fmul(builder.fsub(of_point, of_middle), scale)
            rounded = code.call("roundeven", code.clip(exact, builder.fneg(limits), limits))
            coordinates = builder.fptosi(rounded, coordinates_type)
            code.store(builder.bitcast(coordinates, packed_type), "out", index)
            moves = builder.fsub(exact, rounded)
            return code.call("fmuladd", moves, moves, sums)

        return code.sum_lanes(code.fold_chunks(["point", "middle", "max_steps"], round_chunk))

    return define(
        "float64",
        emit,
        point=point,
        middle=middle,
        max_steps=max_steps,
        steps_per_unit=steps_per_unit,
        out=out,
    )


@intrinsic
def bound_lengths(
    _: Any,
    sketch: Any,
    error: Any,
    panels: Any,
    panel_errors: Any,
    panel: Any,
    sum_kind: Any,
    out_lower: Any,
    out_upper: Any,
) -> Any:
    """Bound the lengths from one sketch's point to those of a panel of sketches.

    It writes both bounds for each lane, and returns the least upper bound.
    """

    def emit(code: Emitter) -> Any:
        builder = code.builder
        lengths = code.branch(is_absolute(code), lambda absolute: _sketch_lengths(code, absolute))
        both_errors = builder.fadd(
            code.broadcast(code.arguments["error"], LANES),
            code.load("panel_errors", LANES, code.arguments["panel"]),
        )
        upper_bounds = builder.fadd(lengths, both_errors)
        code.store(builder.fsub(lengths, both_errors), "out_lower")
        code.store(upper_bounds, "out_upper")
        return code.call("vector.reduce.fmin", upper_bounds)

    return define(
        "float32",
        emit,
        sketch=sketch,
        error=error,
        panels=panels,
        panel_errors=panel_errors,
        panel=panel,
        sum_kind=sum_kind,
        out_lower=out_lower,
        out_upper=out_upper,
    )


def _sketch_lengths(code: Emitter, absolute: bool) -> Any:
    """Emit the lengths from `sketch` to `panels[panel]`, which are arguments of `bound_lengths`.

    Each round of the loop takes two pairs of axes, and each of the two has its own sums, so that no
    addition waits for the last.
    """
    ir = code.ir
    builder = code.builder
    two_pairs_type = ir.VectorType(ir.IntType(32), 2 * LANES)
    coordinates_type = ir.VectorType(ir.IntType(16), 4 * LANES)
    terms_type = ir.VectorType(ir.IntType(32), 4 * LANES)

    pair_count = code.axis_length("panels", axis=1)
    round_count = builder.udiv(pair_count, pair_count.type(2))
    first_vector = builder.mul(code.arguments["panel"], round_count)

    def add_two_pairs(sums: Any, index: Any) -> Any:
        first_pair = builder.add(index, index)
        second_pair = builder.add(first_pair, index.type(1))
        of_sketch = builder.shuffle_vector(  # This joins the two vectors end to end.
            code.broadcast(code.load_element("sketch", first_pair), LANES),
            code.broadcast(code.load_element("sketch", second_pair), LANES),
            two_pairs_type(list(range(2 * LANES))),
        )
        of_panel = code.load("panels", 2 * LANES, builder.add(first_vector, index))
        differences = builder.sub(
            builder.bitcast(of_sketch, coordinates_type),
            builder.bitcast(of_panel, coordinates_type),
        )
        if absolute:
            is_negative = builder.icmp_signed("<", differences, coordinates_type(None))
            sizes = builder.select(is_negative, builder.neg(differences), differences)
            terms = builder.sext(sizes, terms_type)
        else:
            widened = builder.sext(differences, terms_type)
            terms = builder.mul(widened, widened)
        even_axis_terms = code.pick_lanes(terms, range(0, 4 * LANES, 2))
        odd_axis_terms = code.pick_lanes(terms, range(1, 4 * LANES, 2))
        return builder.add(sums, builder.add(even_axis_terms, odd_axis_terms))

    both_sums = code.fold(round_count, two_pairs_type(None), add_two_pairs)
    first_sums, second_sums = code.halves(both_sums)
    integer_sums = builder.add(first_sums, second_sums)
    raw_sums = builder.sitofp(integer_sums, ir.VectorType(ir.FloatType(), LANES))
    return raw_sums if absolute else code.call("sqrt", raw_sums)
