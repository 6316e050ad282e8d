"""What a space offers. Nothing outside this package asks which one it has.

A location is a row of floats, and arrays of locations are C-contiguous. Users see them in the
data's own coordinates, and kernels take them embedded.
"""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import ParallelMap, Scanner

Locator = Callable[[Floats], tuple[Ints, Floats]]
"""For each location, the nearest of a fixed set and the distance, which may be infinite."""


class OpenSet(Protocol):
    """The open facilities: a named tuple whose methods are kernels."""

    @property
    def size(self) -> Ints:
        """One number: how many rows of `times` and `locations` are in use."""

    @property
    def times(self) -> Ints: ...

    @property
    def locations(self) -> Floats: ...

    def is_beyond(self, point: Floats, distance: float) -> bool:
        """Whether d(F, point) > distance."""

    def nearest(self, point: Floats) -> tuple[int, float]:
        """The first nearest facility and d(F, point): -1 and infinity if none can be reached."""

    def open(self, point: Floats, time: int) -> None:
        """F = F + {point}. Facilities are a set, so a spot that is open already stays as it is."""


class LocationSet(Protocol):
    """A growing set of locations, each with a reach: a named tuple whose methods are kernels.

    A search lists its members in `found` and `distances`, and returns how many there are.
    """

    @property
    def size(self) -> Ints: ...

    @property
    def locations(self) -> Floats: ...

    @property
    def reaches(self) -> Floats: ...

    @property
    def found(self) -> Ints: ...

    @property
    def distances(self) -> Floats: ...

    def find_or_add(self, point: Floats) -> int:
        """The member at this location. A new one gets the next number, and a reach of 0."""

    def set_reach(self, member: int, reach: float) -> None: ...

    def within(self, point: Floats, radius: float) -> int:
        """Search for the members that are nearer to `point` than `radius`."""

    def reaching(self, point: Floats, facilities: Any) -> int:
        """Search for the members whose reach, at most their d(F, .), goes beyond `point`."""

    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """Move `point` to the weighted mean of the first members found, if the space has means."""


class DemandIndex(Protocol):
    """An instance's demands, prepared once for all the runs on them."""

    def open_set(self, room: int) -> OpenSet: ...

    def assign(self, times: Ints, locations: Floats) -> Floats:
        """Each demand's distance to the nearest facility that opened no later than it came."""


class Space(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def is_metric(self) -> bool: ...

    @property
    def memory(self) -> int:
        """An upper estimate of the bytes that the space itself takes while it is scanned."""

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        """A copy of locations from outside, fit for the kernels, which check nothing themselves."""

    def embed(self, points: Floats) -> Floats: ...

    def restore(self, embedded: Floats) -> Floats: ...

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, which: Ints | None = None
    ) -> Floats:
        """The locations a share of the way along shortest paths, in the data's coordinates.

        Shares of 0 and 1 are exact. `which` has each demand's row of `centers`, if not its own.
        """

    # The rest take embedded locations.

    def between(self, points: Floats, others: Floats, which: Ints | None = None) -> Floats:
        """The distance from each point to the other in the same row, or in its row of `which`."""

    def distances(self, points: Floats, others: Floats) -> Floats:
        """A row for each point and a column for each other."""

    def locator(self, others: Floats) -> Locator: ...

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        """The greatest finite distance between two of the points.

        A long search may tell `progress` about what share of it is done.
        """

    def parts(self, points: Floats) -> Ints:
        """A number for each point, which two share if there is a way between them."""

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> Scanner: ...

    def index(self, demands: Floats) -> DemandIndex: ...

    def location_set(self, room: int, width: int) -> LocationSet:
        """An empty one, for locations of `width` numbers."""


@runtime_checkable
class HasMedians(Protocol):
    """A space in which a center can move freely."""

    def towards_medians(
        self, centers: Floats, points: Floats, weights: Floats, which: Ints
    ) -> Floats:
        """Each center, moved to or near the weighted median of the points that `which` gives it."""


@runtime_checkable
class HasAxes(Protocol):
    """A space whose locations have coordinates, so that there are directions and maps."""

    def reflect(self, centers: Floats, points: Floats, flips: Ints, which: Ints) -> Floats:
        """Mirror each point through its center on the axes whose bits are set, 64 to a word.

        It may do so in place.
        """

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        """A point at each distance from its center, in a random direction."""

    def on_a_map(self, points: Floats) -> Floats:
        """Points with two coordinates, the one that runs across first."""
