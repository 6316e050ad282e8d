"""Great-circle distance in kilometres, between (latitude, longitude) pairs in degrees.

Points are embedded in three Cartesian coordinates, on a sphere of the Earth's radius.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.spaces.points.base_space import PointSpace
from algorithms.spaces.points.distance_kernels import CHORDS, EARTH_RADIUS_KM

LATITUDE_BIT = 1
LONGITUDE_BIT = 2


@dataclass(frozen=True)
class GlobeSpace(PointSpace):
    name: str = "haversine"
    sum_kind: int = CHORDS

    def embed(self, points: Floats) -> Floats:
        return EARTH_RADIUS_KM * _local_axes(points).up

    def restore(self, embedded: Floats) -> Floats:
        x, y, z = embedded.T
        latitudes = np.arctan2(z, np.hypot(x, y))
        longitudes = np.arctan2(y, x)
        return np.degrees(np.column_stack([latitudes, longitudes]))

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, row_of: Ints | None = None
    ) -> Floats:
        if row_of is not None:
            centers = centers[row_of]
        angles, bearings = _angles_and_bearings(centers, demands)
        points = self._travel(centers, shares * angles, bearings)
        is_at_demand = (shares == 1) | (angles == 0)
        return np.where(is_at_demand[:, None], demands, points)

    def reflect(self, centers: Floats, points: Floats, flips: Ints, row_of: Ints) -> Floats:
        centers = centers[row_of]
        angles, bearings = _angles_and_bearings(centers, points)
        bearings = np.where(flips[:, 0] & LATITUDE_BIT, np.pi - bearings, bearings)
        bearings = np.where(flips[:, 0] & LONGITUDE_BIT, -bearings, bearings)
        return self._travel(centers, angles, bearings)

    def scatter(self, centers: Floats, distances: Floats, rng: np.random.Generator) -> Floats:
        angles = np.minimum(distances / EARTH_RADIUS_KM, np.pi)
        bearings = rng.uniform(-np.pi, np.pi, len(centers))
        return self._travel(centers, angles, bearings)

    def on_a_map(self, points: Floats) -> Floats:
        return points[:, ::-1]

    def _travel(self, starts: Floats, angles: Floats, bearings: Floats) -> Floats:
        """Where each great circle ends that sets out on its bearing and spans its angle."""
        axes = _local_axes(starts)
        headings = np.cos(bearings)[:, None] * axes.north + np.sin(bearings)[:, None] * axes.east
        ends = self.restore(np.cos(angles)[:, None] * axes.up + np.sin(angles)[:, None] * headings)
        return np.where((angles == 0)[:, None], starts, ends)


class _LocalAxes(NamedTuple):
    """Three unit vectors at each of some points."""

    up: Floats
    north: Floats
    east: Floats


def _local_axes(points: Floats) -> _LocalAxes:
    """The axes at each point. Two ways to write one place give exactly the same `up`."""
    latitudes, longitudes = np.ascontiguousarray(points.T)
    longitudes = longitudes - 360 * np.ceil((longitudes - 180) / 360)  # Into (-180, 180].
    is_pole = np.abs(latitudes) == 90
    sin_lat = np.sin(np.radians(latitudes))
    cos_lat = np.where(is_pole, 0.0, np.cos(np.radians(latitudes)))
    longitude_radians = np.radians(longitudes)
    sin_lon = np.sin(longitude_radians)
    cos_lon = np.cos(longitude_radians)
    return _LocalAxes(
        up=np.column_stack([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]),
        north=np.column_stack([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]),
        east=np.column_stack([-sin_lon, cos_lon, np.zeros(len(points))]),
    )


def _angles_and_bearings(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The angle at the Earth's center from each start to its end, and the bearing from north."""
    axes = _local_axes(starts)
    chords = _local_axes(ends).up - axes.up
    upward = (chords * axes.up).sum(axis=1)
    northward = (chords * axes.north).sum(axis=1)
    eastward = (chords * axes.east).sum(axis=1)
    angles = np.arctan2(np.hypot(northward, eastward), 1 + upward)
    bearings = np.arctan2(eastward, northward)
    return angles, bearings
