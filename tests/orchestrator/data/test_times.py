"""The times that `sort_by` reads, and that `batch_by` goes by."""

from datetime import date, time

import polars as pl
import pytest

from tests.orchestrator.data.writers import saved

TIMES = ["2024-05-01T10:30", "2024-04-13T09:00", "2024-05-01T02:00"]
SECONDS = [1714559400, 1712998800, 1714528800]
DAYS = ["5/1/2024", "4/13/2024", "5/1/2024"]
TYPED = {"day": [date(2024, 5, 1), date(2024, 4, 13), date(2024, 5, 1)]}
TYPED["time"] = [time(10, 30), time(9), time(2)]

FORMS = {
    "seconds": {"at": SECONDS},
    "seconds with fractions": {"at": [second + 0.25 for second in SECONDS]},
    "milliseconds": {"at": [second * 1000 for second in SECONDS]},
    "nanoseconds": {"at": [second * 10**9 for second in SECONDS]},
    "digits alone": {"at": [202405011030, 202404130900, 202405010200]},
    "mixed spellings": {"at": ["2024-05-01 10:30", "4/13/2024 9:00", "1 May 2024 2:00 AM"]},
    "half-hour zone": {"at": [f"{each}:00+05:30" for each in TIMES]},
    "date and time": {"day": DAYS, "time": ["10:30", "9:00", "2:00"]},
    "date and time of a twelve-hour clock": {"day": DAYS, "t": ["10:30 am", "9 AM", "2:00 am"]},
    "date and HHMM": {"day": DAYS, "acq_time": ["1030", "0900", "0200"]},
    "digits and HHMMSS": {"day": [20240501, 20240413, 20240501], "time": [103000, 90000, 20000]},
    "date and share of a day": {"day": DAYS, "time": [10.5 / 24, 9 / 24, 2 / 24]},
    "typed date and time": TYPED,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("writer", ["write_csv", "write_parquet", "write_excel"])
def test_every_form_gives_the_times(read, form, writer):
    frame = pl.DataFrame({"x": [4, 6, 5], **FORMS[form]})
    data = read(saved(getattr(frame, writer)), sort_by=list(FORMS[form]))
    assert (data.columns, data.sorted_order.tolist()) == (("x",), [1, 2, 0])
    assert data.times.astype("M8[m]").astype(str).tolist() == TIMES


def test_later_columns_settle_ties(read, refusal):
    text = "x,day,number\n1,2024-01-02,10\n2,2024-01-02,9\n3,2024-01-01,11\n"
    data = read(text, sort_by=["day", "number"])
    assert (data.sorted_order.tolist(), str(data.times[0])[:13]) == ([2, 1, 0], "2024-01-02T00")
    assert "line 5, column number" in refusal(text + "4,2024-01-03,\n", sort_by=["day", "number"])


@pytest.mark.parametrize(
    ("keys", "is_doubtful"),
    [
        (["Week 2", "Week 10"], True),
        (["9.30 am", "1.15 pm"], True),
        (["1Q24", "4Q23"], True),
        (["01.2024", "12.2023"], True),
        (["01152024", "12312023"], True),
        (["A07", "A12"], False),
        (["20240115", "20231231"], False),
    ],
)
def test_an_order_that_may_not_be_that_of_time_gets_a_warning(read, capsys, keys, is_doubtful):
    read("x,at\n" + "".join(f"5,{key}\n" for key in keys), sort_by="at")
    assert ("is sorted as" in capsys.readouterr().err) == is_doubtful


def times_of(read, keys):
    data = read(pl.DataFrame({"x": range(len(keys)), "at": keys}), sort_by="at")
    return None if data.times is None else data.times.astype("M8[m]").astype(str).tolist()


@pytest.mark.parametrize("ahead", ["01:20+01:00", "09:20+09:00", "05:50+05:30"])
def test_rows_from_several_zones_are_put_on_the_commonest_clock(read, capsys, ahead):
    keys = [f"2024-05-01T{clock}" for clock in ("00:00Z", ahead, "00:40Z")]
    assert [each[11:] for each in times_of(read, keys)] == ["00:00", "00:20", "00:40"]
    assert "several zones, so batches go by UTC" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "days"),
    [
        (["24-01-30", "24-01-31", "24-02-01"], ["2024-01-30", "2024-01-31", "2024-02-01"]),
        (["99-01-30", "98-12-31"], ["1999-01-30", "1998-12-31"]),
        (["30-01-24", "31-01-24", "01-02-24"], ["2024-01-30", "2024-01-31", "2024-02-01"]),
        (["01/31/1965", "1965-02-01T02:58:41.000Z"], ["1965-01-31", "1965-02-01"]),
    ],
)
def test_the_rest_of_a_column_settles_how_a_date_is_meant(read, keys, days):
    assert [each[:10] for each in times_of(read, keys)] == days


@pytest.mark.parametrize(
    "keys", [["24-01-13", "24-01-14"], ["01-30", "10-01"], [17, 5_000_000_000]]
)
def test_what_has_only_an_order_gives_no_times(read, keys):
    assert times_of(read, keys) is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["24-01-31", "24-02-01", "24-01-30"], "or the year"),
        (["30/01", "01/02"], "without a year"),
        (["9/30", "10/01"], "without a year"),
        (["2024-06-01T12:00", "2024-06-01T11:30Z"], "with and without a zone"),
        (["2024-03-01", "2/3/2024", "3/2/2024"], "the day or the month first"),
    ],
)
def test_an_order_that_depends_on_a_guess_is_refused(refusal, keys, message):
    assert message in refusal(pl.DataFrame({"x": range(len(keys)), "at": keys}), sort_by="at")


@pytest.mark.parametrize(
    ("file", "sort_by", "first", "last"),
    [
        ("earthquakes-23k.csv", "Date", "1965-01-02T00:00", "2016-12-30T00:00"),
        ("VNP14IMGTDL_NRT_Australia_and_New_Zealand_7d.csv", ["acq_date", "acq_time"], None, None),
    ],
)
def test_published_streams(read, data_dir, file, sort_by, first, last):
    times = read(data_dir / file, sort_by=sort_by, metric="haversine").times.astype("M8[m]")
    if first is None:
        text = pl.read_csv(data_dir / file, infer_schema=False)
        joined = (text["acq_date"] + text["acq_time"]).str.to_datetime("%Y-%m-%d%H%M")
        assert times.tolist() == joined.to_list()
    else:
        assert (str(times.min()), str(times.max())) == (first, last)
