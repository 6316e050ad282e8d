"""The `DemandIndex` of points, which finds each demand's distance to its nearest open facility.

The demands lie in tiles. A tile skips the facilities that are too far from its hub. The others are
its *candidates*. It screens those by their sketches, and measures exactly the few that may still
be the nearest. A demand's index is the time at which it comes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import intrinsic, kernel
from algorithms.spaces.points.distance_kernels import measure_pair, to_distance
from algorithms.spaces.points.open_facilities import OpenPoints
from algorithms.spaces.points.simd import LANES, Emitter, define, lanes_at_most, lowest_bit
from algorithms.spaces.points.sketch import (
    FLOAT32_SLACK,
    Packed,
    SketchPanels,
    Steps,
    bound_lengths,
    make_sketch,
    sketch_length,
)
from algorithms.spaces.points.sketch_grid import Grid
from algorithms.spaces.points.tiles import to_tiles

FLOAT32_INFINITY = np.float32(np.inf)


class TiledDemands(NamedTuple):
    points: Floats
    grid: Grid
    members: NDArray[np.int32]
    """The demand in each lane of each tile, rising within a tile, or -1 if unused."""

    spokes: Steps
    """The length from each lane's demand to its tile's hub."""

    tile_sketches: SketchPanels
    hub_sketches: SketchPanels

    @classmethod
    def of(cls, points: Floats, sum_kind: int) -> "TiledDemands":
        grid = Grid.around(points, sum_kind)
        tiles = to_tiles(points, sum_kind)
        hubs = tiles.hubs(np.arange(len(tiles.members)))
        with np.errstate(over="ignore"):  # An infinite spoke only spoils the pruning.
            spokes = (tiles.spokes * grid.steps_per_unit * FLOAT32_SLACK).astype(np.float32)
        return cls(
            points=points,
            grid=grid,
            members=tiles.members.astype(np.int32),
            spokes=spokes,
            tile_sketches=SketchPanels.of(points[tiles.order], grid),
            hub_sketches=SketchPanels.of(hubs, grid),
        )

    def open_set(self, capacity: int) -> OpenPoints:
        return OpenPoints.empty(self.grid, capacity=capacity)

    def assign(self, times: Ints, locations: Floats) -> Floats:
        """The facilities' `times` must rise from 0."""
        count = len(times)
        facilities = _Facilities(
            times=times,
            locations=locations,
            sketches=np.empty((count, sketch_length(self.grid)), np.int32),
            errors=np.empty(count, np.float32),
        )
        scratch = _Scratch(
            hub_bounds=np.empty((count, LANES), np.float32),
            candidates=np.empty(count, np.int64),
            lower_bounds=np.empty((count, LANES), np.float32),
            upper_bounds=np.empty(LANES, np.float32),
            nearest_bounds=np.empty(LANES, np.float32),
        )
        distances = np.full(len(self.points), np.inf)
        _assign(self, facilities, scratch, distances)
        return distances


class _Facilities(NamedTuple):
    times: Ints
    locations: Floats
    sketches: Packed
    errors: Steps


class _Scratch(NamedTuple):
    """What is known of the lengths between the facilities and the current tile."""

    hub_bounds: Steps
    """For each facility, a lower bound on its length to each hub of the current panel of hubs."""

    candidates: Ints
    """The facilities that the tile did not skip."""

    lower_bounds: Steps
    """For each candidate, a lower bound on its length to each of the tile's demands."""

    upper_bounds: Steps
    """For the latest candidate, an upper bound on its length to each of the tile's demands."""

    nearest_bounds: Steps
    """For each of the tile's demands, an upper bound on the length to its nearest facility."""


@kernel
def _assign(demands: TiledDemands, facilities: _Facilities, scratch: _Scratch, out: Floats) -> None:
    """Write each demand's distance into `out`, which starts infinite and first holds raw sums."""
    sum_kind = demands.grid.sum_kind
    for i in range(len(facilities.times)):
        location = facilities.locations[i]
        facilities.errors[i] = make_sketch(location, demands.grid, facilities.sketches[i])

    for tile in range(len(demands.members)):
        if tile % LANES == 0:
            _bound_lengths_to_hubs(demands, tile // LANES, facilities, scratch)
        candidate_count = _list_candidates(demands, tile, facilities, scratch)
        for row in range(candidate_count):
            facility = scratch.candidates[row]
            lanes = lanes_at_most(scratch.lower_bounds[row], scratch.nearest_bounds)
            while lanes:
                demand = demands.members[tile, lowest_bit(lanes)]
                if demand >= facilities.times[facility]:
                    location = facilities.locations[facility]
                    raw_sum = measure_pair(demands.points[demand], location, sum_kind)
                    out[demand] = min(out[demand], raw_sum)
                lanes &= lanes - 1

    for demand in range(len(out)):
        out[demand] = to_distance(out[demand], sum_kind)


@kernel
def _bound_lengths_to_hubs(
    demands: TiledDemands, hub_panel: int, facilities: _Facilities, scratch: _Scratch
) -> None:
    for facility, error in enumerate(facilities.errors):
        bound_lengths(
            sketch=facilities.sketches[facility],
            error=error,
            panels=demands.hub_sketches.panels,
            panel_errors=demands.hub_sketches.errors,
            panel=hub_panel,
            sum_kind=demands.grid.sum_kind,
            out_lower=scratch.hub_bounds[facility],
            out_upper=scratch.upper_bounds,  # These are not needed.
        )


@kernel
def _list_candidates(
    demands: TiledDemands, tile: int, facilities: _Facilities, scratch: _Scratch
) -> int:
    """List and bound the facilities that are near enough to a tile's hub; return their number."""
    hub_lane = tile % LANES

    # Of the facilities that are open for the whole tile, the nearest to the hub sets a tight limit.
    first = 0
    for facility in range(len(facilities.times)):
        if facilities.times[facility] > demands.members[tile, 0]:
            break
        if scratch.hub_bounds[facility, hub_lane] < scratch.hub_bounds[first, hub_lane]:
            first = facility

    for lane in range(LANES):
        scratch.nearest_bounds[lane] = FLOAT32_INFINITY
    hub_limit = FLOAT32_INFINITY
    count = 0
    # That facility goes ahead of the others, in an extra turn -1, and skips its own turn.
    for turn in range(-1, len(facilities.times)):
        facility = first if turn == -1 else turn
        if scratch.hub_bounds[facility, hub_lane] <= hub_limit and turn != first:
            lower_bounds = scratch.lower_bounds[count]
            bound_lengths(
                sketch=facilities.sketches[facility],
                error=facilities.errors[facility],
                panels=demands.tile_sketches.panels,
                panel_errors=demands.tile_sketches.errors,
                panel=tile,
                sum_kind=demands.grid.sum_kind,
                out_lower=lower_bounds,
                out_upper=scratch.upper_bounds,
            )
            hub_limit = _tighten_bounds(
                opening_time=np.int32(facilities.times[facility]),
                members=demands.members[tile],
                spokes=demands.spokes[tile],
                lower_bounds=lower_bounds,
                upper_bounds=scratch.upper_bounds,
                nearest_bounds=scratch.nearest_bounds,
            )
            scratch.candidates[count] = facility
            count += 1
    return count


@intrinsic
def _tighten_bounds(
    _: Any,
    opening_time: Any,
    members: Any,
    spokes: Any,
    lower_bounds: Any,
    upper_bounds: Any,
    nearest_bounds: Any,
) -> Any:
    """Take a candidate into account, and return how near the hub a later one has to be.

    For the demands that come once the candidate is open, its upper bounds lower `nearest_bounds`.
    For the others, its `lower_bounds` become infinite.
    """

    def emit(code: Emitter) -> Any:
        builder = code.builder
        infinities = code.ir.VectorType(code.ir.FloatType(), LANES)([np.inf] * LANES)
        arrivals = code.load("members", LANES)
        opening = code.broadcast(code.arguments["opening_time"], LANES)
        is_open = builder.icmp_signed(">=", arrivals, opening)

        lower = builder.select(is_open, code.load("lower_bounds", LANES), infinities)
        upper = builder.select(is_open, code.load("upper_bounds", LANES), infinities)
        nearest = code.call("minnum", code.load("nearest_bounds", LANES), upper)
        from_hub = builder.fadd(nearest, code.load("spokes", LANES))
        code.store(lower, "lower_bounds")
        code.store(nearest, "nearest_bounds")

        # A demand that comes too early for this candidate is too early for later ones as well.
        hub_limits = builder.select(is_open, from_hub, builder.fneg(infinities))
        return code.call("vector.reduce.fmax", hub_limits)

    return define(
        "float32",
        emit,
        opening_time=opening_time,
        members=members,
        spokes=spokes,
        lower_bounds=lower_bounds,
        upper_bounds=upper_bounds,
        nearest_bounds=nearest_bounds,
    )
