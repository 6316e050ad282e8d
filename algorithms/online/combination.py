"""How to start a fresh run of an algorithm: a factory, or a combination of two recipes."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from algorithms.arrays import Floats, Ints
from algorithms.online.facilities import Openings
from algorithms.online.interface import Algorithm, Requests


class Side(Protocol):
    """What one of two algorithms has done, up to the end of some requests."""

    @property
    def openings(self) -> Openings: ...

    @property
    def used(self) -> Floats:
        """The facility that served each of those requests."""

    def costs_so_far(self) -> Floats:
        """At each of those requests."""


class Combiner(Protocol):
    """One run of an algorithm that follows two others. Its class names its `default_sides`."""

    def combine(self, requests: Requests, first: Side, second: Side) -> tuple[Ints, Floats]:
        """When and where to open for the next requests. A location may come more than once."""


class Combination(NamedTuple):
    combiner: Callable[[], Combiner]
    first: "AlgorithmFactory"
    second: "AlgorithmFactory"


AlgorithmFactory = Callable[[], Algorithm] | Combination
