"""The setting `predictions` with a row for each demand."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

TOWNS = "x,y\n1,2\n3,6\n"
PLACES = "lon,lat\n8.1,47.1\n8.2,47.2\n"
ROADS = "a,b,km\n10,20,1\n20,30,1\n"
COSTS = "depot,a,b,c\nNorth,1,9,2\nSouth,9,1,2\n"


@pytest.mark.parametrize(
    "given",
    [
        [[5, 6], [7, 8]],
        ((5, 6), (7, 8)),
        np.asfortranarray([[5, 6], [7, 8]]),
        pl.DataFrame({"first": [5, 7], "second": [6, 8]}),
        pl.DataFrame({"Y": [6, 8], "X": [5, 7]}),
        pd.DataFrame({"pred_y": [6, 8], "pred_x": [5, 7]}),
    ],
)
def test_points_take_arrays_frames_and_nested_lists(read, given):
    data = read(TOWNS, predictions=given)
    assert (data.predictions.tolist(), data.columns) == ([[5, 6], [7, 8]], ("x", "y"))
    assert (data.predictions.dtype, data.predictions.flags.c_contiguous) == (np.float64, True)


def test_they_follow_rows_drop_invalid_and_standardize(read):
    given = np.array([[5.0], [0], [np.nan], [7], [0]])
    settings = {"rows": 4, "drop_invalid": True, "standardize": True}
    data = read([[1], [None], [9], [5], [9]], predictions=given, **settings)
    assert (data.rows.tolist(), data.predictions.tolist()) == ([0, 3], [[1], [2]])
    assert given[0, 0] == 5


def test_a_pandas_frame_is_matched_by_its_index(read):
    towns = pd.DataFrame({"x": [1, 3]}, index=["a", "b"])
    given = pd.DataFrame({"x": [4, 2]}, index=["b", "a"])
    assert read(towns, predictions=given).predictions.tolist() == [[2], [4]]


@pytest.mark.parametrize(
    ("source", "given"),
    [
        (PLACES, [[8, 47], [9, 46]]),
        (PLACES, pl.DataFrame({"pred_lat": [47, 46], "pred_lng": [8, 9]})),
        ([[47.1, 8.1], [47.2, 8.2]], [[47, 8], [46, 9]]),
        ([[47.1, 8.1], [47.2, 8.2]], pl.DataFrame({"lon": [8, 9], "lat": [47, 46]})),
    ],
)
def test_degrees_go_by_name_or_else_by_the_order_of_the_source(read, source, given):
    data = read(source, metric="haversine", predictions=given)
    assert data.predictions.tolist() == [[47, 8], [46, 9]]


@pytest.mark.parametrize("given", [[2, 3], (2, 3), np.array([2, 3]), pd.Index(["p", "q"])])
def test_a_flat_list_of_integers_or_strings_names_columns(read, given):
    data = read("x,y,p,q\n1,2,5,6\n3,4,7,8\n", predictions=given)
    assert data.predictions.tolist() == [[5, 6], [7, 8]]


@pytest.mark.parametrize("given", [[4.0, 0.0], np.array([4, 0]), pl.Series([4, 0])])
def test_points_on_a_line_take_a_flat_array(read, given):
    assert read([1, 2], predictions=given).predictions.tolist() == [[4], [0]]


@pytest.mark.parametrize(
    "given",
    [[30, 10, 10], np.array([[30], [10], [10]]), pl.DataFrame({"p": ["30", "10", "10"]})],
)
def test_a_graph_takes_node_ids(read, given):
    settings = {"kind": "graph", "columns": ["a", "b", "km"], "predictions": given}
    assert read(ROADS, **settings).predictions.tolist() == [[2], [0], [0]]
    data = read(ROADS, demands=[99, 20, 30], rows=2, drop_invalid=True, **settings)
    assert (data.coordinates.tolist(), data.predictions.tolist()) == ([[1]], [[0]])


def test_a_graph_takes_one_id_for_one_demand_and_tuples_as_ids(read):
    assert read(nx.path_graph(3), demands=[2], predictions=[0]).predictions.tolist() == [[0]]
    data = read(nx.grid_2d_graph(1, 2), predictions=[(0, 1), (0, 0)])
    assert data.predictions.tolist() == [[1], [0]]


@pytest.mark.parametrize(
    "given",
    [[1, 0, 0], ["South", "North", "North"], pd.Series({"c": 0, "b": 0, "a": 1})],
)
def test_a_cost_matrix_takes_the_numbers_or_labels_of_sites(read, given):
    assert read(COSTS, kind="costs", predictions=given).predictions.tolist() == [[1], [0], [0]]
    assert read(COSTS, kind="costs", predictions=given, rows=2).predictions.tolist() == [[1], [0]]


@pytest.mark.parametrize(
    ("source", "settings", "given", "message"),
    [
        (TOWNS, {}, [[5, 6]], "predictions has 1 row of 2 values, but points.csv has 2 rows"),
        (TOWNS, {}, np.ones((3, 2)), "predictions has 3 rows of 2 values"),
        (TOWNS, {}, np.ones((2, 3)), "predictions has 2 rows of 3 values"),
        (TOWNS, {}, np.ones((2, 2, 2)), "shape (2, 2, 2)"),
        (TOWNS, {}, [[5, 6], [7]], "the rows differ in length"),
        (TOWNS, {}, [[5, 6], [7, None]], "line 3, column y of predictions: the value is missing"),
        (TOWNS, {"columns": [0, 1]}, [0], "give one for each"),
        (PLACES, {"metric": "haversine"}, [[47, 8], [47, 8]], "with its columns swapped"),
        (PLACES, {"metric": "haversine"}, [[8, 47], [8, 95]], "95 is not a latitude"),
        (ROADS, {"kind": "graph"}, [10, 20], "predictions lists 2 values, but 3 are needed"),
        (ROADS, {"kind": "graph"}, [10, 20, 25], "'25' is no node"),
        (COSTS, {"kind": "costs"}, [0, 1], "predictions lists 2 values, but 3 are needed"),
        (COSTS, {"kind": "costs"}, [0, 1, 2], "whose numbers are 0 to 1"),
    ],
)
def test_a_refusal_names_the_cause(refusal, source, settings, given, message):
    assert message in refusal(source, predictions=given, **settings)
