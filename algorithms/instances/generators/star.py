"""The star of Kaplan, Naori and Raz (SODA 2023), on which Meyerson's ratio tends to 4."""

import math
from dataclasses import dataclass

import numpy as np

from algorithms.instances.generators.generated_instance import GeneratedInstance, require_size
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.graph.space import Graph


@dataclass
class Star:
    """A demand at each leaf, 1 / (4 sqrt(leaves)) from a hub that is a site but no demand."""

    name = "star"
    leaves: int = 1_600

    def __post_init__(self) -> None:
        require_size("leaves", self.leaves)

    def generate(self, rng: np.random.Generator) -> GeneratedInstance:
        edge_length = 1 / (4 * math.sqrt(self.leaves))
        graph = star_graph(self.leaves, edge_length)
        nodes = graph.locations
        instance = Instance(graph, nodes[:-1], sites=Sites(nodes, np.ones(len(nodes))))

        # The optimum opens the hub, unless there is only one leaf, which then serves itself.
        if self.leaves == 1:
            return GeneratedInstance(instance, optimum=(1.0, np.array([0])))
        hub = self.leaves
        optimum = 1 + self.leaves * edge_length
        return GeneratedInstance(instance, optimum=(optimum, np.array([hub])))


def star_graph(leaves: int, edge_length: float) -> Graph:
    """Return a graph with an edge from each leaf to a hub, which is the last node."""
    hub = leaves
    tails = np.arange(leaves)
    heads = np.full(leaves, hub)
    return Graph.of(leaves + 1, tails, heads, np.full(leaves, edge_length))
