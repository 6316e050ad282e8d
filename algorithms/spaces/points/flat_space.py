"""The Euclidean and Manhattan metrics. A straight line is a shortest path in both."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.spaces.points.base_space import PointSpace

BITS_PER_WORD = 64


@dataclass(frozen=True)
class FlatSpace(PointSpace):
    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, row_of: Ints | None = None
    ) -> Floats:
        if row_of is None:  # Plugins call it this way, with arrays of any type and layout.
            centers, demands = np.broadcast_arrays(centers, demands)
            centers = np.array(centers, np.float64, order="C")
            demands = np.array(demands, np.float64, order="C")
            shares = np.full(len(demands), shares, np.float64)
            row_of = np.arange(len(demands))
        points = np.empty_like(demands)
        _interpolate(centers, center_rows=row_of, demands=demands, shares=shares, out=points)
        return points

    def reflect(self, centers: Floats, points: Floats, flips: Ints, row_of: Ints) -> Floats:
        _mirror(centers, row_of, flips, points)
        return points

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        directions = rng.normal(size=centers.shape)
        norms = self.between(directions, np.zeros_like(directions))
        return centers + directions * (distances / norms)[:, None]

    def on_a_map(self, points: Floats) -> Floats:
        return points


@kernel
def _interpolate(
    centers: Floats, center_rows: Ints, demands: Floats, shares: Floats, out: Floats
) -> None:
    for row, share in enumerate(shares):
        center = centers[center_rows[row]]
        demand = demands[row]
        point = out[row]
        for k in range(len(point)):
            # For a share of 1, the formula could miss the demand by a rounding error.
            point[k] = demand[k] if share == 1 else center[k] + share * (demand[k] - center[k])


@kernel
def _mirror(centers: Floats, center_rows: Ints, flips: Ints, points: Floats) -> None:
    for row in range(len(points)):
        for word in range(flips.shape[1]):
            bits = flips[row, word]
            axes = slice(BITS_PER_WORD * word, BITS_PER_WORD * (word + 1))
            center = centers[center_rows[row], axes]
            point = points[row, axes]
            for k in range(len(point)):
                mirrored = center[k] - (point[k] - center[k])
                # Every coordinate is written, for speed: the loop then needs no branch.
                point[k] = mirrored if (bits >> k) & 1 else point[k]
