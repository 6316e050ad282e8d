"""The paper's alpha_predictor."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.predictors.interface import require_share


@dataclass
class Alpha:
    """Predict the point a share alpha of the way from the center to the demand."""

    name = "alpha"
    is_random = False
    alpha: float = 0.5

    def __post_init__(self) -> None:
        require_share("alpha", self.alpha)

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        shares = np.full(len(instance.demands), float(self.alpha))
        return instance.between_center_and_demand(shares)
