"""The list of the spaces.

A new space needs a line here. The versions of results and of compiled kernels cover this module
and all that it imports, so they then cover the new space's code.
"""

from algorithms.spaces.cost_matrix.space import CostMatrix
from algorithms.spaces.graph.space import Graph
from algorithms.spaces.points.base_space import PointSpace
from algorithms.spaces.points.distance_kernels import ABSOLUTES, SQUARES
from algorithms.spaces.points.flat_space import FlatSpace
from algorithms.spaces.points.globe_space import GlobeSpace

METRICS: dict[str, FlatSpace | GlobeSpace] = {
    "euclidean": FlatSpace("euclidean", SQUARES),
    "manhattan": FlatSpace("manhattan", ABSOLUTES),
    "haversine": GlobeSpace(),
}
"""The spaces that need no data, by the name of their metric."""

KINDS: dict[str, type] = {"points": PointSpace, "graph": Graph, "costs": CostMatrix}


def kind_of(space: object) -> str:
    """Whether a space is one of "points", a "graph" or a matrix of "costs"."""
    return next(name for name, kind in KINDS.items() if isinstance(space, kind))
