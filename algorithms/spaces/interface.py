"""The methods of every space. Nothing outside this package asks which space it has.

A location is a row of floats, and arrays of locations are C-contiguous. Users see them in the
data's own coordinates. Kernels take them *embedded*: in the coordinates in which the space
measures, such as three Cartesian ones for a latitude and a longitude.

F is the set of open facilities, and d(F, x) is the distance from x to the nearest of them.
"""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.scanner_interface import ParallelMap, Scanner

Locator = Callable[[Floats], tuple[Ints, Floats]]
"""A function that finds, for each location, the nearest one of a fixed set.

It returns the indices in that set, and the distances, which may be infinite.
"""


class OpenSet(Protocol):
    """The open facilities: a named tuple whose methods are kernels."""

    @property
    def size(self) -> Ints:
        """An array of one number: how many rows of `times` and `locations` are in use."""

    @property
    def times(self) -> Ints: ...

    @property
    def locations(self) -> Floats: ...

    def is_beyond(self, point: Floats, distance: float) -> bool:
        """Whether d(F, point) > distance."""

    def nearest(self, point: Floats) -> tuple[int, float]:
        """The index of the nearest facility, the first of them in a tie, and d(F, point).

        They are -1 and infinity if no facility can be reached.
        """

    def open(self, point: Floats, time: int) -> None:
        """Add `point` to F. A location that is open already stays as it is."""


class LocationSet(Protocol):
    """A growing set of locations, called its members: a named tuple whose methods are kernels.

    Each member has a *reach*, which is the radius of a ball around it. A search writes the indices
    of the members that it finds to the start of `found`, and their distances to `distances`. It
    returns how many there are.
    """

    @property
    def size(self) -> Ints:
        """An array whose first number is how many members there are."""

    @property
    def locations(self) -> Floats: ...

    @property
    def reaches(self) -> Floats: ...

    @property
    def found(self) -> Ints: ...

    @property
    def distances(self) -> Floats: ...

    def find_or_add(self, point: Floats) -> int:
        """The index of the member at `point`. A new one gets the next index and a reach of 0."""

    def set_reach(self, member: int, reach: float) -> None: ...

    def within(self, point: Floats, radius: float) -> int:
        """Search for the members that are nearer to `point` than `radius`."""

    def reaching(self, point: Floats, facilities: Any) -> int:
        """Search for the members that are nearer to `point` than their reach.

        No member's reach may exceed its distance to the `facilities`.
        """

    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """Move `point` to the weighted mean of the first `count` members in `found`.

        In a space without means, the point stays.
        """


class DemandIndex(Protocol):
    """An instance's demands, prepared once for all the runs on them."""

    def open_set(self, capacity: int) -> OpenSet:
        """An empty set that can hold `capacity` facilities."""

    def assign(self, times: Ints, locations: Floats) -> Floats:
        """Each demand's distance to the nearest facility that opened no later than it came."""


class Space(Protocol):
    """A set of locations, and the distances between them."""

    @property
    def name(self) -> str: ...

    @property
    def is_metric(self) -> bool: ...

    @property
    def memory(self) -> int:
        """An upper estimate of the bytes that the space itself takes while it is scanned."""

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        """A copy of a user's locations that is safe for the kernels, which check nothing.

        Bad locations raise a ValueError, whose message calls them `what`.
        """

    def embed(self, points: Floats) -> Floats:
        """Convert locations from the data's coordinates to those of the kernels."""

    def restore(self, embedded: Floats) -> Floats:
        """Convert embedded locations back to the data's coordinates."""

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, row_of: Ints | None = None
    ) -> Floats:
        """The locations a share of the way from centers to demands, along shortest paths.

        All are in the data's coordinates, and shares of 0 and 1 give the ends exactly. Demand j
        goes with `centers[j]`, or with `centers[row_of[j]]` if `row_of` is given.
        """

    # The rest take embedded locations.

    def between(self, points: Floats, others: Floats, row_of: Ints | None = None) -> Floats:
        """The distance from each `points[j]` to `others[j]`, or to `others[row_of[j]]` if given."""

    def distances(self, points: Floats, others: Floats) -> Floats:
        """The matrix of distances, with a row for each point and a column for each of `others`."""

    def locator(self, others: Floats) -> Locator:
        """A function that finds the nearest of `others`."""

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        """The greatest finite distance between two of the points.

        A long search may call `progress` with the rough share of the work that is done.
        """

    def parts(self, points: Floats) -> Ints:
        """A label for each point. Two points have the same label if a path connects them."""

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> Scanner: ...

    def index(self, demands: Floats) -> DemandIndex: ...

    def location_set(self, capacity: int, width: int) -> LocationSet:
        """An empty set that can hold `capacity` locations, each a row of `width` numbers."""


@runtime_checkable
class HasMedians(Protocol):
    """A space in which a center can move freely."""

    def towards_medians(
        self, centers: Floats, points: Floats, weights: Floats, row_of: Ints
    ) -> Floats:
        """Each center, moved to or near the weighted median of its points.

        Point j belongs to `centers[row_of[j]]`.
        """


@runtime_checkable
class HasAxes(Protocol):
    """A space whose locations have coordinates, so that there are directions and maps."""

    def reflect(self, centers: Floats, points: Floats, flips: Ints, row_of: Ints) -> Floats:
        """Mirror each `points[j]` through `centers[row_of[j]]`, on some axes and perhaps in place.

        `flips[j]` has a bit for each axis, 64 to an integer, which is set if the axis is mirrored.
        """

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        """A point at each distance from its center, in a random direction."""

    def on_a_map(self, points: Floats) -> Floats:
        """Points of two coordinates as a map draws them, with the horizontal coordinate first."""
