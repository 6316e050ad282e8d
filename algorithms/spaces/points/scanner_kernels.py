"""The demands near each of some sites, from distances that are recomputed rather than stored.

A tile is skipped when its hub is so far from a site that none of its members can be in reach.
Sites go through in groups, so that each tile is read from memory once for the whole group.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.distance_kernels import (
    LANES,
    SLACK,
    measure,
    measure_pair,
    to_distance,
    to_raw,
)
from algorithms.spaces.points.distances import row_distances
from algorithms.spaces.points.tiles import Tiles
from algorithms.spaces.scanner_interface import Neighbours, in_blocks, until_full

GROUP = 16


class Reach(NamedTuple):
    tiles: Tiles
    reaches: Floats
    """How near to each lane's demand a site must be to find it."""

    limits: Floats
    """The same for each hub."""

    middles: Floats
    bounds: Floats
    """The mean of each panel of hubs, and the same for it."""

    @classmethod
    def of(cls, tiles: Tiles, reaches: Floats) -> "Reach":
        (by_lane, limits), each = tiles.limits(reaches), np.arange(len(tiles.members))
        hubs, firsts = tiles.hub_rows(each), each[::LANES].copy()
        middles = np.add.reduceat(hubs, firsts) / np.bincount(each // LANES)[:, None]
        spokes = row_distances(hubs, middles, tiles.kind, each // LANES)
        return cls(tiles, by_lane, limits, middles, np.maximum.reduceat(limits + spokes, firsts))


class _Scan(NamedTuple):
    sites: Floats
    reach: Reach
    extras: Floats
    """What each site of the group adds to every reach."""

    near: Ints
    counts: Ints
    found: NDArray[np.uint32]
    distances: Floats
    raw: Floats


def _prepare(sites: Floats, reach: Reach) -> _Scan:
    room = GROUP, reach.reaches.size + 1
    (near, counts), raw = np.zeros((2, GROUP), np.int64), np.empty((GROUP + 1, LANES))
    lists = np.empty(room, np.uint32), np.empty(room)
    return _Scan(sites, reach, np.zeros(GROUP), near, counts, *lists, raw)


@kernel
def _find(scan: _Scan, group: Ints) -> None:
    """List the demands in reach of each site of the group."""
    reach, kind = scan.reach, scan.reach.tiles.kind
    for g in range(len(group)):
        scan.counts[g] = 0
    for panel in range(len(reach.bounds)):
        near = 0
        for g, row in enumerate(group):
            raw = measure_pair(scan.sites[row], reach.middles[panel], kind)
            if raw <= to_raw((reach.bounds[panel] + scan.extras[g]) * SLACK, kind):
                measure(scan.sites[row], reach.tiles.hubs, panel, kind, scan.raw[g])
                scan.near[near] = g
                near += 1
        if near:
            _find_in_panel(scan, group, scan.near[:near], panel)


@kernel
def _find_in_panel(scan: _Scan, group: Ints, places: Ints, panel: int) -> None:
    (tiles, by_lane, limits, _, _), lanes = scan.reach, scan.raw[GROUP]
    kind = tiles.kind
    for tile in range(panel * LANES, min(panel * LANES + LANES, len(limits))):
        reaches, members = by_lane[tile], tiles.members[tile]
        for g in places:
            row, extra = group[g], scan.extras[g]
            if scan.raw[g, tile % LANES] > to_raw((limits[tile] + extra) * SLACK, kind):
                continue
            measure(scan.sites[row], tiles.panels, tile, kind, lanes)
            near = 0
            for lane in range(len(lanes)):
                near += lanes[lane] <= to_raw((reaches[lane] + extra) * SLACK, kind)
            if near:
                for lane in range(len(lanes)):
                    lanes[lane] = to_distance(lanes[lane], kind)
                count, found, distances = (
                    np.uint64(scan.counts[g]),
                    scan.found[g],
                    scan.distances[g],
                )
                for lane in range(len(lanes)):
                    found[count], distances[count] = members[lane], lanes[lane]
                    count += np.uint64(lanes[lane] < reaches[lane] + extra)
                scan.counts[g] = count


def radii(sites: Floats, reach: Reach, weights: Floats, costs: Floats, rows: Ints) -> Floats:
    result, guess = np.empty((len(rows), 2)), costs[rows].min() / weights.sum()
    scan = _prepare(sites, reach)
    _radii(scan, weights, costs, rows, guess, np.empty((2, GROUP), np.int64), result)
    return result


@kernel
def _radii(
    scan: _Scan, weights: Floats, costs: Floats, rows: Ints, guess: float, left: Ints, out: Floats
) -> None:
    places, group = left[0], left[1]
    for start in range(0, len(rows), GROUP):
        waiting = min(GROUP, len(rows) - start)
        for g in range(waiting):
            places[g], group[g], scan.extras[g] = start + g, rows[start + g], guess
        while waiting:
            _find(scan, group[:waiting])
            searched, waiting = waiting, 0
            for g in range(searched):
                count, reach, cost = scan.counts[g], scan.extras[g], costs[group[g]]
                radius, inside = _radius(weights, scan.found[g], scan.distances[g, :count], cost)
                out[places[g], 0], out[places[g], 1] = radius, inside
                guess = 1.1 * radius
                if radius > reach and count < len(weights):
                    places[waiting], group[waiting] = places[g], group[g]
                    scan.extras[waiting] = min(2 * reach or np.inf, radius * SLACK)
                    waiting += 1


@kernel
def _radius(
    weights: Floats, found: NDArray[np.uint32], distances: Floats, cost: float
) -> tuple[float, float]:
    """Newton's steps from above. Without all the neighbours, the result is an upper bound."""
    radius, inside = np.inf, -1.0
    while True:
        weight = total = 0.0
        for k in range(len(distances)):
            counted = weights[found[k]] * (distances[k] <= radius)
            weight, total = weight + counted, total + counted * distances[k]
        if weight == inside:
            return radius, inside
        radius, inside = min(radius, (cost + total) / weight * SLACK), weight


def neighbours(
    sites: Floats, reach: Reach, weights: Floats, block: int, room: int, rows: Ints
) -> list[Neighbours]:
    """Those of `block` rows at a time, until the room is full."""
    scan, most = _prepare(sites, reach), min(block, len(rows)) * len(weights)
    found, costs = np.empty(most, np.uint32), np.empty(most)

    def listed(rows: Ints) -> Neighbours:
        used = _neighbours(scan, weights, rows, counts := np.empty_like(rows), found, costs)
        return Neighbours(counts, found[:used].copy(), costs[:used].copy())

    return until_full(map(listed, in_blocks(rows, block)), room)


@kernel
def _neighbours(
    scan: _Scan, weights: Floats, rows: Ints, counts: Ints, found: NDArray[np.uint32], costs: Floats
) -> int:
    used = 0
    for start in range(0, len(rows), GROUP):
        _find(scan, rows[start : start + GROUP])
        for g in range(min(GROUP, len(rows) - start)):
            counts[start + g] = scan.counts[g]
            for k, j in enumerate(scan.found[g, : scan.counts[g]]):
                found[used], costs[used] = j, scan.distances[g, k] * weights[j]
                used += 1
    return used
