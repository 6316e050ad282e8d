"""Move demands, sites or facilities that are given as places to the nearest nodes of a graph."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from algorithms.spaces.catalog import METRICS
from orchestrator.data.columns.axis_names import axis, is_only_axis
from orchestrator.data.columns.find_columns import list_names
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.places.coordinate_systems import (
    WGS84,
    convert_points,
    describe_crs,
    is_geographic,
)
from orchestrator.data.columns.places.find_place_column import (
    unpack_declared_geometry,
    unpack_place_columns,
)
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import series, table_from_columns
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError


@dataclass(frozen=True)
class Places:
    """Where the rows of a table, or the nodes of a graph, lie."""

    points: Floats
    """The x and y, or the longitude and latitude, of each row. They are NaN if it has none."""

    crs: str | None

    columns: list[int]
    """The columns of the table that the points were read from."""


def find_places(table: Table, decimal: str | None, crs: str | None = None) -> Places | None:
    """The places in a table's geometry, in one column, or in two that are named as axes.

    `crs` is the coordinate system of the two columns, if it is known.
    """
    table = unpack_declared_geometry(table, columns=None)
    if not table.place:
        settings = DataSettings.model_construct(metric="haversine")
        try:
            table, _ = unpack_place_columns(table, settings, used_columns=set())
        except InputError:  # A column only looks like a place, and may hold the names of nodes.
            return None
    if table.place:
        crs = table.place.crs

    if columns := _axis_columns(table, "longitude", "latitude"):
        if not (crs and is_geographic(crs)):
            crs = WGS84
    else:
        columns = _axis_columns(table, "x", "y")
    if not columns:
        return None
    source_columns = sorted({table.unpacked_from.get(column, column) for column in columns})
    return Places(ParsedColumns(table, decimal).matrix(columns), crs, source_columns)


def _axis_columns(table: Table, first_axis: str, second_axis: str) -> list[int]:
    """The one column for each of the two axes, or else an empty list."""
    candidates = table.place.columns if table.place else table.non_index_columns
    firsts = [column for column in candidates if axis(table.name(column)) == first_axis]
    seconds = [column for column in candidates if axis(table.name(column)) == second_axis]
    if len(firsts) + len(seconds) > 2:
        firsts = [column for column in firsts if is_only_axis(table.name(column))]
        seconds = [column for column in seconds if is_only_axis(table.name(column))]
    return firsts + seconds if len(firsts) == len(seconds) == 1 else []


def node_places(network: Network) -> Places | None:
    """The places of the nodes, from attributes that are named as axes, or else from `pos`."""
    names = [name for name in network.attributes if axis(name)]
    cells = [_attribute_cells(network.attributes[name]) for name in names]
    if not names and "pos" in network.attributes:  # NetworkX keeps a pair there, with x first.
        with suppress(TypeError, ValueError, OverflowError):
            cells = [series(values) for values in np.array(network.attributes["pos"], float).T]
            if len(cells) == 2:
                names = ["x", "y"]
    if not names:
        return None
    return find_places(
        table_from_columns(network.label, cells, names), decimal=".", crs=network.crs
    )


def _attribute_cells(values: Sequence[object]) -> pl.Series:
    """An attribute as a column. Floats stay floats, since parsing them from text is slow."""
    are_floats = set(map(type, values)) <= {float, np.float64}
    return series(np.fromiter(values, np.float64 if are_floats else object))


def snap_to_nodes(
    places: Places, nodes: Places, table: Table, network: Network
) -> tuple[Floats, str]:
    """The index of each place's nearest node, or NaN, and a remark that gives the longest snap."""
    from scipy.spatial import KDTree

    remark = f"{list_names(table, places.columns)} snapped to the nearest nodes"
    points = places.points
    if places.crs and nodes.crs and places.crs != nodes.crs:
        points = convert_points(points, places.crs, nodes.crs)
        if not (is_geographic(places.crs) and is_geographic(nodes.crs)):
            remark += f", in {describe_crs(nodes.crs)}"
    crs = nodes.crs or places.crs
    on_globe = crs is not None and is_geographic(crs)

    rows, row_points = usable_points(points, on_globe=on_globe)
    node_indices, node_points = usable_points(nodes.points, on_globe=on_globe)
    if not len(rows) or not len(node_indices):
        raise _far_outside_error(table, network)
    space = METRICS["haversine" if on_globe else "euclidean"]
    row_locations = space.embed(row_points)
    node_locations = space.embed(node_points)
    straight_distances, nearest = KDTree(node_locations).query(row_locations)
    graph_diagonal = np.linalg.norm(np.ptp(node_locations, axis=0))
    if np.median(straight_distances) > graph_diagonal:
        raise _far_outside_error(table, network)

    nearest_nodes = np.full(table.height, np.nan)
    nearest_nodes[rows] = node_indices[nearest]
    distances = space.between(row_locations, node_locations, nearest)
    line = table.line_format.format(table.line_numbers[rows[distances.argmax()]])
    unit = " km" if on_globe else ""
    return nearest_nodes, f"{remark}; the longest snap is {distances.max():.4g}{unit}, in {line}"


def usable_points(points: Floats, *, on_globe: bool) -> tuple[Ints, Floats]:
    """The indices of the points that are in range, and those points as the metric takes them."""
    if on_globe:
        points = points[:, ::-1]  # Haversine takes the latitude first.
        is_in_range = np.abs(points) <= [90, 360]
    else:
        is_in_range = np.abs(points) <= MAX_MAGNITUDE
    indices = np.flatnonzero(is_in_range.all(axis=1))
    return indices, np.ascontiguousarray(points[indices])


def _far_outside_error(table: Table, network: Network) -> InputError:
    return InputError(
        f"{table.label}: its places lie far outside {network.label}; give both in the same "
        "coordinate system, with columns named lat and lon, or x and y"
    )
