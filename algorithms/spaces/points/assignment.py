"""Each demand's distance to the nearest facility that opened no later than it came.

Demands lie in tiles of near neighbours. A tile skips the facilities that are too far from its hub,
screens the others by their sketches, and measures exactly the few that may still be the nearest.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.distance_kernels import LANES, measure_pair, to_distance
from algorithms.spaces.points.open_facilities import OpenPoints
from algorithms.spaces.points.simd import Code, at_most, define, lowest_bit
from algorithms.spaces.points.sketch import SLACK, Grid, Packed, Sketches, Steps, estimate, sketch
from algorithms.spaces.points.tiles import to_tiles

FAR = np.float32(np.inf)


class Demands(NamedTuple):
    points: Floats
    grid: Grid
    members: NDArray[np.int32]
    spokes: Steps
    """As in `Tiles`."""

    tiles: Sketches
    hubs: Sketches

    @classmethod
    def of(cls, points: Floats, kind: int) -> "Demands":
        grid, tiles = Grid.around(points, kind), to_tiles(points, kind)
        hubs = np.concatenate(tiles.hubs.transpose(0, 2, 1))[: len(tiles.members)]
        with np.errstate(over="ignore"):  # An infinite spoke only spoils the pruning.
            spokes = (tiles.spokes * grid.steps * SLACK).astype(np.float32)
        in_tiles = points[tiles.members.ravel()[: len(points)]]
        sketches = Sketches.of(in_tiles, grid), Sketches.of(np.ascontiguousarray(hubs), grid)
        return cls(points, grid, tiles.members.astype(np.int32), spokes, *sketches)

    def open_set(self, room: int) -> OpenPoints:
        return OpenPoints.empty(self.grid, room)

    def assign(self, times: Ints, locations: Floats) -> Floats:
        """`times` rise from 0."""
        count, distances = len(times), np.full(len(self.points), np.inf)
        sketches = np.empty((count, len(self.grid.blank())), np.int32), np.empty(count, np.float32)
        to_hubs, lows = np.empty((2, count, LANES), np.float32)
        highs, best = np.empty((2, LANES), np.float32)
        offered = np.empty(count, np.int64)
        work = _Work(times, locations, *sketches, to_hubs, offered, lows, highs, best)
        _assign(self, work, distances)
        return distances


class _Work(NamedTuple):
    """The facilities, with their sketches and what is known of them for the tile in hand."""

    times: Ints
    locations: Floats
    packed: Packed
    errors: Steps
    to_hubs: Steps
    offered: Ints
    lows: Steps
    """For each facility offered, the least that it can be from each demand."""

    highs: Steps
    best: Steps
    """The most that each demand can be from its nearest facility."""


@kernel
def _assign(demands: Demands, work: _Work, out: Floats) -> None:
    kind, (panels, errors) = demands.grid.kind, demands.hubs
    for i in range(len(work.times)):
        work.errors[i] = sketch(work.locations[i], demands.grid, work.packed[i])
    for tile in range(len(demands.members)):
        if tile % LANES == 0:
            for i, error in enumerate(work.errors):
                estimate(
                    work.packed[i],
                    error,
                    panels,
                    errors,
                    tile // LANES,
                    kind,
                    work.to_hubs[i],
                    work.highs,
                )
        for row in range(_screen(demands, tile, work)):
            facility, doubtful = work.offered[row], at_most(work.lows[row], work.best)
            while doubtful:
                demand = demands.members[tile, lowest_bit(doubtful)]
                if demand >= work.times[facility]:
                    raw = measure_pair(demands.points[demand], work.locations[facility], kind)
                    out[demand] = min(out[demand], raw)
                doubtful &= doubtful - 1
    for t in range(len(out)):
        out[t] = to_distance(out[t], kind)


@kernel
def _screen(demands: Demands, tile: int, work: _Work) -> int:
    """Offer a tile the facilities that are near enough to its hub, and return how many they are."""
    hub, first = tile % LANES, 0
    # The facility nearest the hub among those open for the whole tile sets a tight limit.
    for i in range(len(work.times)):
        if work.times[i] > demands.members[tile, 0]:
            break
        if work.to_hubs[i, hub] < work.to_hubs[first, hub]:
            first = i
    for lane in range(LANES):
        work.best[lane] = FAR
    count, limit, (panels, errors) = 0, FAR, demands.tiles
    for turn in range(-1, len(work.times)):
        facility = first if turn < 0 else turn
        if work.to_hubs[facility, hub] <= limit and turn != first:
            lows, packed, error = work.lows[count], work.packed[facility], work.errors[facility]
            estimate(packed, error, panels, errors, tile, demands.grid.kind, lows, work.highs)
            time = np.int32(work.times[facility])
            limit = _offer(
                time, demands.members[tile], demands.spokes[tile], lows, work.highs, work.best
            )
            work.offered[count], count = facility, count + 1
    return count


@intrinsic
def _offer(_: Any, time: Any, members: Any, spokes: Any, lows: Any, highs: Any, best: Any) -> Any:
    """Offer a facility to a tile's demands; return how near the hub a later one has to be."""

    def generate(code: Code) -> Any:
        build = code.build
        members, spokes, lows, highs, best = (
            code.load(position, LANES) for position in range(1, 6)
        )
        is_open = build.icmp_signed(">=", members, code.spread(code.arguments[0], LANES))
        far = best.type([np.inf] * LANES)
        code.store(build.select(is_open, lows, far), 3)
        code.store(best := code.call("minnum", best, build.select(is_open, highs, far)), 5)
        reach = build.select(is_open, build.fadd(best, spokes), build.fneg(far))
        return code.call("vector.reduce.fmax", reach)

    return define("float32", (time, members, spokes, lows, highs, best), generate)
