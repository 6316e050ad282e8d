"""Yesterday's solution as advice, as in the experiments of Almanza et al. (NeurIPS 2021)."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance


@dataclass
class Previous:
    """Advise the reference centers of each of the last batches, and predict the nearest of them."""

    name = "previous"
    is_honest = True
    needs_history = True
    is_random = False
    batches: int = 1

    def __post_init__(self) -> None:
        if self.batches < 1:
            raise ValueError(f"batches must be at least 1, not {self.batches}")

    def advise(self, instance: Instance, rng: np.random.Generator) -> tuple[Floats, ...]:
        if instance.history is None:
            raise ValueError("previous needs a history")
        return instance.history.centers[-self.batches :]
