"""The restricted master: the dual over a few sites, with each dual value in a box.

Within its box, v_j is a sum of segments that end at the demand's costs. A segment loads every
site that costs no more than its start, so a later segment loads all that an earlier one does and
the order of filling needs no constraint. Segments that load the same sites share a column:

    maximise sum_s fill_s   subject to   matrix @ fill <= capacities,   0 <= fill <= lengths

The matrix has a row for each site, and the row duals are the LP's y.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.site_demand_pairs import PairsByDemand

SOLVER_TOLERANCE = 1e-9

MAX_SIMPLEX_ROWS = 500
MAX_BARRIER_ENTRIES_PER_ROW = 200


class Boxes(NamedTuple):
    """The least and the greatest value that the master allows for each dual value."""

    low: Floats
    high: Floats


@dataclass(frozen=True)
class PackingLP:
    """The master as a solver gets it. Column s has a 1 in `rows[starts[s] : starts[s + 1]]`."""

    starts: Ints
    rows: Ints
    lengths: Floats
    capacities: Floats

    @property
    def suits_barrier(self) -> bool:
        """Whether the barrier method should solve it, rather than the simplex method.

        Large, sparse masters come from ties and stall the simplex. Dense ones slow a barrier.
        """
        row_count = len(self.capacities)
        is_sparse = len(self.rows) <= MAX_BARRIER_ENTRIES_PER_ROW * row_count
        return row_count > MAX_SIMPLEX_ROWS and is_sparse


class Solver(Protocol):
    name: str

    def solve(self, lp: PackingLP) -> tuple[Floats, Floats]:
        """Return the optimal fills, and the row duals as non-negative prices."""


def solve_master(
    pairs: PairsByDemand, opening_costs: Floats, boxes: Boxes, solver: Solver
) -> tuple[Floats, Floats]:
    """Return the best dual values in the boxes, and y. `pairs` has all under the boxes' tops."""
    site_count = len(opening_costs)

    # Up to its cheapest pair, a dual value loads no site. So it can start there.
    cheapest = boxes.high.copy()
    np.minimum.at(cheapest, pairs.demands, pairs.costs)
    low = np.maximum(boxes.low, cheapest)
    pair_loads = np.maximum(low[pairs.demands] - pairs.costs, 0)
    capacities = opening_costs - np.bincount(pairs.sites, pair_loads, minlength=site_count)

    segments = _cut_into_segments(pairs, Boxes(low, boxes.high))
    lp, column_of_segment = _build_lp(pairs, segments, np.maximum(capacities, 0))
    if len(lp.lengths):
        fills, prices = solver.solve(lp)
    else:
        fills = np.zeros(0)
        prices = np.zeros(site_count)

    # The fills are clipped, since dual values far outside their boxes would cost the bound digits.
    filled_shares = np.nan_to_num(fills / lp.lengths).clip(0, 1)
    segment_fills = segments.lengths * filled_shares[column_of_segment]
    rises = np.bincount(segments.demands, segment_fills, minlength=len(low)).astype(np.float64)
    duals = low + rises
    # A site that the boxes overload by themselves is fully open: the bound pays its excess.
    openings = np.where(capacities < 0, 1.0, np.clip(prices, 0, 1))
    return duals, openings


class _Segments(NamedTuple):
    """Segment s loads the sites of the pairs from `pair_starts[s]` up to `pair_stops[s]`."""

    demands: Ints
    lengths: Floats
    pair_starts: Ints
    pair_stops: Ints


def _cut_into_segments(pairs: PairsByDemand, boxes: Boxes) -> _Segments:
    """Cut each box at its demand's costs. Each pair begins a segment, unless that is empty."""
    bottoms = np.maximum(pairs.costs, boxes.low[pairs.demands])
    is_last_of_demand = np.diff(pairs.demands, append=-1) != 0
    tops = np.where(is_last_of_demand, boxes.high[pairs.demands], np.roll(bottoms, -1))
    lengths = tops - bottoms
    nonempty = np.flatnonzero(lengths > 0)
    demands = pairs.demands[nonempty]
    return _Segments(
        demands=demands,
        lengths=lengths[nonempty],
        pair_starts=np.searchsorted(pairs.demands, demands),
        pair_stops=nonempty + 1,
    )


def _build_lp(
    pairs: PairsByDemand, segments: _Segments, capacities: Floats
) -> tuple[PackingLP, Ints]:
    """Return the LP with a column for each set of loaded sites, and each segment's column."""
    # The hash of a set of sites is the sum of theirs. A collision could only fail the certificate.
    site_hashes = np.random.default_rng(0).integers(2**63, size=len(capacities), dtype=np.uint64)
    running_sums = np.append(np.uint64(0), np.cumsum(site_hashes[pairs.sites]))
    set_hashes = running_sums[segments.pair_stops] - running_sums[segments.pair_starts]
    _, first_segments, column_of_segment = np.unique(
        set_hashes, return_index=True, return_inverse=True
    )

    # Each column lists the sites of its first segment, and the columns lie end to end.
    pair_starts = segments.pair_starts[first_segments]
    sizes = segments.pair_stops[first_segments] - pair_starts
    starts = np.append(0, np.cumsum(sizes))
    pair_of_entry = np.arange(starts[-1]) + np.repeat(pair_starts - starts[:-1], sizes)
    lp = PackingLP(
        starts=starts,
        rows=pairs.sites[pair_of_entry],
        lengths=np.bincount(column_of_segment, segments.lengths).astype(np.float64),
        capacities=capacities,
    )
    return lp, column_of_segment
