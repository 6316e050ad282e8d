"""The paper's random_perturb_predictor."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.interface import require_share
from algorithms.spaces.interface import HasAxes


@dataclass
class Reflect:
    """As alpha, then mirrored through the center along each axis with probability 1/2."""

    name = "reflect"
    needs_axes = True
    alpha: float = 0.5

    def __post_init__(self) -> None:
        require_share("alpha", self.alpha)

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        count, dimensions = instance.demands.shape
        flips = rng.bit_generator.random_raw((count, -(-dimensions // 64))).view(np.int64)
        between_center_and_demand = Alpha(self.alpha).predict(instance, rng)
        centers, which = instance.distinct_centers
        return cast(HasAxes, instance.space).reflect(
            centers, between_center_and_demand, flips, which
        )
