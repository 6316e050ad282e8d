"""A graph's edges as arrays, with the workspace that searches of them share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from algorithms.arrays import Floats, Ints
from algorithms.spaces.graph.dijkstra import Search


@dataclass(frozen=True, eq=False)
class Adjacency:
    """The edges that leave each node, in compressed sparse rows.

    These three arrays are all that is pickled, and all that a content key covers.
    """

    starts: Ints
    """The edges that leave node i have the indices from `starts[i]` up to `starts[i + 1]`."""

    heads: Ints
    """The node that each edge leads to. They rise among the edges of one node."""

    lengths: Floats

    @property
    def node_count(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def search(self) -> Search:
        return Search.of(self.starts, self.heads, self.lengths)

    def sparse_matrix(self, edge_values: Floats) -> Any:
        """The graph as SciPy takes it, with these values on the edges."""
        from scipy.sparse import csr_array

        shape = self.node_count, self.node_count
        return csr_array((edge_values, self.heads, self.starts), shape)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.starts, self.heads, self.lengths)
