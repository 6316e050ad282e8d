"""What a plugin's generator says of its predictions and batches, and what a sweep makes of it."""

import json

import numpy as np
import pytest

from orchestrator import InputError, Results
from orchestrator.report.compare.leaderboard_scores import GROUP_HEADINGS
from tests.orchestrator.in_process import prepare, sweep_here


class Peeking:
    name = "peeking"

    def generate(self, rng):
        points = rng.random((20, 2))
        return {"data": np.c_[points, np.roll(points, -1, axis=0)], "predictions": [2, 3]}


class Lagging:
    name = "lagging"
    is_honest = True

    def generate(self, rng):
        points = rng.random((21, 2))
        return {"data": np.c_[points[1:], points[:-1]], "predictions": [2, 3]}


class Line:
    name = "line"

    def __init__(self, count=2500, size=0):
        self.count, self.size = count, size

    def generate(self):
        return {"data": np.arange(self.count), "batch_size": self.size or None}


def test_predictions_of_a_generator_are_honest_only_on_its_word(tmp_path):
    spec = {"seeds": 2, "plugins": [Peeking, Lagging], "datasets": ["peeking", "lagging"]}
    results = sweep_here(spec | {"algorithms": "predofl"}, tmp_path)
    honest = results.compare().select("dataset", "honest")
    assert honest.rows() == [("lagging", True), ("peeking", False)]

    ratios = [f"{ratio:.3f}" for ratio in results.compare()["ratio"]]
    of_the_past, of_the_future = results.leaderboard("markdown").split(GROUP_HEADINGS[False])
    assert [ratio in of_the_past for ratio in ratios] == [True, False]
    assert [ratio in of_the_future for ratio in ratios] == [False, True]
    assert results.figures()["leaderboard"].to_dict()

    manifest = json.loads((tmp_path / "manifest.json").read_text())
    for entry in manifest["datasets"]:
        del entry["honest"]  # Releases that did not ask the generator wrote no such entry.
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert Results(tmp_path).compare()["honest"].to_list() == [False, False]


@pytest.mark.parametrize(
    ("dataset", "batches", "is_announced"),
    [
        ({"name": "line"}, 3, True),
        ({"name": "line", "count": 1000}, 1, False),
        ({"name": "line", "size": 2500}, 1, False),
        ({"name": "line", "size": 2500, "batch_size": 500}, 5, False),
        ({"name": "line", "batch_size": 1000}, 3, False),
        ({"name": "line", "data": np.arange(1001)}, 2, True),
    ],
)
def test_a_cut_that_nobody_chose_is_announced(tmp_path, capsys, dataset, batches, is_announced):
    spec = {"plugins": [Line], "datasets": dataset | {"facility_cost": 9}}
    assert len(prepare(spec, tmp_path).plan.solves) == batches
    assert ("line is cut into batches of 1,000" in capsys.readouterr().err) == is_announced


@pytest.mark.parametrize(
    ("top", "own", "expected"),
    [
        ({}, {}, {"lagging": {"own"}, "line": {"alpha"}}),
        ({"predictors": "ring"}, {}, {"lagging": {"own", "ring"}, "line": {"ring"}}),
        ({}, {"predictors": ["alpha"]}, {"lagging": {"alpha"}, "line": {"alpha"}}),
    ],
)
def test_own_is_the_default_of_a_generator_with_predictions(tmp_path, top, own, expected):
    datasets = [{"name": "lagging"} | own, {"name": "line", "count": 9}]
    grid = prepare({"plugins": [Lagging, Line], "datasets": datasets} | top, tmp_path).plan.grid
    assert expected == {
        scenario.labels["dataset"]: {
            grid.predictors[index].labels["predictor"] for index in scenario.predictors
        }
        for scenario in grid.scenarios
    }


def test_the_limit_on_cells_counts_the_default_that_applies(tmp_path):
    spec = {"plugins": [Lagging, Line], "algorithms": "predofl", "seeds": 200_000}
    assert prepare(spec | {"datasets": "lagging"}, tmp_path).plan.grid.cell_count == 200_000
    with pytest.raises(InputError, match="the grid has 2,200,000 cells"):
        prepare(spec | {"datasets": {"name": "line", "count": 9}}, tmp_path)


def test_a_generators_batch_size_is_checked(tmp_path):
    with pytest.raises(InputError, match="gave the batch_size -1; give a whole number"):
        prepare({"plugins": [Line], "datasets": {"name": "line", "size": -1}}, tmp_path)
