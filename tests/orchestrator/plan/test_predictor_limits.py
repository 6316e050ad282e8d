"""An algorithm's key `predictors` chooses among its cells, and changes none of them."""

import numpy as np
import polars as pl
import pytest

from orchestrator import InputError
from tests.orchestrator.in_process import prepare, sweep_here, to_do

POINTS = np.random.default_rng(0).random((30, 2))
SPEC = {
    "seeds": 2,
    "datasets": {"name": "mine", "data": POINTS, "batch_size": 10, "history": 1},
    "predictors": [{"name": "alpha", "alpha": [0.0, 0.5]}, "gaussian", "previous"],
}


def limited(name, *predictors):
    return {"name": name, "predictors": predictors}


def pairs(tmp_path, algorithms, **changes):
    grid = prepare(SPEC | {"algorithms": algorithms} | changes, tmp_path).plan.grid
    cells = grid.cells({}).select("_scenario", "_predictor", "seed", "_algorithm")
    assert len(cells) == grid.cell_count
    labels = [grid.labels(*cell) for cell in cells.rows()]
    return {(cell["algorithm"], cell.get("predictor")) for cell in labels}


def test_a_limited_sweep_has_some_rows_of_the_whole_one(tmp_path):
    algorithms = ["meyerson", "follow", limited("predofl", "previous"), limited("min", "alpha")]
    part = sweep_here(SPEC | {"algorithms": algorithms}, tmp_path)
    assert part.manifest["cells"] == {"done": 16, "total": 16}
    assert set(pl.read_parquet(tmp_path / "phases.parquet")["predictor"]) == {"previous"}
    assert set(pl.read_parquet(tmp_path / "maps.parquet")["predictor"]) == {None, "gaussian"}
    assert len(part.compare()) == 8

    whole_spec = SPEC | {"algorithms": ["meyerson", "follow", "predofl", "min"]}
    assert to_do(whole_spec, tmp_path) == (0, 10)
    whole = sweep_here(whole_spec, tmp_path / "whole")
    is_kept = (
        pl.col("algorithm").is_in(["meyerson", "follow"])
        | (pl.col("algorithm") == "predofl") & (pl.col("predictor") == "previous")
        | (pl.col("algorithm") == "min") & (pl.col("predictor") == "alpha")
    )
    assert part.runs.equals(whole.runs.filter(is_kept))


def test_a_variant_that_is_listed_twice_gets_the_union(tmp_path, capsys):
    twice = [limited("follow", "alpha"), {"name": "follow", "predictors": "previous"}]
    assert pairs(tmp_path, twice) == {("follow", "alpha"), ("follow", "previous")}
    assert "No algorithm lists gaussian" in capsys.readouterr().err
    assert len(pairs(tmp_path, [*twice, "follow"])) == 3


def test_advice_is_missed_only_within_the_limit(tmp_path, capsys):
    algorithms = ["follow", limited("take-heed", "alpha", "previous")]
    assert ("take-heed", "alpha") not in pairs(tmp_path, algorithms)
    assert "take-heed needs advice, so it is left out under alpha." in capsys.readouterr().err


def test_a_data_set_that_a_limit_rules_out_is_named(tmp_path, capsys):
    datasets = [SPEC["datasets"], {"name": "other", "data": POINTS, "predictors": ["alpha"]}]
    pairs(tmp_path, ["predofl", limited("follow", "previous")], datasets=datasets)
    printed = capsys.readouterr().err
    assert "follow is limited to previous, so it is left out on other." in printed
    assert "left out on mine" not in printed


def test_a_limit_that_leaves_no_cell_is_refused(tmp_path):
    with pytest.raises(InputError, match="leaves it no cell: it needs advice"):
        pairs(tmp_path, ["follow", limited("take-heed", "alpha")])
    only_alpha = SPEC["datasets"] | {"predictors": ["alpha"]}
    with pytest.raises(InputError, match="no cell: the data sets run only with alpha"):
        pairs(tmp_path, ["predofl", limited("follow", "gaussian")], datasets=only_alpha)


def test_the_limit_on_cells_counts_only_those_that_exist(tmp_path):
    spec = SPEC | {"seeds": 3_000, "algorithms": limited("follow", "previous")}
    spec["predictors"] = [{"name": "alpha", "alpha": np.linspace(0, 1, 700)}, "previous"]
    assert prepare(spec, tmp_path).plan.grid.cell_count == 3_000


def test_a_plugin_keeps_its_parameter_named_predictors(tmp_path):
    class Committee:
        name = "committee"

        def __init__(self, predictors=3):
            self.predictors = predictors

        def serve(self, request, facilities):
            facilities.open(request.prediction)

    committee = {"name": "committee", "predictors": [1, 2]}
    algorithms = [committee, {"name": "min", "sides": [committee, "meyerson"]}]
    grid = prepare(SPEC | {"plugins": [Committee], "algorithms": algorithms}, tmp_path).plan.grid
    assert {entry.labels.get("predictors") for entry in grid.algorithms} == {1, 2, None}
    assert grid.cell_count == 2 * 4 * 4
