"""Data sets are loaded once for many plans, and are described truly in the manifest."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from orchestrator import InputError
from orchestrator.plan import loaded_dataset
from orchestrator.plan.check_datasets import check_optimum_is_positive
from orchestrator.plan.load_datasets import load_datasets
from orchestrator.plan.planner import make_plan
from orchestrator.plan.select_variants import select_variants
from orchestrator.spec.load import load_spec
from orchestrator.work.dataset import ArrivalOrder


def load(spec):
    file = load_spec(spec)
    return load_datasets(file, select_variants(file), Path("nowhere"), offline=True, strict=False)


def plan(file, loaded_before):
    selection = select_variants(file)
    datasets, left_out = load_datasets(file, selection, Path("nowhere"), True, False, loaded_before)
    return make_plan(file.spec, selection, datasets, "highs", {}).grid, datasets, left_out


class Cloud:
    name = "cloud"
    is_random = True

    def generate(self, rng):
        print("generated")
        return rng.random((9, 2))


def test_a_later_plan_follows_its_own_spec_and_loads_only_what_is_missing(
    tmp_path, capsys, monkeypatch
):
    path = tmp_path / "points.csv"
    path.write_text("x,y\n0,0\n1,2\n5,3\n")
    mine = {"name": "mine", "path": path, "order": "shuffled"}
    first = {"seeds": 2, "plugins": [Cloud], "datasets": [mine, "cloud", "census"]}
    later = first | {"seeds": [1, 4], "algorithms": "follow", "predictors": ["ring", "gaussian"]}
    later["datasets"] = [mine | {"seeds": [7], "predictors": ["ring"]}, "cloud", "census"]
    expected_grid, _, _ = plan(load_spec(later), None)

    loaded_before = {}
    _, first_datasets, _ = plan(load_spec(first), loaded_before)
    path.unlink()
    monkeypatch.setattr(loaded_dataset, "half_diameter", None)
    capsys.readouterr()
    grid, datasets, left_out = plan(load_spec(later), loaded_before)
    assert grid == expected_grid and left_out == ["census"]
    printed = capsys.readouterr()
    assert printed.out == "generated\n"
    assert "points.csv" not in printed.err and "census" not in printed.err
    assert datasets[0] is first_datasets[0] and datasets[1] is first_datasets[2]


def test_the_manifest_has_the_start_of_each_batchs_window():
    times = [datetime(2024, 1, day, hour) for day, hour in [(4, 9), (1, 5), (1, 7), (2, 3), (4, 1)]]
    frame = pl.DataFrame({"x": [1.0, 2, 3, 4, 5], "when": times})

    def starts(**settings):
        (loaded,), _ = load(
            {"datasets": {"name": "a", "data": frame, "sort_by": "when"} | settings}
        )
        return loaded.describe()["batch_starts"]

    days = [f"2024-01-0{day}T00:00:00" for day in (1, 2, 4)]
    assert starts(batch_by="1d", history=1) == days
    assert starts(batch_by="1d", history=0.2) == [days[0], *days]
    assert starts(batch_size=2) is None


def test_existing_facilities_are_counted_and_serve_for_free():
    points = np.array([[0.0, 0], [1, 1], [2, 2]])
    sites = {"sites": points, "site_cost": [1, 1, 0]}
    (loaded,), _ = load({"datasets": {"name": "a", "data": points} | sites})

    def with_existing(existing):
        instance = replace(loaded.data.instance, existing=existing)
        return replace(loaded, data=replace(loaded.data, instance=instance))

    assert [each.describe()["existing"] for each in (loaded, with_existing(points))] == [0, 3]
    assert with_existing(points[:1]).is_served_for_free.tolist() == [True, False, True]
    with pytest.raises(InputError, match="existing facilities and free sites serve every demand"):
        check_optimum_is_positive(with_existing(points[:2]), ArrivalOrder())


def test_the_manifest_does_not_spell_out_an_array_of_predictions():
    spec = load_spec({"datasets": {"name": "a", "data": [1, 2], "predictions": [0]}}).spec
    assert spec.resolved()["datasets"][0]["predictions"] == [0]
    dataset = spec.datasets[0].model_copy(update={"predictions": np.ones((2, 1))})
    entry = spec.model_copy(update={"datasets": [dataset]}).resolved()["datasets"][0]
    assert entry["predictions"] == "a ndarray from Python"
