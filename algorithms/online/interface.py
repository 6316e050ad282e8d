"""The online problem: requests come in, openings go out."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import SiteLookup
from algorithms.online.advice import Advice
from algorithms.online.facilities import Facilities
from algorithms.spaces.interface import Space


class RunContext(NamedTuple):
    """What an algorithm knows before the first request."""

    space: Space
    site_lookup: SiteLookup
    total: int | None
    """How many requests there will be, if that is known."""

    advice: Advice | None
    make_rng: Callable[[], np.random.Generator]
    """Makes the random numbers of a run that needs more than a coin for each request."""

    is_mirrored: bool = False


class Requests(NamedTuple):
    """Consecutive requests, the first of them at time `start`."""

    context: RunContext
    demands: PreparedPoints
    predictions: PreparedPoints
    weights: Floats
    coins: Floats
    """Uniform on [0, 1). To act with probability p is to act when the coin is below p."""

    start: int = 0


class Algorithm(Protocol):
    """One run of an algorithm.

    Its class has a `name` and says whether it `uses_predictions`. It may also say that it
    `needs_advice`, or that it `is_random = False`, which lets seeds share a run. The arguments of
    the class are the parameters that a spec can sweep.
    """

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        """Open facilities for the next requests. There is room for two for each request."""
