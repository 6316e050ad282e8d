"""The clique of Kaplan, Naori and Raz (SODA 2023): repeated demands at points equally far apart."""

from dataclasses import dataclass

import numpy as np

from algorithms.instances.generators.generated_instance import GeneratedInstance, require_size
from algorithms.instances.generators.star import spokes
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
        graph = spokes(self.points, self.distance / 2)  # Whose hub is no site.
        sites = Sites(graph.locations[:-1], np.ones(self.points))
        instance = Instance(graph, np.tile(sites.locations, (self.repeats, 1)), sites=sites)
        each = min(1.0, self.repeats * self.distance)
        centers = np.arange(self.points if each == 1 else 1)
        return GeneratedInstance(instance, optimum=(1 + (self.points - 1) * each, centers))
