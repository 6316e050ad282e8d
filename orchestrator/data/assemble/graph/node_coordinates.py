"""Find where a graph's nodes lie, so that a map can show them."""

import numpy as np

from orchestrator.data.assemble.graph.snapping import node_places, usable_points
from orchestrator.data.columns.axis_names import LATITUDE_LONGITUDE, X_Y
from orchestrator.data.columns.places.coordinate_systems import is_geographic, is_in_grads
from orchestrator.data.loaded_data import NodeCoordinates
from orchestrator.data.parsed.network import Network
from orchestrator.errors import InputError


def find_node_coordinates(network: Network) -> NodeCoordinates | None:
    """The coordinates of the nodes, or None unless every node has a usable pair.

    Numbers that are called degrees and are out of their range are taken for a plane.
    """
    try:
        places = node_places(network)
    except InputError:  # The distances do not depend on the coordinates.
        return None
    if places is None:
        return None

    edges = np.column_stack([network.tails, network.heads])
    if places.crs and is_geographic(places.crs) and not is_in_grads(places.crs):
        _, degrees = usable_points(places.points, on_globe=True)
        if len(degrees) == len(network.ids):
            return NodeCoordinates(degrees, LATITUDE_LONGITUDE, is_on_globe=True, edges=edges)
    _, points = usable_points(places.points, on_globe=False)
    if len(points) == len(network.ids):
        return NodeCoordinates(points, X_Y, is_on_globe=False, edges=edges)
    return None
