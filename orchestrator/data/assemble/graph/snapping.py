"""Demands or sites that are given as places, on a graph whose nodes have coordinates."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats
from algorithms.spaces.catalog import METRICS
from orchestrator.data.columns.axis_names import axis, is_only_axis
from orchestrator.data.columns.column_names import listed
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.places.coordinate_systems import (
    WGS84,
    convert,
    describe,
    is_geographic,
)
from orchestrator.data.columns.places.find_place_column import with_geometry, with_places
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import series, typed_table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


@dataclass(frozen=True)
class Places:
    points: Floats
    """A row of x and y, or of longitude and latitude, for each row. NaN where it has none."""

    crs: str | None
    columns: list[int]


def find_places(table: Table, decimal: str | None, crs: str | None = None) -> Places | None:
    """The places in a table's geometry, in one column, or in two that are named as axes."""
    table = with_geometry(table, None)
    if not table.place:
        try:
            table, _ = with_places(table, DataSettings.model_construct(metric="haversine"), set())
        except InputError:  # A column only looks like a place, and may hold the names of nodes.
            return None
    candidates = table.place.columns if table.place else table.own_columns
    axes = [(axis(table.name(column)), column) for column in candidates]
    for names in (("longitude", "latitude"), ("x", "y")):
        columns = [column for name in names for found, column in axes if found == name]
        if len(columns) > 2:
            columns = [column for column in columns if is_only_axis(table.name(column))]
        if len(columns) == 2 and {axis(table.name(column)) for column in columns} == set(names):
            crs = table.place.crs if table.place else crs
            if names[0] == "longitude" and not (crs and is_geographic(crs)):
                crs = WGS84
            points = Values(table, decimal).matrix(columns)
            return Places(points, crs, sorted({table.origins.get(c, c) for c in columns}))
    return None


def node_places(network: Network) -> Places | None:
    names = [name for name in network.attributes if axis(name)]
    cells = [series(np.fromiter(network.attributes[name], object)) for name in names]
    if not names and "pos" in network.attributes:  # NetworkX's pairs, with x first.
        with suppress(TypeError, ValueError):
            cells = [series(values) for values in np.array(network.attributes["pos"], float).T]
            names = ["x", "y"] if len(cells) == 2 else []
    return (
        find_places(typed_table(network.label, cells, names), ".", network.crs) if names else None
    )


def snap(places: Places, nodes: Places, table: Table, network: Network) -> tuple[Floats, str]:
    """The position of each place's nearest node, or NaN, and a remark with the longest snap."""
    from scipy.spatial import KDTree

    remark = f"{listed(table, places.columns)} snapped to the nearest nodes"
    if places.crs and nodes.crs and places.crs != nodes.crs:
        places = replace(places, points=convert(places.points, places.crs, nodes.crs))
        if not (is_geographic(places.crs or "") and is_geographic(nodes.crs)):
            remark += f", in {describe(nodes.crs)}"
    crs = nodes.crs or places.crs
    on_globe = crs is not None and is_geographic(crs)
    space, step = METRICS["haversine" if on_globe else "euclidean"], -1 if on_globe else 1
    bounds = [360, 90] if on_globe else 1e150
    rows, placed = (np.flatnonzero((np.abs(p.points) <= bounds).all(1)) for p in (places, nodes))
    positions, is_elsewhere = np.full(table.height, np.nan), not (len(rows) and len(placed))
    if not is_elsewhere:
        points = space.embed(np.ascontiguousarray(places.points[rows, ::step]))
        targets = space.embed(np.ascontiguousarray(nodes.points[placed, ::step]))
        gaps, nearest = KDTree(targets).query(points)
        is_elsewhere = np.median(gaps) > np.linalg.norm(np.ptp(targets, axis=0))
    if is_elsewhere:
        raise InputError(
            f"{table.label}: its places lie far outside {network.label}; give both in the same "
            "coordinate system, with columns named lat and lon, or x and y"
        )
    positions[rows], gaps = placed[nearest], space.between(points, targets, nearest)
    line = table.line_format.format(table.lines[rows[gaps.argmax()]])
    unit = " km" if on_globe else ""
    return positions, f"{remark}; the longest snap is {gaps.max():.4g}{unit}, in {line}"
