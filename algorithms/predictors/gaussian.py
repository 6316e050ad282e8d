"""The paper's gaussian_predictor."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.predictors.interface import require_share


@dataclass
class Gaussian:
    """As alpha, with each share drawn from a normal distribution and clipped to [0, 1]."""

    name = "gaussian"
    alpha: float = 0.5
    std: float = 0.1

    def __post_init__(self) -> None:
        require_share("alpha", self.alpha)
        if not self.std >= 0:
            raise ValueError(f"std must be at least 0, not {self.std}")

    def predict(self, instance: Instance, rng: np.random.Generator) -> Floats:
        shares = rng.normal(self.alpha, self.std, len(instance.demands)).clip(0, 1)
        return instance.between_center_and_demand(shares)
