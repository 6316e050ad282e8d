"""Each figure plots the right numbers, and says what they are."""

from io import BytesIO

import polars as pl
import pytest

from algorithms.bounds import corollary_2
from algorithms.instances.generators.lower_bound_tree import build_tree
from orchestrator.report.output.render_chart import render
from orchestrator.store.reader import ResultsReader
from tests.orchestrator.report.figure_parts import (
    FEW,
    OWN,
    TREES,
    charts,
    figure,
    notes,
    plotted,
    texts,
)


def test_a_sweep_gets_the_figures_that_its_axes_allow_and_they_are_valid(sweep):
    drawn = charts(sweep())
    assert set(drawn) == {
        *("fig1", "fig3", "fig4a", "fig4b", "algorithms", "comparison", "error-bound", "map"),
        "leaderboard",
    }
    on_trees = charts(sweep(TREES, predictors=OWN))
    assert set(on_trees) == {
        "leaderboard",
        "fig2",
        "error-bound",
        "lower-bound-n",
        "lower-bound-beta",
    }
    for chart in (drawn | on_trees).values():
        chart.to_dict(validate=True)
    assert charts(sweep(edit=lambda runs: runs.clear())) == {}


@pytest.mark.parametrize(("name", "predictor"), [("fig3", "alpha"), ("fig4b", "reflect")])
def test_the_papers_figures_plot_the_summary(sweep, name, predictor):
    ratio = 1 + pl.col("alpha").fill_null(2) * pl.col("predictor").str.len_chars().fill_null(1) / 9
    ratio += pl.col("protocol") == "stream"
    reader = sweep([{"protocol": "batch"}, {"protocol": "stream"}], ratio=ratio)
    rows = plotted(figure(reader, name)).filter(pl.col("panel").str.contains("stream protocol"))
    summary = reader.table("summary").filter(protocol="stream")
    ours = summary.filter(algorithm="predofl", predictor=predictor).sort("alpha")
    expected = ours.select("alpha", "ratio", "ratio_low", "ratio_high").rows()
    assert rows.filter(series="PredOFL").select("x", "y", "low", "high").rows() == expected
    level = summary.filter(algorithm="meyerson")["ratio"].item()
    assert rows.filter(series="Meyerson").select("x", "y").rows() == [(0, level), (1, level)]


def test_one_seed_and_one_alpha_without_meyerson(sweep):
    chart = figure(sweep(predictors=FEW[1:2], baselines=[], seeds=1), "fig3")
    assert plotted(chart).select("x", "low").rows() == [(0.5, None)]
    assert "One seed" in notes(chart)
    assert "Meyerson" not in (shown := texts(chart))
    assert any(text.startswith("1.35") for text in shown)
    assert b"NaN" not in render(chart, "svg")


def test_every_figure_says_what_is_missing_or_in_doubt(sweep):
    reader = sweep(edit=lambda runs: runs.slice(1), about={"caveat": "a sample"})
    for chart in charts(reader).values():
        assert reader.partial in notes(chart)
        assert "towns: a sample." in notes(chart)


def test_the_bounds_are_each_runs_own_against_the_reference(sweep):
    def vary(runs):
        return runs.with_columns(eta_inf=pl.col("eta_inf") * 30 ** pl.col("seed"))

    rows = plotted(figure(sweep(predictors=FEW[1:2], seeds=2, edit=vary), "error-bound"))
    heights = dict(rows.select("series", "y").rows())
    second = (corollary_2(100, 30, 1, 102, 40) + corollary_2(100, 30, 30, 102, 40)) / 2
    assert heights["Bound of Corollary 2"] == pytest.approx(second)
    assert heights["Bound of Theorem 3"] == pytest.approx(3 * 100 * 15.5 / 102 + 2)
    assert heights["PredOFL, alpha predictor"] == pytest.approx(1.35 / 1.02, abs=1e-3)
    assert rows["x"].to_list() == pytest.approx([30 / 102] * 3)


def test_lower_bound_figures_have_a_point_for_each_instance(sweep):
    ratio = pl.col("n").log10() + pl.col("tree_beta")
    reader = sweep(TREES, predictors=OWN, ratio=ratio, about={"batches": 1})
    rows = plotted(figure(reader, "lower-bound-n")).filter(series="PredOFL")
    assert rows["x"].to_list() == [1_000, 10_000] * 2
    assert rows["y"].to_list() == pytest.approx([3.5, 4.5, 4, 5], abs=1e-3)
    counts = plotted(figure(reader, "fig2")).filter(kind="count")["text"].to_list()
    assert counts == [f"{count:,} demands" for count in build_tree(10_000, 0.1, 0.5).arrivals]


def test_close_requests_lie_in_the_shaded_ball_and_far_ones_outside(sweep):
    rows = plotted(figure(sweep(), "fig1"))
    shaded = rows.filter(kind="shade").select("panel", radius=pl.col("area").sqrt() / 2)
    requests = rows.filter(pl.col("kind").str.ends_with("request")).join(shaded, on="panel")
    is_inside = (pl.col("x") ** 2 + pl.col("y") ** 2).sqrt() < pl.col("radius")
    found = requests.select("kind", is_inside).rows()
    assert sorted(found) == [("Close request", True)] * 2 + [("Far request", False)] * 2


def test_the_leaderboard_draws_each_scenario_and_their_mean(sweep):
    ratio = 1 + pl.col("algorithm").str.len_chars() / 10 + (pl.col("dataset") == "b")
    baselines = [{"algorithm": name} for name in ("meyerson", "paced")]
    reader = sweep([{"dataset": "a"}, {"dataset": "b"}], [], [], baselines, ratio=ratio)
    rows = plotted(figure(reader, "leaderboard")).filter(pl.col("y") > 0).sort("y", "x")
    lines = rows.drop_nulls("text").group_by(pl.col("y").floor(), maintain_order=True).agg("text")
    assert lines["text"].to_list() == [
        ["Paced", "exact", "2.00", "1.50", "2.50"],
        ["Meyerson", "2.30", "1.80", "2.80"],
    ]
    assert rows.filter(kind="best")["text"].to_list() == ["1.50", "2.50"]
    bars = rows.filter(kind="bar")
    short, long = bars["x2"] - bars["x"]
    assert long / short == pytest.approx(1.3, abs=1e-3)


def test_sizes_that_differ_with_beta_are_matched_and_named(sweep):
    sizes = {0.25: [1_280, 34_560], 0.5: [720, 4_320, 81_920]}
    trees = [TREES[0] | {"tree_beta": beta, "n": n} for beta in sizes for n in sizes[beta]]
    reader = sweep(trees, predictors=OWN, ratio=pl.col("n").log10())
    rows = plotted(chart := figure(reader, "lower-bound-beta")).filter(series="PredOFL")
    assert 10 ** rows["y"].to_numpy() == pytest.approx([1_280, 720, 34_560, 81_920], rel=1e-3)
    assert "n = 1,280; 720" in rows["panel"][0] and "due to n" in notes(chart)


def test_a_generators_parameter_is_an_axis_of_the_scenario(sweep):
    stars = [{"dataset": "star", "leaves": k, "n": k} for k in (10, 100)]
    about, owners = {"generated": True}, {"leaves": "dataset"}
    drawn = charts(sweep(stars, predictors=FEW, about=about, parameters=owners))
    assert plotted(drawn["fig3"])["panel"][0].endswith(
        "star (generated)\nleaves = 10, batch protocol"
    )
    curve = plotted(drawn["parameter"]).filter(series="Meyerson")
    assert curve["x"].to_list() == [10, 100] and curve["panel"].n_unique() == 1


def test_algorithms_without_predictions_are_level_across_a_predictors_parameter(sweep):
    rings = [{"predictor": "ring", "radius": radius} for radius in (0.1, 1.0, 3.0)]
    baselines = [{"algorithm": "meyerson"}, {"algorithm": "paced"}]
    rows = plotted(figure(sweep(predictors=rings, baselines=baselines), "parameter"))
    assert rows.filter(series="Paced")["x"].to_list() == [0.1, 3.0]


def test_maps_show_sites_and_name_the_data_sets_that_get_none(sweep):
    reader = sweep([{"dataset": f"set {i}"} for i in range(10)], predictors=FEW)
    maps = reader.table("maps").with_columns(pl.col("role").replace({"center": "site"}))
    names = reader.table("summary").select("dataset").unique()
    maps.drop("dataset").join(names, how="cross").write_parquet(buffer := BytesIO())
    reader.folder.write("maps.parquet", buffer.getvalue())
    chart = figure(ResultsReader(reader.folder), "map-8")
    assert "set 8 and set 9 did not" in notes(chart) and "Site" in plotted(chart)["role"]


def test_what_assumes_uniform_costs_leaves_other_instances_out_and_says_why(sweep):
    scenarios = [{"dataset": "rents"}, {"dataset": "towns"}]
    reader = sweep(scenarios, predictors=FEW, about=lambda name: {"uniform": name == "towns"})
    chart = figure(reader, "error-bound")
    assert not plotted(chart)["panel"].str.contains("rents").any()
    assert "rents is left out of this figure: the paper's theorems assume" in notes(chart)
    assert figure(reader, "fig1") is None  # Only rents has phases.


def test_a_caption_says_what_the_ratio_divides_by(sweep):
    def caption(scenarios=({},), predictors=FEW, name="fig3", **more):
        return notes(figure(sweep(scenarios, predictors=predictors, **more), name))

    assert "facilities at demand points. Online algorithms may open anywhere" in caption()
    assert "at the instance's sites. Means" in caption(about={"sites": 7})
    assert "exact optimum" in caption(TREES, OWN, "lower-bound-n")
    # Batch 0 is history.
    optima = {"dataset": "towns", "seed": None, "batch": [0, 1, 2], "lower_bound": [9.0, 10, 30]}
    optima = pl.DataFrame(optima | {"anywhere_cost": [1.0, 10, 26]})
    assert "as little as 0.90 of the bound (towns)" in caption(optima=optima, about={"batches": 2})
