"""The combination of Mahdian, Nazerzadeh and Saberi (2012), as Almanza et al. (2021) use it."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.online.interface import Requests, Side


@dataclass
class Mix:
    """Use the first side's facility while it has cost at most gamma - 1 times the second."""

    name = "mix"
    default_sides = "take-heed", "meyerson"
    uses_predictions = False
    is_random = False
    gamma: float = 2.0

    def __post_init__(self) -> None:
        if not self.gamma > 1:
            raise ValueError(f"gamma must be above 1, not {self.gamma}")

    def combine(self, requests: Requests, first: Side, second: Side) -> tuple[Ints, Floats]:
        follows_first = first.costs_so_far() <= (self.gamma - 1) * second.costs_so_far()
        times = requests.start + np.arange(len(follows_first))
        locations = np.where(
            follows_first[:, None], first.serving_facilities, second.serving_facilities
        )
        return times, locations
