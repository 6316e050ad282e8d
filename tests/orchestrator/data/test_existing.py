"""The setting `existing`, among points, on graphs and in cost matrices."""

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from orchestrator.data.fetch.public import load_public
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from tests.orchestrator.data.publisher import COVTYPE, FEATURES

TOWNS = "x,y\n1,2\n3,6\n"
ROADS = "from,to,length\n10,20,1\n20,30,1\n30,40,1\n"
STREETS = "from,to,length\nHarbour,Mill,1\nMill,Station,1\n"
NAMED_COSTS = "depot,a,b\nNorth,1,9\nSouth,9,1\nStation,4,4\n"
NUMBERED_COSTS = "depot,a,b\n1,1,9\n2,9,1\n3,4,4\n"


@pytest.fixture
def as_setting(tmp_path):
    """Write text to a file and give its path. Any other value stays as it is."""

    def as_setting(given):
        if not isinstance(given, str):
            return given
        (tmp_path / "depots.csv").write_text(given)
        return tmp_path / "depots.csv"

    return as_setting


@pytest.fixture
def existing(read, as_setting):
    """The rows of `Instance.existing`, which must be floats in C's order."""

    def existing(source, given, **settings):
        locations = read(source, existing=as_setting(given), **settings).instance.existing
        assert (locations.dtype, locations.flags.c_contiguous) == (np.float64, True)
        return locations.tolist()

    return existing


@pytest.mark.parametrize(
    "given",
    [
        [[7, 8], [0.0, 5], [7, 8], [-0.0, 5]],
        np.asfortranarray([[7, 8], [0, 5]]),
        pl.DataFrame({"y": [8, 5], "x": [7, 0]}),
        pd.DataFrame({"name": ["a", "b"], "x": [7, 0], "y": [8, 5], "cost": [1, None]}),
        "7 8\n0 5\n",
        "name,capacity,Y,X,cost\nNorth,500,8,7,\nSouth,900,5,0,12\n",
        "name;staff;northing;easting\nNorth;12;8;7\nSouth;30;5;0\n",
        "name,wkt,capacity\nNorth,POINT (7 8),500\nSouth,POINT (0 5),900\n",
    ],
)
def test_points_are_distinct_and_in_the_order_of_their_first_mention(existing, given):
    assert existing(TOWNS, given) == [[7, 8], [0, 5]]


@pytest.mark.parametrize("given", [None, [], (), np.empty((0, 2)), pd.DataFrame({"x": []})])
def test_an_empty_list_means_none(read, given):
    for source, kind in ((TOWNS, "points"), (ROADS, "graph"), (NAMED_COSTS, "costs")):
        assert read(source, kind=kind, existing=given).instance.existing is None


def test_they_are_no_sites_and_need_no_site_cost(read, capsys):
    sites = pl.DataFrame({"x": [4], "y": [4], "rent": [3]})
    instance = read(TOWNS, sites=sites, site_cost="rent", existing=[[7, 8]]).instance
    assert (instance.sites.locations.tolist(), instance.existing.tolist()) == ([[4, 4]], [[7, 8]])
    assert "existing: 1 existing facility; coordinates" in capsys.readouterr().err
    assert read(TOWNS, existing=[[7, 8]]).instance.sites is None


@pytest.mark.parametrize("given", [[[47, 8]], "name,lng,lat,capacity\nNorth,8,47,50\n"])
def test_on_the_globe_the_latitude_comes_first(existing, given):
    assert existing("lon,lat\n8.1,47.1\n8.2,47.2\n", given, metric="haversine") == [[47, 8]]


def test_other_columns_do_not_stand_in_for_unnamed_coordinates(existing):
    assert existing([[1, 2]], "x,y,staff\n7,8,50\n") == [[7, 8]]
    assert existing([[0, 1, 2]], "x,y,staff\n7,8,50\n", columns=[1, 2]) == [[7, 8]]
    assert existing([[1, 2, 3]], "x,y,z,capacity\n7,8,9,50\n") == [[7, 8, 9]]


def test_another_coordinate_system_is_refused(refusal):
    towns = gpd.GeoDataFrame(geometry=gpd.points_from_xy([8], [47]), crs=4326)
    assert "convert one to the other's" in refusal(towns, existing=towns.to_crs(2056))


def test_they_are_standardized_as_the_demands_are(read):
    data = read("x,y,z\n1,2,5\n3,6,5\n", existing=[[5, 10, 6]], standardize=True)
    assert data.instance.existing.tolist() == [[3, 3, 1]]
    assert data.standardization.means.tolist() == [2, 4, 5]
    assert data.standardization.scales.tolist() == [1, 2, 1]
    assert read(TOWNS).standardization is None


def test_a_public_set_takes_them_with_their_own_decimal_mark(tmp_path, as_setting):
    (tmp_path / "covtype.data").write_bytes(COVTYPE)
    depots = as_setting("Slope;Elevation\n1,5;2,25\n")
    settings = DataSettings(columns=[0, 2], rows=40, standardize=True, existing=depots)
    data = load_public("covertype", settings, tmp_path, offline=True)
    means, scales = data.standardization.means, data.standardization.scales
    np.testing.assert_allclose(data.coordinates * scales + means, FEATURES[:40, [0, 2]], atol=1e-9)
    np.testing.assert_allclose(data.instance.existing * scales + means, [[2.25, 1.5]])


@pytest.mark.parametrize(
    "given",
    [
        [40, 20, 40],
        np.array([40.0, 20.0]),
        pd.Series([40, 20]),
        "40\n20\n",
        "40,20\n",
        "name,node,capacity\nNorth,40,10\nSouth,20,30\n",
        "depot,capacity,lease\n40,10,10\n20,30,30\n",
    ],
)
def test_nodes_need_not_be_sites(existing, given):
    sites = pl.DataFrame({"node": [10], "lease": [2]})
    assert existing(ROADS, given, kind="graph", sites=sites, site_cost="lease") == [[3], [1]]


@pytest.mark.parametrize("heading", ["", "id\n", "depot\n", "existing\n"])
def test_a_file_of_words_may_have_a_heading(existing, heading):
    assert existing(STREETS, f"{heading}Mill\nHarbour\n", kind="graph") == [[1], [0]]
    assert existing(NAMED_COSTS, f"{heading}South\nNorth\n", kind="costs") == [[1], [0]]


def test_places_snap_to_nodes_in_a_live_run_too():
    grid = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(grid, {node: node for node in grid}, "pos")
    places = pl.DataFrame({"x": [0.9, 0.1, 1.1], "y": [0.9, 0.8, 1.0], "capacity": 2})
    for given in (places, [(1, 1), (0, 1)]):
        data = read_data(grid, DataSettings(existing=given), is_live=True)
        assert [data.node_ids[int(i)] for i in data.instance.existing[:, 0]] == ["(1, 1)", "(0, 1)"]


@pytest.mark.parametrize(
    ("costs", "given"),
    [
        (np.ones((3, 2)), [2, 0, 2]),
        (np.ones((3, 2)), "site,capacity\n2,1\n0,1\n"),
        (NAMED_COSTS, [2, 0]),
        (NAMED_COSTS, ["Station", "North"]),
        (NAMED_COSTS, "2,0\n"),
        (NAMED_COSTS, "id,name,capacity\n1,Station,1\n2,North,2\n"),
        (NUMBERED_COSTS, [2, 0]),
        (NUMBERED_COSTS, [3, 1]),
        (NUMBERED_COSTS, "3\n1\n"),
    ],
)
def test_sites_of_a_matrix_go_by_number_or_label(existing, costs, given):
    assert existing(costs, given, kind="costs") == [[2], [0]]


@pytest.mark.parametrize("given", [["1"], "1\n", "site\n1\n"])
def test_text_is_a_label_before_it_is_a_number(existing, given):
    assert existing(NUMBERED_COSTS, given, kind="costs") == [[0]]


@pytest.mark.parametrize(
    ("source", "kind", "given", "message"),
    [
        (TOWNS, "points", [7, 8], "give both the same columns"),
        (TOWNS, "points", "x,y\n7,8\n7,\n", "line 3, column y: the value is missing"),
        ([[1, 2, 3]], "points", "x,y,capacity\n7,8,50\n", "give both the same columns"),
        ([[1, 2]], "points", "name,capacity,cost\nNorth,7,8\n", "has no coordinates"),
        ([[1, 2]], "points", "y,x\n8,7\n", "has y before x"),
        (NAMED_COSTS, "costs", "depot,size\nSouth,any\nNorth,5\nStation,7\n", "South may be a"),
        (ROADS, "graph", [20, 25], "'25' is no node"),
        (ROADS, "graph", "capacity\n10\n20\n", "nodes of the existing facilities"),
        (STREETS, "graph", "Mill\nStation\nHarbour\n", "Station may be a heading or a facility"),
        (NAMED_COSTS, "costs", "Station\nNorth\n", "Station may be a heading or a facility"),
        (NAMED_COSTS, "costs", [0, 3], "whose numbers are 0 to 2"),
        (NAMED_COSTS, "costs", [0, -1], "whose numbers are 0 to 2"),
        (NAMED_COSTS, "costs", [0.5], "whose numbers are 0 to 2"),
        (NAMED_COSTS, "costs", ["North", "Nord"], "'Nord' is not the label of exactly one site"),
        (NAMED_COSTS, "costs", "a,b\n2,1\n0,1\n", "call that column site"),
        (NUMBERED_COSTS, "costs", [1], 'give the labels as text, such as "1"'),
    ],
)
def test_a_refusal_names_the_cause(refusal, as_setting, source, kind, given, message):
    assert message in refusal(source, kind=kind, existing=as_setting(given))


def test_a_demand_must_reach_a_site_even_beside_an_existing_facility(refusal):
    message = refusal(ROADS + "50,60,1\n", kind="graph", sites=[10], existing=[50])
    assert "node 50 can reach no site, which it must even beside an existing facility" in message


def test_bare_degrees_beside_demands_with_the_longitude_first_get_a_warning(capsys):
    places = pl.DataFrame({"lon": [0.0, 10, 20], "lat": [40.0, 42, 45]})
    for demands, is_warned in [(places, True), (places.select("lat", "lon"), False)]:
        read_data(demands, DataSettings(metric="haversine", existing=demands.to_numpy()))
        assert ("although the data frame has the longitude" in capsys.readouterr().err) == is_warned
