"""The controlled error of Jiang, Liu, Lyu, Tang and Zhang (ICLR 2022, arXiv 2110.08840)."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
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
        space = instance.space
        centers, center_indices = instance.distinct_centers
        max_error = self.radius * instance.facility_cost
        draws = rng.random(len(center_indices))
        if instance.sites is None and isinstance(space, HasAxes):
            errors = max_error * (1 + draws) / 2
            return space.scatter(centers[center_indices], errors, rng)

        sites = instance.with_existing(instance.site_locations)
        embedded_sites = np.array(space.embed(sites))
        predicted_sites = np.empty(len(center_indices), np.int64)
        for index, center in enumerate(space.embed(centers)):
            [distances] = space.distances(center[None], embedded_sites)
            ring = _sites_in_ring(distances, max_error)
            is_in_cluster = center_indices == index
            choices = (draws[is_in_cluster] * len(ring)).astype(np.int64)
            predicted_sites[is_in_cluster] = ring[choices]
        return sites[predicted_sites]


def _sites_in_ring(distances: Floats, outer_radius: float) -> Ints:
    """Return the sites from half the radius out to the radius, or else the furthest within it."""
    is_within = distances <= outer_radius
    inner_radius = min(outer_radius / 2, distances[is_within].max())
    return np.flatnonzero(is_within & (distances >= inner_radius))
