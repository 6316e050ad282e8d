"""The clique of Kaplan, Naori and Raz (SODA 2023): repeated demands at points equally far apart."""

from dataclasses import dataclass

import numpy as np

from algorithms.instances.generators.generated_instance import GeneratedInstance, require_size
from algorithms.instances.generators.star import star_graph
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites


@dataclass
class Clique:
    """So many rounds of one demand at each of some points, all at one distance from each other."""

    name = "clique"
    points: int = 50
    repeats: int = 40
    distance: float = 0.05

    def __post_init__(self) -> None:
        require_size("points", self.points)
        require_size("points times repeats", self.points * self.repeats)
        if not 0 < self.distance < np.inf:
            raise ValueError(f"distance must be above 0, not {self.distance}")

    def generate(self, rng: np.random.Generator) -> GeneratedInstance:
        # The points are the leaves of a star whose hub is no site.
        graph = star_graph(self.points, self.distance / 2)
        leaves = graph.locations[:-1]
        demands = np.tile(leaves, (self.repeats, 1))
        instance = Instance(graph, demands, sites=Sites(leaves, np.ones(self.points)))

        # The first point opens. Each other opens too, for 1, unless its demands travel for less.
        travel_cost = self.repeats * self.distance
        if travel_cost < 1:
            optimum = 1 + (self.points - 1) * travel_cost
            centers = np.arange(1)
        else:
            optimum = float(self.points)
            centers = np.arange(self.points)
        return GeneratedInstance(instance, optimum=(optimum, centers))
