"""The controlled error of Jiang, Liu, Lyu, Tang and Zhang (ICLR 2022, arXiv 2110.08840)."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.spaces.interface import HasAxes


@dataclass
class Ring:
    """Predict a random site between e / 2 and e from the center, where e is radius times f."""

    name = "ring"
    radius: float = 0.5

    def __post_init__(self) -> None:
        if not self.radius >= 0:
            raise ValueError(f"radius must be at least 0, not {self.radius}")

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        space, (centers, which) = instance.space, instance.distinct_centers
        error, draws = self.radius * instance.facility_cost, rng.random(len(which))
        if instance.sites is None and isinstance(space, HasAxes):
            return space.scatter(centers[which], error * (1 + draws) / 2, rng)

        sites, chosen = instance.site_locations, np.empty(len(which), np.int64)
        embedded = np.array(space.embed(sites))
        for place, center in enumerate(space.embed(centers)):
            [distances] = space.distances(center[None], embedded)
            # If the ring holds no site, those furthest out within it will do.
            inner = min(error / 2, distances[distances <= error].max())
            ring = np.flatnonzero((inner <= distances) & (distances <= error))
            chosen[which == place] = ring[(draws[which == place] * len(ring)).astype(np.int64)]
        return sites[chosen]
