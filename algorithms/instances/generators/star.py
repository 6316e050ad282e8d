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
        spoke = 1 / (4 * math.sqrt(self.leaves))
        nodes = (graph := spokes(self.leaves, spoke)).locations
        instance = Instance(graph, nodes[:-1], sites=Sites(nodes, np.ones(len(nodes))))
        if self.leaves == 1:
            return GeneratedInstance(instance, optimum=(1.0, np.array([0])))
        return GeneratedInstance(
            instance, optimum=(1 + self.leaves * spoke, np.array([self.leaves]))
        )


def spokes(leaves: int, length: float) -> Graph:
    """The hub is the last node."""
    return Graph.of(leaves + 1, np.arange(leaves), np.full(leaves, leaves), np.full(leaves, length))
