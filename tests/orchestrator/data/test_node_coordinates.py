"""The coordinates of a graph's nodes, from which a map is drawn."""

import geopandas as gpd
import networkx as nx
import pytest
from shapely import LineString


def road(crs=None, **attributes):
    """A graph whose nodes are listed as 2 and then 1, against the order of their ids."""
    graph = nx.Graph([(2, 1)], crs=crs)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(zip((1, 2), values, strict=False)), name)
    return graph


def lines(crs):
    line = LineString([(8, 47), (9, 46.5)])
    return gpd.GeoDataFrame({"from": [1], "to": [2]}, geometry=[line], crs=crs)


@pytest.mark.parametrize(
    "graph",
    [
        road(lon=[8.0, 9.0], lat=[47.0, 46.5]),
        road(Longitude=["8", "9"], Latitude=["47", "46.5"]),
        road("EPSG:4326", x=[8, 9], y=[47, 46.5]),
        road("EPSG:2056", x=[1, 2], y=[3, 4], lon=[8, 9], lat=[47, 46.5]),
        "\n".join(nx.generate_graphml(nx.Graph(road("EPSG:4326", x=[8, 9], y=[47.0, 46.5])))),
        lines(4326),
    ],
    ids=range(6),
)
def test_degrees_have_the_latitude_first(read, graph):
    found = read(graph, kind="graph").node_coordinates
    assert found.points.tolist() == [[47, 8], [46.5, 9]]
    assert (found.names, found.is_on_globe) == (("latitude", "longitude"), True)


@pytest.mark.parametrize(
    "graph",
    [
        road(x=[8, 9], y=[47, 46.5]),
        road(pos=[(8, 47), (9, 46.5)]),
        road("EPSG:4807", x=[8, 9], y=[47, 46.5]),
        lines(2056),
    ],
)
def test_numbers_that_nothing_calls_degrees_are_a_plane(read, graph):
    found = read(graph, kind="graph").node_coordinates
    assert found.points.tolist() == [[8, 47], [9, 46.5]]
    assert (found.names, found.is_on_globe) == (("x", "y"), False)


def test_millionths_of_a_degree_are_a_plane(read):
    found = read(road(lon=[8e6, 9e6], lat=[47e6, 46e6])).node_coordinates
    assert (found.points.tolist(), found.is_on_globe) == ([[8e6, 47e6], [9e6, 46e6]], False)


@pytest.mark.parametrize(
    "attributes",
    [
        {},
        {"x": [8, 9]},
        {"x": [8, 9], "y": [47]},
        {"x": [8.0, 9.0], "y": [47.0, float("inf")]},
        {"lon": ["east", "west"], "lat": [{}, [1]]},
        {"x": ["8,5", "9,5"], "y": ["1,234", "2.5"]},
        {"pos": [(8, 47)]},
        {"pos": [(8, 47, 1), (9, 46, 1)]},
        {"pos": [(8, 47), (9, 10**400)]},
        {"pos": [8, 9]},
    ],
)
def test_missing_or_unusable_coordinates_give_none_in_silence(read, capsys, attributes):
    assert read(road(**attributes)).node_coordinates is None
    assert len(capsys.readouterr().err.splitlines()) == 1
