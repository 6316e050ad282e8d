"""Say where locations are in the terms of the user's data: coordinates, nodes or sites."""

from typing import NamedTuple

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.loaded_data import LoadedData

SIGNIFICANT_DIGITS = 14
"""A coordinate that was converted and converted back is rounded, so that 40.7 is 40.7 again."""


class CoordinateSystem(NamedTuple):
    names: tuple[str, ...]
    is_on_globe: bool
    """Whether the coordinates are a latitude and a longitude, in that order."""


def coordinate_system(data: LoadedData) -> CoordinateSystem | None:
    """Return None for a cost matrix, and for a graph whose nodes have no coordinates."""
    if data.columns:
        return CoordinateSystem(data.columns, data.instance.space.name == "haversine")
    if data.node_coordinates:
        return CoordinateSystem(data.node_coordinates.names, data.node_coordinates.is_on_globe)
    return None


def coordinates_of(data: LoadedData, locations: Floats) -> Floats:
    """Return the coordinates of locations. Those of standardized data stay standardized."""
    if data.node_coordinates:
        return data.node_coordinates.points[locations[:, 0].astype(np.int64)]
    return locations


def source_coordinates_of(data: LoadedData, locations: Floats) -> Floats:
    """Return the coordinates of locations in the units of the data's source."""
    if standardization := data.standardization:
        coordinates = locations * standardization.scales + standardization.means
        return _rounded(coordinates, np.abs(standardization.means) + standardization.scales)
    if data.instance.space.name == "haversine":
        return _rounded(locations, magnitudes=np.array([90.0, 180.0]))
    return coordinates_of(data, locations)


def graph_edges(data: LoadedData) -> Floats | None:
    """Return the coordinates of both ends of each edge, if the data is a graph that has them."""
    if data.node_coordinates is None:
        return None
    return data.node_coordinates.points[data.node_coordinates.edges].reshape(-1, 4)


def location_columns(data: LoadedData, locations: Floats) -> list[pl.Series]:
    """Return a graph's `node` ids, and then the coordinates under their own names, if any."""
    columns = []
    if data.node_ids is not None:
        are_numbers = all(isinstance(node, int) and abs(node) < 2**63 for node in data.node_ids)
        ids = data.node_ids if are_numbers else [str(node) for node in data.node_ids]
        columns.append(pl.Series("node", ids).gather(locations[:, 0].astype(np.int64)))
    if system := coordinate_system(data):
        coordinates = source_coordinates_of(data, locations)
        columns += [pl.Series(name, coordinates[:, i]) for i, name in enumerate(system.names)]
    return columns


def site_columns(data: LoadedData, embedded: Floats) -> list[pl.Series]:
    """Return the row of the `site` at each embedded location, and its `label` if it has one.

    The list is empty where sites are anywhere, and on a graph, whose sites go by their nodes.
    """
    sites = data.instance.sites
    if sites is None or data.site_rows is None or data.node_ids is not None:
        return []
    # Of several sites at one location, the cheapest is opened. Here it is written last, and stays.
    dearest_first = np.argsort(sites.factors, kind="stable")[::-1]
    site_locations = data.instance.space.embed(sites.locations)[dearest_first]
    row_at = dict(
        zip(
            map(tuple, site_locations.tolist()), data.site_rows[dearest_first].tolist(), strict=True
        )
    )
    # An existing facility may stand where there is no site.
    rows = pl.Series("site", [row_at.get(tuple(row)) for row in embedded.tolist()], pl.Int64)
    if data.site_labels is None:
        return [rows]
    return [rows, pl.Series("label", data.site_labels).gather(rows)]


def _rounded(coordinates: Floats, magnitudes: Floats) -> Floats:
    """Round each column to `SIGNIFICANT_DIGITS` of a number of its magnitude."""
    decimals = SIGNIFICANT_DIGITS - np.ceil(np.log10(magnitudes)).astype(np.int64)
    columns = [np.round(coordinates[:, i], count) for i, count in enumerate(decimals)]
    return np.column_stack(columns) + 0.0  # Adding zero turns -0.0 into 0.0.
