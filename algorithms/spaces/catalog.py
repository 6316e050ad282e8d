"""The spaces. A new one is a file and a line here, which puts its code into every version."""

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
"""The spaces that a name is enough to make."""

KINDS: dict[str, type] = {"points": PointSpace, "graph": Graph, "costs": CostMatrix}


def kind_of(space: object) -> str:
    return next(name for name, kind in KINDS.items() if isinstance(space, kind))
