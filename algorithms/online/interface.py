"""What an online algorithm is: it is given requests, and it opens facilities."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import History
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import SiteLookup
from algorithms.online.advice import Advice
from algorithms.online.facilities import FacilityStore, Openings
from algorithms.spaces.interface import Space


class RunContext(NamedTuple):
    """What an algorithm knows before the first request."""

    space: Space
    site_lookup: SiteLookup
    total: int | None
    """The number of requests that will come, or None if it is not known."""
    advice: Advice | None
    make_rng: Callable[[], np.random.Generator]
    """Makes the random generator of an algorithm that needs more than a coin for each request."""
    is_mirrored: bool = False
    """Whether a plugin is shown each axis with a random sign. See `Instance.is_mirrored`."""
    history: History | None = None


class Requests(NamedTuple):
    """Consecutive requests: all those of an instance in a sweep, and a single one in a live run."""

    context: RunContext
    demands: PreparedPoints
    predictions: PreparedPoints
    weights: Floats
    coins: Floats
    """A uniform number in [0, 1) for each request. To act with probability p, test coin < p."""
    start: int = 0
    """The time of the first of these requests."""


class Algorithm(Protocol):
    """A built-in algorithm. Each run gets a new object, which may keep state.

    The class has a `name`, and says whether it `uses_predictions`. It may also set
    `needs_advice = True`, or `is_random = False`, which lets all seeds share one run, or
    `accepts_more_than_n = True`, which lets a live run go past its `n`. The arguments of the class
    are the parameters that a spec can sweep.
    """

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        """Open facilities for the next requests. `facilities` has room for two for each request."""


class Side(Protocol):
    """What one of two combined algorithms has done, up to the end of the current requests."""

    @property
    def openings(self) -> Openings: ...

    @property
    def serving_facilities(self) -> Floats:
        """The location of the facility that served each of the current requests."""

    def costs_so_far(self) -> Floats:
        """Return the total cost after each of the current requests."""


class Combiner(Protocol):
    """An algorithm that follows two others, its sides. The class names its `default_sides`."""

    def combine(self, requests: Requests, first: Side, second: Side) -> tuple[Ints, Floats]:
        """Return the times and locations at which to open. A location may be repeated."""


class Combination(NamedTuple):
    """The factories of a combiner and of its two sides."""

    combiner: Callable[[], Combiner]
    first: "AlgorithmFactory"
    second: "AlgorithmFactory"


AlgorithmFactory = Callable[[], Algorithm] | Combination
"""What starts a new run of an algorithm. An algorithm's class is one."""
