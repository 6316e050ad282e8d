"""The paper's random_perturb_predictor."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.interface import require_share
from algorithms.spaces.interface import HasAxes

BITS_PER_WORD = 64


@dataclass
class Reflect:
    """As alpha, then mirrored through the center along each axis with probability 1/2."""

    name = "reflect"
    needs_axes = True
    alpha: float = 0.5

    def __post_init__(self) -> None:
        require_share("alpha", self.alpha)

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        demand_count, dimensions = instance.demands.shape
        # Each demand gets a random bit for each axis, which says whether to mirror along it.
        words_per_demand = math.ceil(dimensions / BITS_PER_WORD)
        flips = rng.bit_generator.random_raw((demand_count, words_per_demand)).view(np.int64)
        unmirrored = Alpha(self.alpha).predict(instance, rng)
        centers, center_indices = instance.distinct_centers
        space = cast(HasAxes, instance.space)
        return space.reflect(centers, unmirrored, flips, center_indices)
