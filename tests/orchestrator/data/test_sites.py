import numpy as np
import polars as pl
import pytest

from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings

TOWNS = "x,y,people,rent\n1,2,30,4\n3,6,0,0\n"


def test_weights_and_costs_are_no_coordinates(read, capsys):
    data = read(TOWNS, weight="people", site_cost="rent")
    assert (data.columns, data.instance.weights.tolist()) == (("x", "y"), [30, 0])
    assert data.instance.sites.locations.tolist() == [[1, 2], [3, 6]]
    assert (data.instance.sites.factors.tolist(), data.has_site_costs) == ([4, 0], True)
    assert "coordinates x, y; weight from people; site_cost from rent\n" in capsys.readouterr().err


@pytest.mark.parametrize("sites", [None, "anywhere"])
def test_by_default_there_are_no_weights_or_sites(read, sites):
    data = read(TOWNS, sites=sites)
    assert (data.instance.weights, data.instance.sites, data.site_rows) == (None, None, None)


def test_listed_weights_follow_their_rows(read):
    settings = {"weight": np.array([5, 6, 7, 8]), "sites": "demands", "drop_invalid": True}
    data = read([[1], [None], [3], [4]], rows=3, **settings)
    assert (data.instance.weights.tolist(), data.site_rows.tolist()) == ([5, 7], [0, 2])
    assert (data.instance.sites.factors.tolist(), data.has_site_costs) == ([1, 1], False)


@pytest.mark.parametrize(
    "text", ["floors,Y,rent,X\n1,10,7,5\n", "ycoord;xcoord;rent\n10;5;7\n", "x y rent\n5 10 7\n"]
)
def test_a_file_of_sites_is_matched_by_name_and_standardized_alike(tmp_path, text):
    (tmp_path / "s.csv").write_text(text)
    layout = DataSettings(columns=["x", "y"], sites="s.csv", site_cost="rent", standardize=True)
    data = read_data(pl.read_csv(TOWNS.encode()), layout, resolve=tmp_path.joinpath)
    assert data.instance.sites.locations.tolist() == [[3, 3]]
    assert data.instance.sites.factors.tolist() == [7]


def test_sites_may_be_an_array_or_a_frame(read):
    data = read([[1, 2]], sites=np.array([[3, 4], [5, 6]]), site_cost=[0, 2])
    assert data.instance.sites.locations.tolist() == [[3, 4], [5, 6]]
    data = read("lon,lat\n8,47\n", metric="haversine", sites=pl.DataFrame({"lng": 9, "y": 46}))
    assert data.instance.sites.locations.tolist() == [[46, 9]]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("x,w\n1,2\n3,-1\n", {"weight": "w"}, "line 3, column w: -1 is no weight"),
        ("x,w\n1,2\n3,\n", {"site_cost": "w"}, "line 3, column w: the value is missing"),
        (TOWNS, {"weight": "peple"}, "which weight names; did you mean people?"),
        (TOWNS, {"weight": [1, 2, 3]}, "weight lists 3 values, but 2 are needed"),
        (TOWNS, {"sites": "anywhere", "site_cost": "rent"}, "site_cost needs sites"),
        (TOWNS, {"sites": [[1, 2]]}, "give both the same columns"),
        ("a,b\n1,2\n", {"sites": pl.DataFrame({"c": 1, "d": 2})}, "give both the same columns"),
        (TOWNS, {"sites": "nowhere.csv"}, "there is no file nowhere.csv"),
    ],
)
def test_a_refusal_names_the_cause(refusal, text, settings, message):
    assert message in refusal(text, **settings)
