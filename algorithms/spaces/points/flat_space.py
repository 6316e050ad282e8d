"""The Euclidean and Manhattan metrics. A straight line is a shortest path in both."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.base_space import PointSpace


@dataclass(frozen=True)
class FlatSpace(PointSpace):
    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, which: Ints | None = None
    ) -> Floats:
        if which is None:  # As plugins call it, with arrays of any kind.
            centers, demands = (
                np.array(a, np.float64, order="C") for a in np.broadcast_arrays(centers, demands)
            )
            shares, which = np.full(len(demands), shares, np.float64), np.arange(len(demands))
        points = np.empty_like(demands)
        _fill_towards(centers, which, demands, shares, points)
        return points

    def reflect(self, centers: Floats, points: Floats, flips: Ints, which: Ints) -> Floats:
        _mirror(centers, which, flips, points)
        return points

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        steps = rng.normal(size=centers.shape)
        return centers + steps * (distances / self.between(steps, np.zeros_like(steps)))[:, None]

    def on_a_map(self, points: Floats) -> Floats:
        return points


@kernel
def _fill_towards(
    centers: Floats, which: Ints, demands: Floats, shares: Floats, points: Floats
) -> None:
    for row, share in enumerate(shares):
        center, demand, point = centers[which[row]], demands[row], points[row]
        for k in range(len(point)):
            point[k] = demand[k] if share == 1 else center[k] + share * (demand[k] - center[k])


@kernel
def _mirror(centers: Floats, which: Ints, flips: Ints, points: Floats) -> None:
    for row in range(len(points)):
        for word in range(flips.shape[1]):
            part, bits = slice(64 * word, 64 * word + 64), flips[row, word]
            center, point = centers[which[row], part], points[row, part]
            for k in range(len(point)):
                mirrored = center[k] - (point[k] - center[k])
                point[k] = mirrored if (bits >> k) & 1 else point[k]
