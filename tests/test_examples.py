import sys

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import predofl
from orchestrator.api.check_plugin import faults, limits
from orchestrator.spec.load_plugins import load_plugin
from tests.orchestrator.commands import ROOT, Project
from tests.orchestrator.in_process import sweep_here
from tests.orchestrator.study.generated_specs import SPACES, world_of

EXAMPLES = ROOT / "examples"


def test_the_spec_runs_with_its_plugins(tmp_path):
    project = Project(tmp_path)
    assert "cautious" in project.run("sweep", EXAMPLES / "deliveries.toml", "--out", "out").stdout
    summary = project.table("summary")
    assert set(summary["trust"]) == {None, 0.25, 1.0} and len(summary) == 1 + 4 * 8
    slightly, badly = summary.filter(algorithm="predofl", predictor="sometimes")["eta_1"]
    assert 0 < slightly < badly
    assert (tmp_path / "out/figures/map.png").exists()


def test_the_depots_are_sited_with_rents_and_volumes(tmp_path):
    runs = sweep_here(EXAMPLES / "depots/spec.toml", tmp_path).runs
    orders = pl.read_csv(EXAMPLES / "depots/orders.csv").filter(pl.col("ordered") >= "2025-03-04")
    assert set(runs["total_weight"]) == {orders["pallets"].sum()} and runs["ratio"].min() >= 1
    rents = pl.read_csv(EXAMPLES / "depots/plots.csv")["rent"]
    assert (runs["opening_cost"] / runs["facilities"]).is_between(rents.min(), rents.max()).all()


@pytest.mark.parametrize("plugin", ["cautious.py", "sometimes.py"])
def test_the_plugins_pass_the_check(tmp_path, plugin):
    assert "valid and deterministic" in Project(tmp_path).run("check", EXAMPLES / plugin).stdout


def test_the_script_sweeps_queries_and_plots(tmp_path):
    assert (
        "predofl"
        in Project(tmp_path).run(EXAMPLES / "sweep_and_plot.py", program=sys.executable).stdout
    )
    assert "meyerson" in (tmp_path / "blobs/ratio.svg").read_text()


def study_with_examples(dataset, **changes):
    plugins = [EXAMPLES / "fotakis.py", EXAMPLES / "lazy.py"]
    spec = {"plugins": plugins, "datasets": [dataset]} | changes
    return predofl.Study(spec, offline=True, solver="highs")


def test_two_real_ideas_are_short_plugins_that_pass_the_check():
    for file in (EXAMPLES / "fotakis.py", EXAMPLES / "lazy.py"):
        assert len(file.read_text().splitlines()) < 25
        [component] = load_plugin(file)
        assert [*faults(component), *limits(component)] == []


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("seed", range(4))
def test_fotakis_as_a_plugin_equals_the_built_in(space, seed):
    study = study_with_examples(
        world_of(space, seed, count=60).dataset | {"order": "given"}, protocols="stream"
    )
    plugin, built_in = study.trace("plain-fotakis"), study.trace("fotakis")
    assert_frame_equal(plugin.facilities, built_in.facilities)
    assert_frame_equal(plugin.requests, built_in.requests, abs_tol=1e-8)


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("seed", range(4))
def test_lazy_opens_the_historys_solution_as_the_demands_come_to_want_it(space, seed):
    """When the history comes again, the rule pays about the optimum."""
    world = world_of(space, seed)
    dataset = world.dataset | {"order": "given", "batch_size": 36}
    solution = predofl.solve(
        **{k: v for k, v in dataset.items() if k not in ("name", "batch_size", "history", "order")},
        solver="highs",
    )
    twice = dict(dataset)
    if space == "costs":
        twice["data"] = np.hstack([dataset["data"]] * 2)
    elif "demands" in dataset:
        twice["demands"] = dataset["demands"] * 2
    else:
        twice["data"] = pl.concat([dataset["data"]] * 2)
    if "weight" in dataset:
        twice["weight"] = np.tile(dataset["weight"], 2)
    trace = study_with_examples(twice).trace("lazy")
    opened = trace.facilities.filter(pl.col("time") >= 0)
    assert solution.lower_bound * (1 - 1e-9) <= trace.requests["cost"].sum()
    assert trace.requests["cost"].sum() <= 1.01 * solution.upper_bound
    assert trace.requests["facility"].gather(opened["time"]).equals(opened["facility"])
