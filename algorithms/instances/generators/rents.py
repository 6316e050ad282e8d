"""A made-up siting problem with unequal costs."""

from dataclasses import dataclass

import numpy as np

from algorithms.instances.generators.generated_instance import GeneratedInstance, require_size
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import METRICS

TOWNS, SIDE, TOWN_WIDTH, CHEAPEST = 30, 100.0, 4.0, 20.0


@dataclass
class Rents:
    """Demands and sites around 30 towns, with costs from 20 up to 20 times `spread`."""

    name = "rents"
    points: int = 5_000
    candidates: int = 1_000
    spread: float = 64.0

    def __post_init__(self) -> None:
        require_size("points", self.points)
        require_size("candidates", self.candidates)
        if not 1 <= self.spread <= 1e9:
            raise ValueError(f"spread must be from 1 to 1e9, not {self.spread}")

    def generate(self, rng: np.random.Generator) -> GeneratedInstance:
        """Towns differ in size, and the logarithm of a site's cost is uniform."""
        towns, sizes = rng.uniform(0, SIDE, (TOWNS, 2)), rng.dirichlet(np.ones(TOWNS))
        demands, sites = (
            rng.normal(rng.choice(towns, count, p=sizes), TOWN_WIDTH)
            for count in (self.points, self.candidates)
        )
        priced = Sites(sites, self.spread ** rng.random(self.candidates))
        return GeneratedInstance(
            Instance(METRICS["euclidean"], demands, CHEAPEST, sites=priced), ("x", "y")
        )
