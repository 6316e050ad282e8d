from datetime import date, datetime

import numpy as np
import polars as pl
import pytest


def test_one_notice_says_what_was_taken_and_left_out(read, capsys):
    read("id,town,x,y,class\n7,Bern,1,2,1\n9,Oslo,3,5,0\n")
    assert capsys.readouterr().err == (
        "points.csv: 2 points; coordinates x, y; "
        "left out id (an id), town (text), class (a label)\n"
    )


@pytest.mark.parametrize(
    "name", ["ID", "customer_id", "OrderID", "caseid", "Unnamed: 0", "", "#", "No.", "Label", "zip"]
)
def test_ids_and_labels_are_known_by_name(read, name):
    assert read(f"{name},a,b\n7,1,2\n3,4,5\n").columns == ("a", "b")


@pytest.mark.parametrize("header", ["stop,a,b\n", ""])
def test_a_column_that_counts_the_rows_is_left_out(read, capsys, header):
    assert read(header + "1,5,6\n2,9,3\n3,4,4\n").coordinates.tolist() == [[5, 6], [9, 3], [4, 4]]
    assert "(counts the rows)" in capsys.readouterr().err


def test_a_counting_column_that_may_be_a_coordinate_is_kept_with_a_warning(read, capsys):
    assert read("0,5\n1,9\n2,4\n").coordinates.shape == (3, 2)
    assert "column 0 counts the rows" in capsys.readouterr().err
    assert read("x,y,z\n0,5,1\n1,9,1\n2,4,1\n").columns == ("x", "y", "z")
    assert read([[0, 5, 1], [1, 9, 1], [2, 4, 1]]).coordinates.shape == (3, 3)


def test_columns_go_by_name_or_position(read):
    points = read("id,East Side,b\n1,2,3\n", columns=["2", " east  side", 0])
    assert (points.columns, points.coordinates.tolist()) == (("b", "East Side", "id"), [[3, 2, 1]])


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("east,north\n1,2\n", {"columns": ["nroth"]}, "did you mean north?"),
        ("east,north\n1,2\n", {"sort_by": "eats"}, "which sort_by names; did you mean east?"),
        ("1,2\n", {"columns": ["x"]}, "no header, so give positions from 0 to 1"),
        ("1,2\n", {"columns": [2]}, "positions run from 0 to 1"),
        ("a,a\n1,2\n", {"columns": ["a"]}, "2 columns are named a"),
        ("a,b\n1,2\n", {"columns": ["a", 0]}, "names a twice"),
        ("a,b,p\n1,2,3\n", {"predictions": ["p"]}, "give one for each"),
        ("a,p\n1,2\n3,\n", {"predictions": ["p"]}, "line 3, column p: the value is missing"),
        ("a,b,c\n1,2,3\n", {"metric": "haversine"}, "exactly two columns"),
        ("lat,lon\n1,2\n91,2\n", {"metric": "haversine"}, "line 3, column lat: 91 is not a lat"),
        ("lat,lon\n1,500\n", {"metric": "haversine"}, "500 is not a longitude"),
        ("lat1,lat2\n1,2\n", {"metric": "haversine"}, "are both a latitude"),
        ("x,at\n1,5\n2,\n", {"sort_by": "at"}, "line 3, column at: the value is missing"),
        ("x,at\n1,01/02/2024\n2,02/01/2024\n", {"sort_by": "at"}, "the day or the month first"),
        ("x,at\n1,2024-01-01\n2,2024-13-45\n", {"sort_by": "at"}, "'2024-13-45' cannot be sorted"),
        ("x,at\n1,3. März 2024\n2,1. Dezember 2024\n", {"sort_by": "at"}, "cannot be sorted"),
        ("x,at\n1,Mon\n2,Fri\n", {"sort_by": "at"}, "'Mon' cannot be sorted"),
        ("x,at\n1,9:00 IST\n2,9:00 GMT\n", {"sort_by": "at"}, "'IST' is unknown or has several"),
        ("lat,lon\n1,2\n95,2\n99,3\n", {"metric": "haversine", "drop_invalid": True}, "too many"),
    ],
)
def test_a_refusal_names_the_cause(refusal, text, settings, message):
    assert message in refusal(text, **settings)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("lat,lon\n35,139\n", None),
        ("Longitude,load,Latitude\n139,7,35\n", None),
        ("pickupLng,pickupLat\n139,35\n", ["pickupLng", "pickupLat"]),
        ("x,y\n139,35\n", None),
        ("35,139\n", None),
    ],
)
def test_haversine_puts_latitude_first(read, text, columns):
    assert read(text, metric="haversine", columns=columns).coordinates.tolist() == [[35, 139]]


@pytest.mark.parametrize("names", ["p,q", "pred_lon,pred_lat"])
def test_predictions_are_turned_with_the_coordinates(read, names):
    points = read(f"lon,lat,{names}\n139,35,140,36\n", metric="haversine", predictions=[2, 3])
    assert points.predictions.tolist() == [[36, 140]]


def test_standardizing_moves_predictions_alike_and_keeps_constants_finite(read):
    points = read([[1, 0.1, 5, 1.1], [3, 0.1, 2, 0.1]], predictions=[2, 3], standardize=True)
    assert points.coordinates.tolist() == [[-1, 0], [1, 0]]
    np.testing.assert_allclose(points.predictions, [[3, 1], [0, 0]])


@pytest.mark.parametrize("scale", [1e-200, 1e149])
def test_standardizing_works_at_any_scale(read, scale):
    points = read([[scale], [3 * scale]], standardize=True)
    np.testing.assert_allclose(points.coordinates, [[-1], [1]])


@pytest.mark.parametrize(
    "keys",
    [
        ["10", "9", "9.5"],
        ["1700000000000000003", "1700000000000000001", "1700000000000000002"],
        ["pear", "apple", "fig"],
        ["2024-02-01", "2023-12-31 23:59", "2024-01-15T08:00:00.5"],
        ["2024-01-01T12:00:00Z", "2024-01-01T13:00:00+05:00", "2024-01-01T10:00:00+00:00"],
        ["01.02.2024", "31.12.2023", "15.01.2024"],
        ["2/1/2024 1:00 PM", "12/31/2023 9:00 AM", "2/1/2024 9:00 AM"],
        ["01/02/24", "31/12/23", "15/01/24"],
        ["03/01/2024", "01/01/2024", "02/01/2024"],
        ["1 Feb 2024", "31 Dec 2023", "15 January 2024"],
        ['"Feb 1, 2024"', '"Dec 31, 2023"', '"Jan 15, 2024"'],
        ["10:05", "8:30", "9:15"],
        ["10am", "8 a.m.", "9:15 AM"],
        [
            "Fri Apr 02 13:00:00 +0000 2021",
            "Wed Mar 31 11:00:00 -0500 2021",
            "Thu Apr  1 11:00:00 +0000 2021",
        ],
        [
            '"Fri, 02 Apr 2021 13:00:00 GMT"',
            '"Wed, 31 Mar 2021 11:00:00 GMT"',
            '"Thu, 1 Apr 2021 11:00:00 GMT"',
        ],
        [
            '"Friday, April 2nd, 2021"',
            '"Wednesday, March 31st, 2021"',
            '"Thursday, April 1st, 2021"',
        ],
        ["11/07/2021 01:10 AM EST", "10/31/2021 01:00 PM EDT", "11/07/2021 01:50 AM EDT"],
        ["2024-01-01 12:00 Europe/London", "2024-01-01 13:00 Asia/Tokyo", "2024-01-01 12:30 CET"],
        ["2024-01-03 12:00 IST", "2024-01-01 12:00 IST", "2024-01-02 12:00 IST"],
        [
            "Fri Apr 02 2021 13:00:00 GMT+0200 (Central European Summer Time)",
            "Wed Mar 31 2021 11:00:00 GMT+0200 (CEST)",
            "Fri Apr 02 2021 13:30:00 GMT+0300",
        ],
        ["02/Apr/2021:13:00:00 +0000", "31/Mar/2021:13:00:00 +0000", "01/Apr/2021:13:00:00 +0000"],
        ["20240201T080000Z", "20231231T235959Z", "20240115T080000Z"],
        ["2024-10", "2023-12", "2024-2"],
        ["Feb 2024", "Dec 2023", "January 2024"],
        ["Q2 2024", "Q4 2023", "2024-Q1"],
        ["2024-W10", "2023-W52", "2024-W02"],
    ],
    ids=lambda keys: keys[0],
)
def test_sort_by_orders_numbers_dates_and_text(read, keys):
    points = read("x,at\n" + "".join(f"5,{key}\n" for key in keys), sort_by="at")
    assert (points.columns, points.sorted_order.tolist()) == (("x",), [1, 2, 0])


@pytest.mark.parametrize(
    ("keys", "times"),
    [
        (
            ["2024-03-30T23:30+01:00", "2024-03-31T23:30+02:00"],
            ["2024-03-30T23:30", "2024-03-31T23:30"],
        ),
        (["4/1/2014", "4/2/2014"], ["2014-04-01T00:00", "2014-04-02T00:00"]),
        (["1/4/2014", "2/4/2014"], ["2014-04-01T00:00", "2014-04-02T00:00"]),
        (
            pl.Series([datetime(2024, 1, 1, 23)] * 2).dt.replace_time_zone("Asia/Tokyo"),
            ["2024-01-01T23:00"] * 2,
        ),
    ],
)
def test_times_are_those_of_the_wall_clock(read, capsys, keys, times):
    points = read(pl.DataFrame({"x": [1, 2], "at": keys}), sort_by="at")
    assert points.times.astype("M8[m]").astype(str).tolist() == times
    assert ("is read as 2014-04-01" in capsys.readouterr().err) == ("/" in str(keys[0]))
    assert read("x,at\n1,5\n", sort_by="at").times is None


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("a,b,sales\n1,2,9000\n4,1,100\n2,5,4000\n", {}, "sales varies"),
        ("a,b,sales\n1,2,9000\n4,1,100\n2,5,4000\n", {"standardize": True}, None),
        ("a,b,c\n1,2,9\n4,1,1\n2,5,4\n", {}, None),
        ("lat,lon\n47,8\n46,7\n", {}, 'set metric = "haversine"'),
        ("lat,lon\n47,8\n46,7\n", {"metric": "euclidean"}, None),
        ("floors,age\n47,8\n46,7\n", {"metric": "haversine"}, "nothing says that floors, age"),
        ("x,y\n500,700\n0,0\n510,720\n505,690\n", {}, "line 3 lies at 0,0"),
        ("x,y\n5,7\n0,0\n1,2\n9,3\n", {}, None),
        ("x,y,load\n5,7,1\n3,3,4\n", {}, "takes in load as well as the axes"),
        ("from,to,km,age\n5,7,1,3\n3,3,4,5\n", {}, 'set kind = "graph"'),
        ("4 2\n5 7\n3 3\n1 2\n9 3\n", {}, "first row may count the rows"),
    ],
)
def test_only_suspicious_input_is_warned_of(read, capsys, text, settings, words):
    read(text, **settings)
    warning = capsys.readouterr().err.partition("warning:")[2]
    assert words in warning if words else not warning


def test_a_mark_for_no_place_is_dropped_but_not_swapped_columns(read, refusal):
    rows, settings = "lat,lon\n" + "47,8\n" * 6, {"metric": "haversine", "drop_invalid": True}
    assert len(read(rows + "999,999\n" * 4, **settings).rows) == 6
    assert "4 of 10 rows are out" in refusal(rows + "91,5\n95,5\n99,5\n120,5\n", **settings)


def test_the_order_keeps_ties_and_skips_dropped_rows(read):
    days = [date(2024, 1, 2), None, date(2024, 1, 1), date(2024, 1, 2)]
    points = read(pl.DataFrame({"x": [1, 2, 3, 4], "at": days}), sort_by="at", drop_invalid=True)
    assert points.coordinates[points.sorted_order, 0].tolist() == [3, 1, 4]


def test_a_coordinate_can_give_the_order(read):
    points = read("x,y\n5,1\n3,2\n", columns=["x", "y"], sort_by="x")
    assert (points.columns, points.sorted_order.tolist()) == (("x", "y"), [1, 0])
