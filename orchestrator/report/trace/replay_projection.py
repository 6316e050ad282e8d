"""Place locations of any number of coordinates on the flat map of the replay."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from algorithms.arrays import Floats
from orchestrator.report.text.names_and_numbers import printable
from orchestrator.report.trace.trace_view import TraceCoordinates

MAX_DEMANDS_FITTED = 5_000

Role = Literal["demand", "prediction", "facility", "center"]
_ROW_HEIGHTS: dict[Role, float] = {"demand": 3, "prediction": 2, "facility": 1, "center": 0}


@dataclass(frozen=True)
class Projection:
    kind: Literal["plane", "globe", "line", "components"]
    heading: str
    x_title: str
    y_title: str
    place: Callable[[Floats, Role], Floats]
    """Returns a row of x and y for each location."""

    x_unit: float = 1.0
    """The length of a unit of x, in units of y."""

    note: str = ""


def choose_projection(coordinates: TraceCoordinates) -> Projection:
    names = [printable(name) for name in coordinates.names]
    if coordinates.is_on_globe:
        return _globe(coordinates, latitude_name=names[0], longitude_name=names[1])
    if len(names) == 1:
        return _line(names[0])
    if len(names) > 2:
        return _principal_components(coordinates.demands)
    return Projection(
        kind="plane",
        heading="Map",
        x_title=names[0],
        y_title=names[1],
        place=lambda locations, _: locations,
    )


def _globe(coordinates: TraceCoordinates, latitude_name: str, longitude_name: str) -> Projection:
    """Put longitude across, and cut the globe in the widest gap between the locations."""
    located = np.concatenate([coordinates.demands, coordinates.facilities, *coordinates.centers])
    latitudes, longitudes = located.T
    west_edge = _middle_of_widest_gap(longitudes) - 360
    middle_latitude = (latitudes.min() + latitudes.max()) / 2

    def place(locations: Floats, _: Role) -> Floats:
        x = (locations[:, 1] - west_edge) % 360 + west_edge
        return np.column_stack([x, locations[:, 0]])

    return Projection(
        kind="globe",
        heading="Map",
        x_title=f"{longitude_name} (degrees)",
        y_title=f"{latitude_name} (degrees)",
        place=place,
        x_unit=max(math.cos(math.radians(middle_latitude)), 0.1),
        note=f"The map is to scale at latitude {middle_latitude:.1f}.",
    )


def _middle_of_widest_gap(longitudes: Floats) -> float:
    eastward = np.unique(longitudes % 360)
    gaps = np.diff(eastward, append=eastward[0] + 360)
    widest = gaps.argmax()
    return float(eastward[widest] + gaps[widest] / 2)


def _line(name: str) -> Projection:
    def place(locations: Floats, role: Role) -> Floats:
        return np.column_stack([locations[:, 0], np.full(len(locations), _ROW_HEIGHTS[role])])

    return Projection(
        kind="line",
        heading="Projection of one coordinate",
        x_title=name,
        y_title="",
        place=place,
        note="Each kind of point has a row of its own. Only distances across mean anything.",
    )


def _principal_components(demands: Floats) -> Projection:
    count, dimension = demands.shape
    fitted = np.random.default_rng(0).choice(count, min(count, MAX_DEMANDS_FITTED), replace=False)
    mean = demands[fitted].mean(axis=0)
    _, _, directions = np.linalg.svd(demands[fitted] - mean, full_matrices=False)
    axes = directions[:2] if count > 1 else np.eye(2, dimension)

    def place(locations: Floats, _: Role) -> Floats:
        return locations @ axes.T - mean @ axes.T

    note = "Points that look near each other may be far apart."
    variance = sum(column.var() for column in demands.T)
    if variance > 0:
        share = place(demands, "demand").var(axis=0).sum() / variance
        note = f"The two principal components hold {share:.0%} of the demands' variance. {note}"
    return Projection(
        kind="components",
        heading=f"Projection of {dimension:,} coordinates",
        x_title="First principal component",
        y_title="Second principal component",
        place=place,
        note=note,
    )
