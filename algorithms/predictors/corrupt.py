"""Predictions that are either perfect or say nothing."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.predictors.interface import require_share
from algorithms.spaces.interface import HasAxes


@dataclass
class Corrupt:
    """Predict the center, but for a random share of the demands a random site or demand."""

    name = "corrupt"
    share: float = 0.1
    """The chance of each demand that its prediction is random."""

    def __post_init__(self) -> None:
        require_share("share", self.share)

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        centers, center_indices = instance.distinct_centers
        # Every demand draws twice, so that a larger share keeps the errors of a smaller one.
        is_corrupt = rng.random(len(center_indices)) < self.share
        draws = rng.random(len(center_indices))
        predictions = centers[center_indices]
        predictions[is_corrupt] = _random_sites(
            instance, center_indices[is_corrupt], draws[is_corrupt]
        )
        return predictions


def _random_sites(instance: Instance, center_indices: Ints, draws: Floats) -> Floats:
    """Turn each draw into a site that its center can reach, so that no error is infinite."""
    space = instance.space
    sites = instance.with_existing(instance.site_locations)
    if isinstance(space, HasAxes):  # With coordinates, every site is within reach.
        return sites[(draws * len(sites)).astype(np.int64)]

    centers, _ = instance.distinct_centers
    embedded_sites = np.array(space.embed(sites))
    chosen = np.empty(len(draws), np.int64)
    for index in np.unique(center_indices):
        [distances] = space.distances(space.embed(centers[[index]]), embedded_sites)
        reachable = np.flatnonzero(distances < np.inf)
        is_in_cluster = center_indices == index
        chosen[is_in_cluster] = reachable[(draws[is_in_cluster] * len(reachable)).astype(np.int64)]
    return sites[chosen]
