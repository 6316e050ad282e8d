"""The whole instance that a pattern stands for."""

from dataclasses import replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from algorithms.adversary.optimum import find_optimum, is_unique
from algorithms.adversary.pattern import Pattern
from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance, nearest_centers
from algorithms.instances.sites import Sites
from algorithms.spaces.graph.space import Graph


class _GraphWithMemory(Graph):
    """A graph that keeps the distances of single pairs, which plugins ask for again and again."""

    @cached_property
    def _known_distances(self) -> dict[tuple[float, float], float]:
        return {}

    def between(self, points: Floats, others: Floats, row_of: Ints | None = None) -> Floats:
        if len(points) != 1 or row_of is not None:
            return super().between(points, others, row_of)
        pair = points.item(), others.item()
        if pair not in self._known_distances:
            self._known_distances[pair] = super().between(points, others).item()
        return np.array([self._known_distances[pair]])


class TreeInstance:
    """A pattern with its copies spelled out. The copies of one node have consecutive numbers."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.optimum = find_optimum(pattern)
        self.first_copies = [0, *accumulate(pattern.total_copies)]
        """The number of the first copy of each node, and then the size of the tree."""

    @cached_property
    def has_unique_optimum(self) -> bool:
        return is_unique(self.pattern, self.optimum)

    @cached_property
    def edges(self) -> tuple[Ints, Ints, Floats]:
        """The parent, the child and the length of each edge.

        A tree of one node gets a loop, since a list of edges could not name that node otherwise.
        """
        if len(self.pattern.nodes) == 1:
            return np.zeros(1, np.int64), np.zeros(1, np.int64), np.ones(1)
        first_copies = np.array(self.first_copies)
        parents, lengths, copies = map(np.array, zip(*self.pattern.nodes, strict=True))
        originals = np.repeat(np.arange(len(parents)), self.pattern.total_copies)[1:]
        children = np.arange(1, first_copies[-1])
        parent_copies = (children - first_copies[originals]) // copies[originals]
        return first_copies[parents[originals]] + parent_copies, children, lengths[originals]

    @cached_property
    def instance(self) -> Instance:
        """The instance without its predictions."""
        graph = _GraphWithMemory.of(self.pattern.tree_size, *self.edges)
        sites = Sites(graph.locations, np.ones(graph.node_count))
        demands = self._spread([phase.node for phase in self.pattern.phases])
        return Instance(graph, demands, sites=sites)

    @cached_property
    def centers(self) -> Floats:
        """The optimal center of each demand. The optimum must be unique."""
        is_center = np.repeat(self.optimum.open_copies, self.pattern.total_copies) > 0
        instance = self.instance
        return nearest_centers(instance.demands, instance.site_locations[is_center], instance.space)

    @cached_property
    def predictions(self) -> Floats:
        predicted = [phase.prediction for phase in self.pattern.phases]
        is_center = [node is None for node in predicted]
        if all(is_center):
            return self.centers
        predictions = self._spread([node or 0 for node in predicted])
        if any(is_center):
            rows = np.repeat(is_center, self.pattern.phase_sizes)
            predictions[rows] = self.centers[rows]
        return predictions

    @property
    def relative_error(self) -> float:
        """The predictions' eta_1 over the optimum, which must be unique."""
        if self.predictions is self.centers:
            return 0.0
        errors = self.instance.space.between(self.predictions, self.centers)
        return float(errors.sum()) / self.optimum.cost

    def with_predictions(self) -> Instance:
        return replace(self.instance, own_predictions=self.predictions)

    def _spread(self, nodes: list[int]) -> Floats:
        """Return a location for each request, given a node for each phase.

        A phase's requests are spread evenly over the node's copies, in order. So a demand that
        predicts a node above it gets the copy that it hangs from.
        """
        locations = np.empty((self.pattern.request_count, 1))
        start = 0
        for node, size in zip(nodes, self.pattern.phase_sizes, strict=True):
            copies = self.pattern.total_copies[node]
            numbers = 0 if copies == 1 else np.arange(size) * copies // size
            locations[start : start + size, 0] = self.first_copies[node] + numbers
            start += size
        return locations
