"""What a leaderboard says of horizons, of tuning, and of the worst ratios found."""

import json
import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from orchestrator import Results
from orchestrator.cli.compare import compare
from orchestrator.errors import InputError
from orchestrator.report.output.html_page import render_page
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.worst_found import COLUMN_TYPES, Search, read_searches
from tests.orchestrator.horizon_plugins import THREE, Blind, Counter, Liar, Silent, line
from tests.orchestrator.in_process import sweep_here

ALGORITHMS = [
    "meyerson",
    "predofl",
    {"name": "scaled-meyerson", "q": [0.5, 2]},
    {"name": "min", "sides": [Counter, "meyerson"]},
    Counter,
    Silent,
    Liar,
    Blind,
]


def league(folder, horizon):
    datasets = [line(history=1), line(name="even", rows=30, history=1)]
    spec = {
        "seeds": 2,
        "algorithms": ALGORITHMS,
        "predictors": {"name": "alpha", "alpha": [0, 1]},
        "datasets": [dataset | {"horizon": horizon} for dataset in datasets],
    }
    return sweep_here(spec, folder)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return league(tmp_path_factory.mktemp("league"), THREE)


def write_searches(folder, *searches):
    defaults = {"requests": 1000, "predictions": "any", "order": "any"}
    rows = [defaults | {"algorithm": row["variant"].split("(")[0]} | row for row in searches]
    pl.DataFrame(rows, COLUMN_TYPES).write_parquet(folder / "worst.parquet")
    return folder


@pytest.fixture
def worst(tmp_path):
    return write_searches(
        tmp_path,
        {"variant": "meyerson", "ratio": 4.1, "ratio_low": 4.0, "ratio_high": 4.2},
        {"variant": "meyerson", "ratio": 3.9},
        {"variant": "meyerson", "ratio": 90.0, "order": "random"},
        {"variant": "meyerson", "ratio": 91.0, "requests": 10_000},
        {"variant": "predofl", "ratio": 92.0, "predictions": "perfect"},
        {"variant": "predofl", "ratio": 93.0, "error": 0.5},
        {"variant": "scaled-meyerson(q=2.0)", "ratio": 6.0},
        {"variant": "min(meyerson, counter)", "ratio": 94.0},
        {"variant": "counter", "ratio": 1234.0, "ratio_low": 1234.0, "ratio_high": 1234.0},
    )


def markdown_rows(text):
    lines = [line for line in text.splitlines() if line.startswith("|")]
    headings, _, *rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_rule_that_is_told_n_has_a_row_for_each_horizon_and_any_other_has_one(results):
    table = results.compare().filter(pl.col("predictor").is_null(), dataset="line")
    horizons = dict(table.group_by("algorithm").agg(pl.col("horizon").sort()).rows())
    assert horizons == dict.fromkeys(["counter", "silent", "liar", "min"], THREE) | {
        "meyerson": [None],
        "scaled-meyerson": [None, None],
        "blind": [None],
    }
    rows = markdown_rows(results.leaderboard("markdown"))
    means = {row["Told n"]: row["Mean"] for row in rows if row["Algorithm"] == "counter"}
    # The served batches have 10 and 3 demands, or 10 and 10, and each optimum is 1.
    assert means == {"exact": "8.250", "previous": "10.000", "unknown": "50.000"}


def test_more_horizons_change_no_other_score_and_no_claim(results, tmp_path):
    exact = league(tmp_path, "exact")
    columns = pl.exclude("rank", "tied", "horizon")
    table = results.compare().filter(pl.col("horizon").fill_null("exact") == "exact")
    assert_frame_equal(
        table.select(columns), exact.compare().select(columns), check_row_order=False
    )
    without_min = pl.col("claim") != "theorem-5"
    assert_frame_equal(results.claims().filter(without_min), exact.claims().filter(without_min))


def test_a_baseline_that_is_told_n_needs_its_horizon(results):
    with pytest.raises(InputError, match=r'"counter \(n exact\)" or "counter \(n of last batch'):
        results.compare("counter")
    table = results.compare("counter (n unknown)").filter(dataset="even", algorithm="blind")
    assert table["difference"].item() == pytest.approx(2 - 50, abs=0.01)
    assert table.select("batches_won", "batches_compared").row(0) == (2, 2)


def test_tuning_and_missing_declarations_are_marked(results):
    text = results.leaderboard("markdown")
    marked = {
        (row["Algorithm"], heading)
        for row in markdown_rows(text)
        for heading, cell in row.items()
        if "°" in cell
    }
    assert marked == {("counter", "line"), ("MIN(counter, Meyerson)", "line")}
    for note in [
        "were tuned on elsewhere and line.",
        "blind was tuned on elsewhere.",
        "That is exact in even, where",
        "for lack of a declaration: silent.",
        "Tuning data not declared: silent.",
        "differ between horizons: liar.",
    ]:
        assert note in text
    tuned = results.compare().filter(algorithm="counter", horizon="exact")
    assert tuned.select("dataset", "tuned_on", "tuned_here").rows() == [
        ("even", "elsewhere, line", False),
        ("line", "elsewhere, line", True),
    ]


def test_the_worst_found_is_the_highest_unrestricted_search_of_that_very_variant(results, worst):
    table = results.compare(worst=worst).filter(dataset="line").drop_nulls("worst_found")
    assert set(
        table.select("algorithm", "q", "horizon", "worst_found", "worst_requests").rows()
    ) == {
        ("meyerson", None, None, 4.1, 1000),
        ("scaled-meyerson", 2.0, None, 6.0, 1000),
        ("counter", None, "exact", 1234.0, 1000),
    }
    rows = markdown_rows(results.leaderboard("markdown", worst=worst))
    assert {row["Worst found"] for row in rows} == {"", "4.10 ± 0.10", "6.00", "1,234"}
    assert "worst_found" not in results.compare() and "Worst" not in results.leaderboard()


@pytest.mark.parametrize("format", ["table", "latex", "csv", "json"])
def test_every_format_has_the_horizons_and_the_worst_found(results, worst, format, capsys):
    compare(results._reader.folder.address, output_format=format, worst=str(worst))
    text = " ".join(capsys.readouterr().out.split())
    assert "unknown" in text and "4.1" in text
    if format in ("table", "latex"):
        assert "at n = 1,000" in text and "only from below" in text


def test_the_figures_and_the_report_keep_horizons_apart(results, worst):
    figures = results.figures(worst=worst)
    board, comparison = (
        json.dumps(figures[name].to_dict(validate=False)) for name in ("leaderboard", "comparison")
    )
    assert all(text in board for text in ("Told n", "unknown", "1,234", "only from"))
    assert all(f"counter (n {n})" in comparison for n in ("exact", "of last batch", "unknown"))
    assert "Meyerson (n " not in comparison
    page = render_page(SweepView(results._reader, read_searches(worst)), {}, [])
    assert "Told n" in page and "4.10 ± 0.10" in page


def test_a_search_fits_its_parameters_in_any_order_and_its_sides_in_theirs():
    search = Search("mix", "mix(a(k=1), b, z=1.0, on=True)", 10, 2.0, None, None)
    assert search.is_of("a(k=1), b", {"on": True, "z": 1.0})
    assert not search.is_of("a(k=1), b", {"on": True, "z": 2.0})
    assert not search.is_of("b, a(k=1)", {"on": True, "z": 1.0})


def test_a_folder_without_usable_searches_is_refused(results, tmp_path):
    with pytest.raises(InputError, match=r"there is no .*worst\.parquet"):
        results.compare(worst=tmp_path)
    pl.DataFrame({"ratio": [1.0]}).write_parquet(tmp_path / "worst.parquet")
    with pytest.raises(InputError, match="is damaged, or is not from"):
        results.compare(worst=tmp_path)
    write_searches(tmp_path, {"variant": "predofl", "ratio": 1.7, "predictions": "perfect"})
    with pytest.raises(InputError, match="--predictions any"):
        results.leaderboard(worst=tmp_path)


@pytest.mark.parametrize("release", ["dc892a9", "41e5bed"])
def test_a_store_without_horizons_counts_as_told_n_exactly(release, pytestconfig, tmp_path):
    store = pytestconfig.rootpath / "tests/releases" / release / "store"
    results = Results(shutil.copytree(store, tmp_path / "store"))
    table = results.compare()
    assert "horizon" not in results.runs
    assert set(table["horizon"]) == {"exact", None}
    assert set(table.filter(algorithm="meyerson")["horizon"]) == {None}
    assert "Told n" in results.leaderboard()
