"""Road networks, demands that snap to them, and graphs that must not pass for something else."""

import geopandas as gpd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely

from tests.algorithms import textbook
from tests.orchestrator.data.test_graphs import edges_of, nodes_of
from tests.orchestrator.data.writers import saved

NODES = {1: (8.0, 60.0), 2: (8.03, 60.0), 3: (8.015, 60.012)}
EDGES = {(1, 2): 4, (2, 3): 1}
PLACES = pd.DataFrame({"lat": [60.001, 60.0], "lon": [8.016, 8.001], "load": [7, 2]})
"""In flat degrees the first is nearest to node 3, and on the globe to node 2."""

POINTS = gpd.GeoDataFrame(
    PLACES[["load"]], geometry=shapely.points(PLACES.lon, PLACES.lat), crs=4326
)


def streets(names=("x", "y"), **about):
    graph = nx.Graph(**about)
    graph.add_nodes_from((n, dict(zip(names, place, strict=True))) for n, place in NODES.items())
    graph.add_weighted_edges_from([(*ends, length) for ends, length in EDGES.items()], "length")
    return graph


def lines(crs):
    shapes = shapely.linestrings([[NODES[1], NODES[2]], [NODES[3], NODES[2]]])
    frame = gpd.GeoDataFrame(
        {"u": [1, 2], "v": [2, 3], "length": [4, 1]}, geometry=shapes, crs=4326
    )
    return frame.to_crs(crs)


NETWORKS = {
    "x and y": streets(),
    "osmnx": "\n".join(nx.generate_graphml(streets(crs="epsg:4326"))),
    "topology zoo": "\n".join(nx.generate_gml(streets(("Longitude", "Latitude")))),
    "lines": lines(4326).to_json(),
    "projected lines": lines(32632),
    "projected lines in parquet": saved(lines(32632).to_parquet),
}
DEMANDS = {
    "frame": PLACES,
    "with numbers of their own": PLACES.assign(id=[1, 3]),
    "with names of their own": PLACES.assign(name=["Ann", "Bo"]),
    "geodataframe": POINTS,
    "geojson": POINTS.to_json(),
    "wkt": POINTS.set_geometry(POINTS.geometry)
    .to_csv(index=False)
    .replace("POINT", "SRID=4326;POINT"),
    "pair": 'location,load\n"(60.001, 8.016)",7\n"(60.0, 8.001)",2\n',
}


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("form", DEMANDS)
def test_places_snap_to_the_nearest_node(read, tmp_path, capsys, network, form):
    demands = DEMANDS[form]
    if isinstance(demands, str):
        (demands := tmp_path / "demands").write_text(DEMANDS[form])
    data = read(NETWORKS[network], kind="graph", demands=demands, weight="load", sites=PLACES)
    assert (edges_of(data), data.instance.weights.tolist()) == (EDGES, [7, 2])
    assert nodes_of(data, data.instance.demands) == [2, 1]
    assert nodes_of(data, data.instance.sites.locations) == [1, 2]
    kilometres = textbook.distances([60.001, 8.016], NODES[2][::-1], "haversine").item()
    longest, unit = capsys.readouterr().err.split("the longest snap is ")[1].split()[:2]
    metres = float(longest.rstrip(",")) * (1000 if unit == "km," else 1)
    assert metres == pytest.approx(1000 * kilometres, rel=0.01)


def test_snapping_agrees_with_brute_force_at_a_real_size(read):
    rng = np.random.default_rng(0)
    graph, spots, places = nx.path_graph(20_000), rng.random((20_000, 2)), rng.random((100_000, 2))
    nx.set_node_attributes(graph, dict(enumerate(map(tuple, spots))), "pos")
    data = read(graph, demands=pl.DataFrame(places, ["x", "y"]))
    nearest = textbook.distances(places[::500], spots, "euclidean").argmin(axis=1)
    assert np.array_equal(data.instance.demands[::500, 0], nearest)


def test_ids_beside_places_are_nodes_if_they_lie_there_or_cannot_be_snapped(read, capsys):
    table = pd.DataFrame({"id": [3, 1, 2], "x": [8.015, 8.0, 8.001], "y": [60.012, 60.0, 60.0]})
    data = read(streets(), demands=table)
    assert nodes_of(data, data.instance.demands) == [3, 1, 2]
    assert "warning" not in capsys.readouterr().err
    read(nx.path_graph(4), demands=table)
    assert "warning: demands: id is taken for nodes" in capsys.readouterr().err


def test_nodes_go_by_name_and_a_clash_with_an_id_is_pointed_out(read, tmp_path, capsys):
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["7", "0", "Bern"]})
    graph.write_graphml(str(tmp_path / "a"))
    data = read(tmp_path / "a", demands=["Bern", 7])
    assert nodes_of(data, data.instance.demands) == ["n2", "n0"]
    graph.write_gml(str(tmp_path / "b"))
    read(tmp_path / "b", demands=[0])
    assert "0 is taken as an id, but names another node" in capsys.readouterr().err


TNTP = (
    "<NUMBER OF LINKS> 2\n<FIRST THRU NODE> 2\n<END OF METADATA>\n~ Init node Term node ;\n"
    "\t1\t2\t900\t4\t7\t0.15\t4\t0\t0\t1\t;\n\t2\t3\t900\t1\t8\t0.15\t4\t0\t0\t1\t;\n"
)
GEXF = (
    '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="1"/><node id="2"/>'
    '<node id="3"/></nodes><edges><edge source="1" target="2" weight="4"/>'
    '<edge source="2" target="3"/></edges></graph></gexf>'
)
PAJEK = (
    '*Network a\n*Vertices 3\n1 "Old Town" 0.1 0.2\n2 "Old Town"\n*Arcs\n*Edges\n1 2 4\n2 3 c Red\n'
)


@pytest.mark.parametrize("text", [TNTP, GEXF, PAJEK], ids=["tntp", "gexf", "pajek"])
def test_formats_as_their_own_tools_write_them(read, text):
    assert edges_of(read(text)) == EDGES


def test_tntp_takes_another_length_and_says_that_it_ignores_zones(read, capsys):
    assert edges_of(read(TNTP, columns=["free_flow_time"])) == {(1, 2): 7, (2, 3): 8}
    assert "FIRST THRU NODE" in capsys.readouterr().err


def test_two_spellings_of_one_node_get_a_warning(read, capsys):
    assert read("1.100,7\n1100,8\n", kind="graph").node_ids == (7, 8, 1100)
    assert "1.100 and 1100 are taken as one node" in capsys.readouterr().err
    data = read("1.100,2.5\n1100,8\n", kind="graph", demands=["1.100"])
    assert nodes_of(data, data.instance.demands) == ["1.100"]


METIS = "% with lengths\n4 4 001\n2 5 4 1\n1 5 3 2\n2 2 4 7\n3 7 1 1\n"
SQUARE = ",A,B,C\nA,0,4,5\nB,4,0,6\nC,5,6,0\n"
AS_GRAPH = {"kind": "graph"}
REFUSALS = {
    "in the METIS format": (METIS, {}),
    "is a graph in the METIS": ("4 4\n2 4\n1 3\n2 4\n1 3\n", AS_GRAPH | {"drop_invalid": True}),
    "in the LGL format": ("# 1\n2 4\n3 1\n# 2\n3 5\n", AS_GRAPH),
    "a bipartite KONECT graph": ("% bip posweighted\n1 1 4\n2 1 5\n", {}),
    'from KONECT or SNAP; set kind = "graph"': ("% sym unweighted\n1 2\n2 3\n", {}),
    "a list of edges from KONECT or SNAP": ("# Roads\n# Nodes: 3 Edges: 2\n1\t2\n2\t3\n", {}),
    "as those of an adjacency list": ("1 2 3\n2 3\n3 4 5 6\n4\n5 6\n", AS_GRAPH),
    "looks like an adjacency matrix": ([[0, 4, 0], [4, 0, 1], [0, 1, 0]], AS_GRAPH),
    "or a triangular table": (",1,2,3\n1,,4,5\n2,,,6\n3,,,\n", AS_GRAPH),
    'distances; set kind = "costs", or else set columns': (SQUARE, AS_GRAPH),
    'distances; set kind = "costs", or else set kind = "points"': (SQUARE, {}),
    "a row for each pair of from, to; set kind": ("from,to,km\n5,7,1\n3,3,4\n", {}),
    "a row for each pair of origin_id, dest_id": ("origin_id,dest_id,t\n5,7,1\n3,3,4\n", {}),
    'if these are roads with their end nodes, set kind = "graph"': (lines(4326).to_json(), {}),
    "has no columns named like from and to": (lines(4326).drop(columns="u"), AS_GRAPH),
    "has 1 links, but its NUMBER OF LINKS is 2": (TNTP.rpartition("\t2\t3")[0], {}),
    "without links": ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", {}),
    "line 9: '2 4' is none of": (PAJEK + "2 4\n", {}),
    "has the weight 'far'": (PAJEK + "1 3 far\n", {}),
    "have no coordinates to snap them to": (nx.path_graph(3), {"demands": PLACES}),
    "lie far outside": (streets(), {"demands": PLACES.set_axis(["lon", "lat", "n"], axis=1)}),
    "row 1 (from 0), column lat: '999' is no place": (
        streets(),
        {"demands": PLACES.assign(lat=[60, 999])},
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(refusal, message):
    source, settings = REFUSALS[message]
    assert message in refusal(source, **settings)


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("# north\n1 2\n# south\n3 4\n", AS_GRAPH),
        ("# 1\n1 5\n# 2\n2 7\n", {}),
        ("3 3\n1 2\n2 3\n1 3\n", AS_GRAPH | {"header": True}),
        ("start,end\n1,5\n2,7\n", {}),
        ("from,to,km\n5,7,1\n3,3,4\n", {"kind": "points"}),
        (SQUARE, {"kind": "points"}),
        (SQUARE, {"kind": "costs"}),
    ],
)
def test_what_only_resembles_another_format_is_read(read, text, settings):
    assert len(read(text, **settings).rows) >= 2
