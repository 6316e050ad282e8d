"""Points rounded to a 16-bit grid, which measure several times faster than the points themselves.

Each sketch knows how far it may lie from its point, so by the triangle inequality two sketches
bound the true distance from both sides. Sketches only screen: what the bounds leave open is
measured exactly. So any grid gives the same results, and one that fits the data is merely faster.
Lengths here are straight-line ones, counted in steps of the grid.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.distance_kernels import ABSOLUTES, empty_panels, is_absolute
from algorithms.spaces.points.simd import CHUNK, LANES, Code, define

Packed = NDArray[np.int32]
"""Grid coordinates, two to an element."""

Steps = NDArray[np.float32]

LONGEST_REACH, LONGEST_DIAGONAL = 16_383, 23_000
"""From the grid's middle. Then a difference fits in 16 bits, and a sum of squares in 31."""

SLACK, FLOAT32_STEPS = 1 + 1e-5, 0.05
"""Room for rounding, since bounds are computed in float32: a factor, and some steps."""

NEGLIGIBLE = 0.003
"""The share of the points' spread that the axes left out of sketches may hold."""


class Grid(NamedTuple):
    middle: Floats
    reach: Floats
    """The most steps from the middle along each axis. A point beyond is moved to the edge."""

    steps: float
    """How many make one unit of length."""

    kind: int
    pairs: Ints
    """The pairs of axes that sketches keep, an even number. On the others all is at the middle."""

    @classmethod
    def around(cls, points: Floats, kind: int) -> "Grid":
        """Three times as wide as the points, so that it holds their mirror images too."""
        low, high = points.min(axis=0), points.max(axis=0)
        reach = np.maximum(1.5 * (high - low), 1e-140)
        widest = reach.max()
        steps = min(LONGEST_REACH, LONGEST_DIAGONAL / np.linalg.norm(reach / widest)) / widest
        sample = points[:: len(points) // 2_048 + 1]
        pairs = _varied_pairs((sample - sample[0]).var(axis=0))
        is_kept = np.isin(np.arange(len(low)) // 2, pairs)
        middle = np.where(is_kept, (low + high) / 2, sample.mean(axis=0))
        return cls(middle, np.floor(reach * steps) * is_kept, float(steps), kind, pairs)

    def blank(self) -> Packed:
        """Room for one sketch."""
        return np.empty((len(self.middle) // CHUNK + 1) * CHUNK // 2, np.int32)


def _varied_pairs(variances: Floats) -> Ints:
    """All but those that together hold next to none of the points' spread."""
    by_pair = np.append(variances, np.zeros(-len(variances) % 4)).reshape(-1, 2).sum(axis=1)
    order = by_pair.argsort(kind="stable")
    idle = int((by_pair[order].cumsum() < NEGLIGIBLE**2 * by_pair.sum()).sum())
    return np.sort(order[idle - idle % 2 :])


class Sketches(NamedTuple):
    """In panels. An unused lane has an infinite error."""

    panels: Packed
    errors: Steps

    @classmethod
    def empty(cls, count: int, grid: Grid) -> "Sketches":
        panels = empty_panels(count, len(grid.pairs), np.int32)
        return cls(panels, np.empty((len(panels), LANES), np.float32))

    @classmethod
    def of(cls, points: Floats, grid: Grid) -> "Sketches":
        sketches = cls.empty(len(points), grid)
        _fill(points, grid, grid.blank(), sketches)
        return sketches


@kernel
def sketch(point: Floats, grid: Grid, out: Packed) -> np.float32:
    """Write a point's sketch into `out`, and return its error."""
    moved = _round(point, grid.middle, grid.reach, grid.steps, out)
    if len(grid.pairs) < (len(point) + 1) // 2:
        for place, pair in enumerate(grid.pairs):
            out[place] = out[pair]
    stretch = len(point) if grid.kind == ABSOLUTES else 1  # By Cauchy and Schwarz.
    return np.float32(np.sqrt(moved * stretch) * SLACK + FLOAT32_STEPS * stretch)


@kernel
def put(sketches: Sketches, place: int, packed: Packed, error: np.float32) -> None:
    """Places are filled in order."""
    panel, errors = sketches.panels[place // LANES], sketches.errors[place // LANES]
    if place % LANES == 0:
        for lane in range(LANES):
            errors[lane] = np.inf
        for pair in range(len(panel)):
            for lane in range(LANES):
                panel[pair, lane] = 0
    errors[place % LANES] = error
    for pair in range(len(panel)):
        panel[pair, place % LANES] = packed[pair]


@kernel
def _fill(points: Floats, grid: Grid, packed: Packed, sketches: Sketches) -> None:
    for row in range(len(points)):
        put(sketches, row, packed, sketch(points[row], grid, packed))


@intrinsic
def _round(_: Any, point: Any, middle: Any, reach: Any, steps: Any, out: Any) -> Any:
    """Round a point to the grid, and return the square of how far it moved."""

    def generate(code: Code) -> Any:
        ir, build = code.ir, code.build

        def step(sums: Any, index: Any, coordinates: Any, middle: Any, reach: Any) -> Any:
            exact = build.fmul(
                build.fsub(coordinates, middle), code.spread(code.arguments[3], CHUNK)
            )
            inside = code.call("minnum", code.call("maxnum", exact, build.fneg(reach)), reach)
            rounded = code.call("roundeven", inside)
            short = build.fptosi(rounded, ir.VectorType(ir.IntType(16), CHUNK))
            code.store(build.bitcast(short, ir.VectorType(ir.IntType(32), CHUNK // 2)), 4, index)
            return code.call("fmuladd", moved := build.fsub(exact, rounded), moved, sums)

        return code.total(code.fold_chunks([0, 1, 2], step))

    return define("float64", (point, middle, reach, steps, out), generate)


@intrinsic
def estimate(
    _: Any,
    packed: Any,
    error: Any,
    panels: Any,
    errors: Any,
    panel: Any,
    kind: Any,
    lows: Any,
    highs: Any,
) -> Any:
    """Bound the lengths from one sketch to a panel's, and return the least upper bound."""

    def generate(code: Code) -> Any:
        # Four coordinates a step, in two sets of sums, so that no addition waits for the last.
        ir, build = code.ir, code.build
        shorts, longs = (ir.VectorType(ir.IntType(bits), 4 * LANES) for bits in (16, 32))
        wide = ir.VectorType(ir.IntType(32), 2 * LANES)
        count = build.udiv(pairs := code.extent(2, 1), pairs.type(2))
        first = build.mul(code.arguments[4], count)

        def lengths(absolute: bool) -> Any:
            def step(sums: Any, index: Any) -> Any:
                places = (build.add(build.add(index, index), index.type(i)) for i in (0, 1))
                both = (
                    code.spread(build.load(build.gep(code.data(0), [p])), LANES) for p in places
                )
                ours = build.shuffle_vector(*both, wide(list(range(2 * LANES))))
                theirs = code.load(2, 2 * LANES, build.add(first, index))
                gaps = build.sub(build.bitcast(ours, shorts), build.bitcast(theirs, shorts))
                if absolute:
                    gaps = build.select(
                        build.icmp_signed("<", gaps, shorts(None)), build.neg(gaps), gaps
                    )
                gaps = build.sext(gaps, longs)
                terms = gaps if absolute else build.mul(gaps, gaps)
                return build.add(
                    sums, build.add(*(code.pick(terms, range(i, 4 * LANES, 2)) for i in (0, 1)))
                )

            sums = build.add(*code.halves(code.fold(count, wide(None), step)))
            sums = build.sitofp(sums, ir.VectorType(ir.FloatType(), LANES))
            return sums if absolute else code.call("sqrt", sums)

        middle = code.either(is_absolute(code, 5), lengths)
        doubt = build.fadd(
            code.spread(code.arguments[1], LANES), code.load(3, LANES, code.arguments[4])
        )
        code.store(build.fsub(middle, doubt), 6)
        code.store(upper := build.fadd(middle, doubt), 7)
        return code.call("vector.reduce.fmin", upper)

    return define("float32", (packed, error, panels, errors, panel, kind, lows, highs), generate)
