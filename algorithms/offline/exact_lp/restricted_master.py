"""The restricted master: the dual over a few sites, with each dual value in a box.

Within its box, v_j is a sum of segments that end at the demand's costs. A segment loads every
site that costs less than its start, so a later segment loads all that an earlier one does and
the order of filling needs no constraint. Segments that load the same sites share a column:

    maximise sum_s fill_s   subject to   loading @ fill <= room,   0 <= fill <= lengths

The row duals are the LP's y.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.site_demand_pairs import Links

TOLERANCE = 1e-9

SIMPLEX_ROWS = 500
SPARSE_ROW = 200


@dataclass(frozen=True)
class Packing:
    """The master. Column s has a 1 in each of `rows[starts[s] : starts[s + 1]]`."""

    starts: Ints
    rows: Ints
    lengths: Floats
    room: Floats

    @property
    def suits_barrier(self) -> bool:
        """Large, sparse masters come from ties and stall the simplex. Dense ones slow a barrier."""
        return len(self.room) > SIMPLEX_ROWS and len(self.rows) <= SPARSE_ROW * len(self.room)


class Solver(Protocol):
    name: str

    def solve(self, packing: Packing) -> tuple[Floats, Floats]:
        """The optimal fills, and the row duals as non-negative prices."""


def solve_master(
    links: Links, opening: Floats, low: Floats, high: Floats, solver: Solver
) -> tuple[Floats, Floats]:
    """The best dual values between `low` and `high`, and y. `links` has the pairs under `high`."""
    demand, site, costs = links
    cheapest = high.copy()
    np.minimum.at(cheapest, demand, costs)
    low = np.maximum(low, cheapest)
    room = opening - np.bincount(site, np.maximum(low[demand] - costs, 0), len(opening))

    start = np.maximum(costs, low[demand])
    is_last = np.diff(demand, append=-1) != 0
    length = np.where(is_last, high[demand], np.roll(start, -1)) - start
    segments = np.flatnonzero(length > 0)
    firsts = np.searchsorted(demand, demand[segments])

    # A set's tag is the sum of its members' tags. A collision could only fail the certificate.
    tags = np.random.default_rng(0).integers(2**63, size=len(opening), dtype=np.uint64)[site]
    running = np.append(np.uint64(0), np.cumsum(tags))
    _, model, column = np.unique(
        running[segments + 1] - running[firsts], return_index=True, return_inverse=True
    )
    sizes = (segments + 1 - firsts)[model]
    starts = np.append(0, np.cumsum(sizes))
    rows = site[np.repeat(firsts[model] - starts[:-1], sizes) + np.arange(starts[-1])]
    lengths = np.bincount(column, length[segments]).astype(np.float64)

    fills, prices = np.zeros(0), np.zeros(len(opening))
    if len(lengths):
        fills, prices = solver.solve(Packing(starts, rows, lengths, np.maximum(room, 0)))
    # Dual values far outside their boxes would lose the bound its digits.
    gains = length[segments] * np.nan_to_num(fills / lengths).clip(0, 1)[column]
    duals = low + np.bincount(demand[segments], gains, minlength=len(low))
    # A site that the boxes overload by themselves is fully open: the bound pays its excess.
    return duals, np.where(room < 0, 1.0, np.clip(prices, 0, 1))
