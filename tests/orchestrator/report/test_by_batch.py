"""Comparisons and figures by batch, on made-up costs."""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from orchestrator import Results
from orchestrator.content_keys import key_of
from orchestrator.report import batch_totals
from orchestrator.store.columns import MEASURES
from orchestrator.store.manifest import write_manifest
from tests.orchestrator.report.conftest import to_parquet

UNGUIDED = [{"algorithm": name} for name in ("meyerson", "fotakis", "paced")]
ALGORITHM = pl.col("algorithm")


def random_costs(rows):
    return pl.Series(np.random.default_rng(0).uniform(10, 20, len(rows)))


@pytest.fixture
def batched(sweep):
    """Write a sweep whose runs are the totals of `count` batches, numbered from 1."""

    def write(count, cost=random_costs, bound=10.0, keep=True, about=(), **options):
        tables = {}

        def split(runs):
            labels = runs.drop(MEASURES).filter(keep)
            rows = labels.join(pl.DataFrame({"batch": range(1, count + 1)}), how="cross")
            rows = rows.with_columns(cost=cost(rows), lower_bound=bound)
            ratio = pl.col("cost") / pl.col("lower_bound")
            tables["batches"] = rows.with_columns(ratio=ratio)
            totals = rows.group_by(labels.columns).agg(pl.sum("cost", "lower_bound"))
            runs = runs.drop("cost", "lower_bound").join(totals, labels.columns, nulls_equal=True)
            return runs.with_columns(ratio=ratio)

        options = {"algorithms": [], "predictors": [], "baselines": UNGUIDED} | options
        reader = sweep(edit=split, about={"batches": count} | dict(about), **options)
        content = to_parquet(tables["batches"])
        reader.folder.write("batches.parquet", content)
        files = {"batches.parquet": key_of(content)}
        write_manifest(reader.folder, reader.manifest | {"files": files})
        return Results(reader.folder.address)

    return write


def mean_costs(batches, seeds, **cell):
    rows = batches.filter(pl.col("seed").is_in(seeds), **cell)
    return rows.group_by("batch").agg(pl.mean("cost")).sort("batch")["cost"].to_numpy()


def interval(row):
    return row["batch_difference_low"], row["batch_difference_high"]


def points_of(chart):
    [points] = chart.to_dict()["datasets"].values()
    return pl.DataFrame(points)


def test_with_equal_bounds_it_is_scipys_paired_interval_over_the_shared_seeds(batched, monkeypatch):
    monkeypatch.setattr(batch_totals, "ROWS_PER_PIECE", 50)
    missing = pl.col("seed") == ALGORITHM.replace_strict({"meyerson": 0, "fotakis": 1, "paced": 2})
    results = batched(12, seeds=5, keep=~missing, scenarios=[{"dataset": "a"}, {"dataset": "b"}])
    rows = results.compare().filter(ALGORITHM != "meyerson")
    assert len(rows) == 4
    for row in rows.iter_rows(named=True):
        seeds = [2, 3, 4] if row["algorithm"] == "fotakis" else [1, 3, 4]
        batches = results.batches.filter(dataset=row["dataset"])
        ours = mean_costs(batches, seeds, algorithm=row["algorithm"])
        theirs = mean_costs(batches, seeds, algorithm="meyerson")
        assert (row["batches_won"], row["batches_compared"]) == ((ours < theirs).sum(), 12)
        expected = stats.ttest_rel(ours / 10, theirs / 10).confidence_interval()
        assert interval(row) == pytest.approx(tuple(expected))


def test_with_unequal_bounds_it_is_about_the_same_difference_and_as_wide_as_a_bootstrap(batched):
    bounds = np.arange(1.0, 401)

    def cost(rows):
        surcharge = pl.when(ALGORITHM == "paced").then(10).otherwise(0)
        return (surcharge + random_costs(rows)) * pl.col("batch")

    results = batched(400, cost=cost, bound="batch")
    row = results.compare().row(by_predicate=ALGORITHM == "paced", named=True)
    ours = mean_costs(results.batches, [0, 1, 2], algorithm="paced")
    theirs = mean_costs(results.batches, [0, 1, 2], algorithm="meyerson")
    draws = np.random.default_rng(0).integers(400, size=(4000, 400))
    low, high = np.quantile((ours - theirs)[draws].sum(1) / bounds[draws].sum(1), [0.025, 0.975])
    assert np.mean(interval(row)) == pytest.approx(row["difference"])
    assert np.ptp(interval(row)) == pytest.approx(high - low, rel=0.05)


def test_under_shuffling_the_interval_is_still_centred_on_the_difference(batched):
    bound = 5.0 + pl.col("batch") * pl.col("seed")
    results = batched(6, bound=bound, scenarios=[{"order": "shuffled"}])
    row = results.compare().row(by_predicate=ALGORITHM == "paced", named=True)
    assert np.mean(interval(row)) == pytest.approx(row["difference"])
    assert "Shuffled batches" in results.leaderboard("markdown", full=True)


def test_deterministic_rules_get_an_interval_and_a_tie_is_no_win(batched, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    costs = {"meyerson": [15, 15, 15, 15], "fotakis": [11, 18, 15 - 1e-14, 15], "paced": [15] * 4}

    def cost(rows):
        cells = rows["algorithm", "batch"].rows()
        return pl.Series([float(costs[name][batch - 1]) for name, batch in cells])

    results = batched(4, cost=cost)
    row = results.compare().row(by_predicate=ALGORITHM == "fotakis", named=True)
    assert row["difference_high"] < 0 < row["batch_difference_high"]
    assert results.compare()["batches_won"].to_list() == [1, 0, 0]
    for format in ("table", "markdown", "latex"):
        full, brief = results.leaderboard(format, full=True), results.leaderboard(format)
        assert "1 of 4" in full and "+0.432" in full and "1 of 4" not in brief
        assert "same under every seed" in brief
    assert "same under every seed" not in batched(4).leaderboard()


def test_a_baseline_with_predictors_is_met_under_each_of_them(batched):
    algorithms = [{"algorithm": "predofl"}, {"algorithm": "follow"}]
    predictors = [{"predictor": "learned"}, {"predictor": "own"}]
    results = batched(30, algorithms=algorithms, predictors=predictors)
    table = results.compare("follow")
    assert table.filter(pl.col("predictor").is_null())["batches_won"].is_null().all()
    for predictor in ("learned", "own"):
        ours = mean_costs(results.batches, [0, 1, 2], algorithm="predofl", predictor=predictor)
        theirs = mean_costs(results.batches, [0, 1, 2], algorithm="follow", predictor=predictor)
        won = table.filter(algorithm="predofl", predictor=predictor)["batches_won"].item()
        assert won == (ours < theirs).sum()


def test_a_single_batch_has_no_interval_and_no_figure(batched):
    scenarios = [{"protocol": "batch"}, {"protocol": "stream"}]
    only_streamed = (ALGORITHM != "paced") | (pl.col("protocol") == "stream")
    results = batched(1, scenarios=scenarios, keep=only_streamed)
    table = results.compare()
    assert table.select("batches_compared", "batch_difference_low").rows() == [(1, None)] * 3
    assert "1 of 1" not in results.leaderboard(full=True)
    assert "batches" not in results.figures()


def test_the_figure_has_each_batch_or_pools_thousands(batched):
    results = batched(5)
    points = points_of(results.figures()["batches"]).filter(series="Paced")
    expected = mean_costs(results.batches, [0, 1, 2], algorithm="paced") / 10
    assert points["x"].to_list() == [1, 2, 3, 4, 5]
    assert points["y"].to_numpy() == pytest.approx(expected, rel=1e-4)

    results = batched(3_100)
    chart = results.figures()["batches"]
    costs = mean_costs(results.batches, [0, 1, 2], algorithm="paced")
    pooled = points_of(chart).filter(series="Paced")["y"].to_numpy()
    assert pooled == pytest.approx(costs.reshape(62, 50).mean(axis=1) / 10, rel=1e-4)
    assert "up to 50 in a row" in " ".join(chart.usermeta["notes"])


def test_windows_of_time_are_drawn_at_their_dates_by_the_datas_own_clock(batched):
    days = [datetime(2014, 4, 1, tzinfo=UTC) + timedelta(day) for day in (0, 1, 2, 5)]
    starts = [day.isoformat().replace("+00:00", "-04:00") for day in days]
    figures = batched(3, about={"batch_starts": starts}).figures()
    assert "batches" not in figures
    drawn = points_of(figures["batches-by-date"]).filter(series="Paced")["x"]
    assert drawn.to_list() == [1000 * day.timestamp() for day in days[1:]]
