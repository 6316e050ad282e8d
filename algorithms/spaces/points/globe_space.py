"""Great-circle distance in kilometres, between (latitude, longitude) pairs in degrees."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.base_space import PointSpace
from algorithms.spaces.points.distance_kernels import CHORDS, EARTH_RADIUS_KM


@dataclass(frozen=True)
class GlobeSpace(PointSpace):
    name: str = "haversine"
    kind: int = CHORDS

    def embed(self, points: Floats) -> Floats:
        return EARTH_RADIUS_KM * _frame(points)[0]

    def restore(self, embedded: Floats) -> Floats:
        x, y, z = embedded.T
        return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, which: Ints | None = None
    ) -> Floats:
        centers = centers if which is None else centers[which]
        angle, bearing = _course(centers, demands)
        points = self._travel(centers, shares * angle, bearing)
        return np.where(((shares == 1) | (angle == 0))[:, None], demands, points)

    def reflect(self, centers: Floats, points: Floats, flips: Ints, which: Ints) -> Floats:
        centers = centers[which]
        angle, bearing = _course(centers, points)
        bearing = np.where(flips[:, 0] & 1, np.pi - bearing, bearing)
        return self._travel(centers, angle, np.where(flips[:, 0] & 2, -bearing, bearing))

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        angle = np.minimum(distances / EARTH_RADIUS_KM, np.pi)
        return self._travel(centers, angle, rng.uniform(-np.pi, np.pi, len(centers)))

    def on_a_map(self, points: Floats) -> Floats:
        return points[:, ::-1]

    def _travel(self, starts: Floats, angle: Floats, bearing: Floats) -> Floats:
        up, north, east = _frame(starts)
        heading = np.cos(bearing)[:, None] * north + np.sin(bearing)[:, None] * east
        ends = self.restore(np.cos(angle)[:, None] * up + np.sin(angle)[:, None] * heading)
        return np.where((angle == 0)[:, None], starts, ends)


def _frame(points: Floats) -> tuple[Floats, Floats, Floats]:
    """The unit vectors up, north and east at each point. Two names of one place get one up."""
    latitude, longitude = np.ascontiguousarray(points.T)
    longitude = np.radians(longitude - 360 * np.ceil((longitude - 180) / 360))
    height = np.sin(np.radians(latitude))
    width = np.where(np.abs(latitude) == 90, 0.0, np.cos(np.radians(latitude)))
    sin, cos = np.sin(longitude), np.cos(longitude)
    return (
        np.column_stack([width * cos, width * sin, height]),
        np.column_stack([-height * cos, -height * sin, width]),
        np.column_stack([-sin, cos, np.zeros(len(points))]),
    )


def _course(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The angle at the Earth's center from each start to its end, and the bearing from north."""
    frame = _frame(starts)
    step = _frame(ends)[0] - frame[0]
    rise, northward, eastward = ((step * axis).sum(axis=1) for axis in frame)
    return np.arctan2(np.hypot(northward, eastward), 1 + rise), np.arctan2(eastward, northward)
