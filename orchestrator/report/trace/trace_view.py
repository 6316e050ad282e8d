"""A trace as its figure and its replay read it."""

from dataclasses import dataclass

import polars as pl

from algorithms.arrays import Floats


@dataclass(frozen=True)
class TraceCoordinates:
    """Where things lie. Each array has a column for each of `names`, however many."""

    names: tuple[str, ...]
    is_on_globe: bool
    """Whether the two columns are latitude and longitude, in that order."""

    demands: Floats
    """A row for each row of `TraceView.requests`."""

    predictions: Floats | None
    """A row for each row of `TraceView.requests`, or None if the cell has no predictor."""

    facilities: Floats
    """A row for each row of `TraceView.facilities`."""

    centers: list[Floats]
    """The centers of the offline solution, with an array for each row of `TraceView.optima`."""

    edges: Floats | None = None
    """On a graph, a row for each edge: the two coordinates of one end, and then of the other."""


@dataclass(frozen=True)
class TraceView:
    """One cell in full. Each batch starts with no facilities, and a stream is a single batch."""

    algorithm: str
    """The algorithm's name, as in a spec."""

    contender: str
    """The algorithm and predictor with their parameters, such as "wary(reach=0.3), previous"."""

    scenario: str
    """What was served, such as "uber, f = 10, batch protocol"."""

    seed: int

    requests: pl.DataFrame
    """A row for each request, by `batch` and then `time`, which counts from 0 in its batch.

    `facility` and `distance` say what served it. Its `cost` is its `opening_cost` plus its
    `assignment_cost`. `offline_cost` is what the request adds to the offline solution, in which a
    center is paid for by the first demand that it serves.
    """

    facilities: pl.DataFrame
    """A row for each facility, by `batch` and then `facility`, which counts from 0 in its batch.

    It has the `time` of its opening and its `cost`. An existing facility has the time -1.
    """

    optima: pl.DataFrame
    """A row for each batch, with its number `batch` and its `lower_bound`."""

    coordinates: TraceCoordinates | None
    """It is None for a cost matrix, and for a graph whose nodes have no coordinates."""

    caveats: tuple[str, ...] = ()
    """Sentences that must go with any showing of this data."""
