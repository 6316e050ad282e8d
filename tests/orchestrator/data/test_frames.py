"""Indexes, labels and types of data frames."""

from datetime import timedelta, timezone

import duckdb
import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.orchestrator.data.test_graphs import edges_of, nodes_of
from tests.orchestrator.data.writers import saved

TOWNS = pd.DataFrame({"a": [1, 2, 3], "b": [5, 9, 4]}, pd.Index([70, 50, 60], name="people"))
POINTS = [[1, 5], [2, 9], [3, 4]]


@pytest.mark.parametrize("frame", [TOWNS, saved(TOWNS.to_parquet), pa.table(TOWNS)], ids=range(3))
def test_a_named_index_is_no_coordinate_but_a_setting_may_name_it(read, frame):
    assert read(frame).coordinates.tolist() == POINTS
    data = read(frame, weight="people", sort_by="people")
    assert (data.coordinates.tolist(), data.instance.weights.tolist()) == (POINTS, [70, 50, 60])
    assert data.sorted_order.tolist() == [1, 2, 0]


def test_places_in_an_index_are_not_replaced_by_other_numbers(read, refusal):
    counts = pd.DataFrame({"lat": [47, 46], "lon": [8, 7], "n": [3, 9]}).set_index(["lat", "lon"])
    assert "call reset_index()" in refusal(counts)
    assert read(counts.reset_index(), weight="n").coordinates.tolist() == [[47, 8], [46, 7]]


def test_an_index_gives_nodes_and_the_ends_of_edges(read):
    edges = pd.DataFrame({"u": [1, 2], "v": [2, 3], "key": 0, "length": [4, 5]})
    orders = pd.DataFrame({"volume": [3, 1]}, pd.Index([1, 3], name="stop"))
    data = read(edges.set_index(["u", "v", "key"]), kind="graph", demands=orders, weight="volume")
    assert edges_of(data) == {(1, 2): 4, (2, 3): 5}
    assert nodes_of(data, data.instance.demands) == [1, 3]


def test_weights_are_never_taken_for_the_nodes_too(refusal):
    orders = pd.DataFrame({"volume": [2, 1]}, [0, 2])
    assert "call that column node" in refusal(nx.path_graph(3), demands=orders, weight="volume")
    counts = pd.Series([2, 2, 0], name="stop").value_counts()
    assert "call that column node" in refusal(nx.path_graph(3), demands=counts)


NAMED = pd.DataFrame({"town": ["Bern", "Chur", "Thun"], "x": [1, 2, 3], "y": [5, 9, 4]})
BY_NAME = pd.Series({"Thun": 3, "Sion": 9, "Bern": 1, "Chur": 2})


@pytest.mark.parametrize(
    ("source", "weight", "settings"),
    [
        (TOWNS, pd.Series({60: 3, 70: 1, 50: 2}), {}),
        (NAMED, BY_NAME, {}),
        (NAMED.to_csv(index=False), BY_NAME, {}),
        (NAMED.iloc[[2, 0, 1]], pd.Series([2, 3, 1]), {}),
        (NAMED.set_index("town"), pd.Series([1, 2, 3]), {}),
        (NAMED, pd.Series([1, 2, 3], [7, 8, 9]), {}),
        (nx.path_graph(["Bern", "Chur", "Thun"]), BY_NAME, {}),
        (nx.path_graph([1, 2, 3]), pd.Series([1, 2, 3]), {}),
        (nx.path_graph(3), pd.Series([1, 2, 3]), {"demands": [2, 0, 1]}),
        (pd.DataFrame([[5, 6, 7]], columns=NAMED.town), BY_NAME, {"kind": "costs"}),
        (NAMED.assign(id=[2, 1, 0]), pd.Series([3, 2, 1]).rename_axis("id"), {}),
    ],
    ids=range(11),
)
def test_a_series_is_matched_by_label_if_it_has_the_tables(read, source, weight, settings):
    assert read(source, weight=weight, **settings).instance.weights.tolist() == [1, 2, 3]
    assert read(source, weight=weight, rows=2, **settings).instance.weights.tolist() == [1, 2]


def test_a_series_with_only_some_of_the_labels_is_refused(refusal):
    assert "but no one value for Chur" in refusal(NAMED, weight=BY_NAME.drop("Chur"))


def test_arrow_tables_keep_their_names(read):
    table = pa.table({"id": [9, 4, 7], "x": [1, 2, 3], "y": [5, 9, 4]})
    for source in (table, table.to_batches()[0], duckdb.from_arrow(table)):
        assert read(source).coordinates.tolist() == POINTS


@pytest.mark.parametrize("zone", [timezone(timedelta(hours=-3.5)), "Asia/Kolkata", "+05:45"])
@pytest.mark.parametrize("form", [lambda f: f, pa.table, lambda f: saved(f.to_parquet)])
def test_times_in_any_zone_keep_their_clock(read, zone, form):
    times = pd.to_datetime(["2024-03-01 23:50", "2024-03-01 00:10", "2024-03-02 00:00"])
    data = read(form(NAMED.assign(at=times.tz_localize(zone))), sort_by="at")
    assert data.sorted_order.tolist() == [1, 0, 2]
    assert np.array_equal(data.times, times.to_numpy())


def test_a_geodataframe_says_its_system_and_named_axes_still_serve(read):
    frame = gpd.GeoDataFrame(NAMED, geometry=gpd.points_from_xy(NAMED.x, NAMED.y), crs=4326)
    for source in (frame, frame.geometry, frame.rename_geometry("at")[["at"]]):
        data = read(source)
        assert (data.instance.space.name, data.coordinates[0].tolist()) == ("haversine", [5, 1])
    assert read(frame.to_crs(3857), metric="haversine").coordinates[0].tolist() == [5, 1]
    outlines = frame.set_geometry(frame.to_crs(3857).buffer(9).to_crs(4326))
    assert read(outlines).coordinates.tolist() == POINTS
    centers = outlines[["geometry"]].assign(center=frame.geometry)
    assert read(centers, columns=["center"]).coordinates.tolist() == POINTS
    assert read(frame.to_crs(3857)).coordinates.min() > 100_000


def test_sites_with_the_longitude_first_are_refused(read, refusal):
    places = pd.DataFrame({"lon": [8.0, 8.4], "lat": [47.1, 47.3]})
    assert "give the latitude first" in refusal(places, metric="haversine", sites=places.values)
    assert len(read(places, metric="haversine", sites=places.values[:, ::-1]).site_rows) == 2


def test_ordered_categories_keep_their_order(read):
    levels = pd.Categorical(["mid", "high", "low"], ["low", "mid", "high"], ordered=True)
    for column in (levels, pd.cut([7, 12, 1], [0, 5, 10, 15])):
        assert read(NAMED.assign(at=column), sort_by="at").sorted_order.tolist() == [2, 0, 1]
