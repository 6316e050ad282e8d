"""A made-up siting problem with unequal costs."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.generators.generated_instance import GeneratedInstance, require_size
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import METRICS

TOWN_COUNT = 30
SQUARE_SIDE = 100.0
TOWN_STANDARD_DEVIATION = 4.0
LEAST_SITE_COST = 20.0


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
        """Draw towns of different sizes, and sites whose costs have a uniform logarithm."""
        towns = rng.uniform(0, SQUARE_SIDE, (TOWN_COUNT, 2))
        town_shares = rng.dirichlet(np.ones(TOWN_COUNT))

        def draw_locations(count: int) -> Floats:
            return rng.normal(rng.choice(towns, count, p=town_shares), TOWN_STANDARD_DEVIATION)

        demands = draw_locations(self.points)
        site_locations = draw_locations(self.candidates)
        factors = self.spread ** rng.random(self.candidates)
        instance = Instance(
            METRICS["euclidean"],
            demands,
            facility_cost=LEAST_SITE_COST,
            sites=Sites(site_locations, factors),
        )
        return GeneratedInstance(instance, columns=("x", "y"))
