"""The setting `horizon`, from the spec to the tables."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from algorithms.predictors.pooled import Pooled
from orchestrator import Study
from orchestrator.errors import InputError
from tests.orchestrator.horizon_plugins import THREE, Counter, Lookahead, line
from tests.orchestrator.in_process import sweep_here, to_do


def spec_of(*algorithms, protocols="batch", **settings):
    return {
        "seeds": 1,
        "protocols": protocols,
        "algorithms": list(algorithms),
        "datasets": line(**settings),
    }


def study_of(*algorithms, **settings):
    return Study(spec_of(*algorithms, **settings), offline=True, solver="highs")


@pytest.mark.parametrize(
    ("settings", "exact", "previous", "notice"),
    [
        ({}, [10, 10, 3], [50, 10, 10], "has no history"),
        ({"history": 1}, [10, 3], [10, 10], None),
        ({"history": 0.2}, [10, 9], [4, 10], None),
        ({"protocols": "stream"}, [23], [50], "has no history"),
        ({"protocols": "stream", "history": 1}, [13], [10], "the length of only one"),
    ],
)
def test_a_plugin_is_told_its_batchs_length_or_the_one_before_or_none(
    tmp_path, settings, exact, previous, notice
):
    results = sweep_here(spec_of(Counter, horizon=THREE, **settings), tmp_path)
    told = results.batches.group_by("horizon").agg(pl.col("cost").round())
    assert dict(told.rows()) == {"exact": exact, "previous": previous, "unknown": [50] * len(exact)}
    assert results.summary["horizon"].to_list() == results.runs["horizon"].to_list() == THREE
    notices = [text for text in results.manifest["notices"] if "horizon" in text]
    assert [notice in text for text in notices] == ([True] if notice else [])


def test_horizons_share_their_optima_and_the_cells_of_rules_that_read_none(tmp_path):
    combined = {"name": "min", "sides": [Counter, "meyerson"]}
    exact = sweep_here(spec_of("meyerson", Counter, combined), tmp_path)
    assert exact.runs["horizon"].to_list() == ["exact"] * 3
    spec = spec_of("meyerson", Counter, combined, horizon=THREE)
    assert to_do(spec, tmp_path) == (0, 4)

    results = sweep_here(spec, tmp_path)
    assert len(results.runs) == 9
    assert_frame_equal(results.optima, exact.optima)
    assert_frame_equal(results.runs.filter(horizon="exact"), exact.runs)
    assert_frame_equal(Study(spec, offline=True, solver="highs").run(), results.runs)


def test_horizons_share_the_advice_of_a_predictor_that_solves(monkeypatch):
    calls = []
    advise = Pooled.advise
    monkeypatch.setattr(Pooled, "advise", lambda *given: calls.append(given) or advise(*given))
    reader = {"name": "min", "sides": [Counter, "follow"]}
    runs = study_of(reader, horizon=THREE, history=1).run(predictors=["pooled", "previous"])
    assert (len(runs), len(calls)) == (6, 2)


def test_the_map_of_a_sweep_is_traced_under_its_horizon(tmp_path):
    for horizon, expected in [("exact", 10), ("unknown", 50)]:
        sweep_here(spec_of(Counter, horizon=horizon), tmp_path)
        maps = pl.read_parquet(tmp_path / "maps.parquet")
        assert len(maps.filter(role="facility", horizon=horizon)) == expected


def test_a_trace_needs_the_horizon_only_where_it_may_matter():
    study = study_of(Counter, horizon=THREE, history=1)
    assert len(study.trace(Counter, horizon="previous").facilities) == 20
    assert len(study.trace(Counter, horizon="exact").facilities) == 13
    with pytest.raises(InputError, match="choose the horizon, from 'exact', 'previous', 'unknown'"):
        study.trace(Counter)
    unknown = study.trace("meyerson", horizon="unknown")
    assert_frame_equal(study.trace("meyerson").requests, unknown.requests)


def test_a_parameter_named_horizon_keeps_its_column(tmp_path):
    spec = spec_of({"name": Lookahead, "horizon": [2, 5]}, horizon=["exact", "unknown"], history=2)
    results = sweep_here(spec, tmp_path)
    expected = [(2, "exact", 2), (2, "unknown", 3), (5, "exact", 5), (5, "unknown", 6)]
    for table in (results.runs, results.batches, results.compare().rename({"ratio": "cost"})):
        assert table.select("horizon", "horizon_setting", pl.col("cost").round()).rows() == expected
    study = Study(spec, offline=True, solver="highs")
    assert len(study.trace(Lookahead, horizon=7, horizon_setting="unknown").facilities) == 8


def test_a_predictor_that_knows_n_is_pointed_out(capsys):
    study_of("follow", horizon="unknown").run(predictors="learned")
    assert "learned is told the exact number of requests" in capsys.readouterr().err


@pytest.mark.parametrize("horizon", ["last", [], 1000])
def test_a_horizon_that_is_none_of_the_three_is_refused(horizon):
    with pytest.raises(InputError, match=r"datasets\.horizon cannot be"):
        study_of("meyerson", horizon=horizon)
