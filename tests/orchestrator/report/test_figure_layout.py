"""Figures stay readable: their axes, colours, headings and sizes."""

from xml.etree import ElementTree

import polars as pl
import pytest

from orchestrator.report.output.render_chart import render
from orchestrator.report.text.names_and_numbers import ALGORITHM_NAMES
from tests.orchestrator.report.figure_parts import FEW, charts, figure, notes, plotted, spec, texts


def test_no_axis_is_merged(sweep):
    scenarios = [
        {"facility_cost": cost, "order": order}
        for cost in (1.00001, 1.00002)
        for order in ("given", "shuffled")
    ]
    algorithms = [
        {"algorithm": "min", "sides": "predofl, paired"},
        {"algorithm": "min", "sides": "predofl, meyerson"},
        {"algorithm": "mine", "x": 1, "series": "a"},
        {"algorithm": "mine", "x": 2, "series": "a"},
    ]
    predictors = [
        {"predictor": "guess", "alpha": alpha, "panel": wide}
        for alpha in (0.0, 1.0)
        for wide in (True, False)
    ]
    reader = sweep(scenarios, algorithms, predictors, baselines=[])
    drawn, cells = charts(reader), len(reader.table("summary"))
    assert set(drawn) == {"leaderboard", "algorithms", "comparison", "facility-cost", "parameter"}
    curves = plotted(drawn["algorithms"])
    assert curves.n_unique(["panel", "series", "x"]) == len(curves) == cells
    assert "mine (series = 'a', x = 2), guess predictor (panel = True)" in curves["series"]
    assert plotted(drawn["comparison"]).n_unique(["panel", "line", "order"]) == cells
    for name in ("facility-cost", "parameter"):
        assert not plotted(drawn[name]).select("panel", "series", "x").is_duplicated().any()
    scale = spec(drawn["algorithms"])["spec"]["layer"][2]["encoding"]["shape"]["scale"]
    assert len(set(scale["range"])) == 8


def test_an_algorithm_keeps_its_colour(sweep):
    algorithms = [{"algorithm": "predofl"}, {"algorithm": "a"}, {"algorithm": "z", "k": 1.0}]
    drawn = charts(sweep(algorithms=[*algorithms, {"algorithm": "z", "k": 2.0}], predictors=FEW))

    def colour(name, series):
        scale = spec(drawn[name])["spec"]["layer"][1]["encoding"]["color"]["scale"]
        return dict(zip(scale["domain"], scale["range"], strict=True))[series]

    lines = plotted(drawn["comparison"]).filter(pl.col("line").str.starts_with("PredOFL"))
    opened = plotted(drawn["map"]).filter(role="Opened facility")
    assert {colour("fig3", "PredOFL")} == set(lines["colour"]) == set(opened["colour"])
    assert (
        colour("parameter", "z") == colour("algorithms", "z (k = 1)") != colour("algorithms", "a")
    )


def test_a_huge_grid_is_cut_down_and_says_so(sweep):
    scenarios = [{"dataset": f"set {i:02}"} for i in range(30)]
    predictors = [
        {"predictor": "gaussian", "alpha": i / 49, "std": j / 10}
        for i in range(50)
        for j in range(12)
    ]
    reader = sweep(scenarios, [{"algorithm": "predofl"}], predictors, seeds=1)
    assert len(reader.table("summary")) > 18_000
    drawn = charts(reader)
    for said in ("24 of 30 panels", "of 13 series", "of its points"):
        assert said in notes(drawn["fig4a"])
    assert plotted(drawn["fig4a"])["x"].max() == 1
    assert all(len(plotted(chart)) <= 5_000 for chart in drawn.values())


def test_an_outlier_is_written_out_instead_of_stretching_the_comparison(sweep):
    ratio = pl.when(pl.col("algorithm") == "follow").then(40.0).otherwise(1.5)
    baselines = [{"algorithm": name} for name in ("meyerson", "fotakis", "follow")]
    shown = texts(figure(sweep(algorithms=[], baselines=baselines, ratio=ratio), "comparison"))
    assert "40.0 →" in shown
    assert "20" not in shown


def test_users_text_is_drawn_as_it_is(sweep):
    name, column = "</script><b>'\"\\", 'a.b["c"]\\'
    reader = sweep(
        [{"dataset": name}, {"dataset": "bell\a"}],
        [
            {"algorithm": "predofl"},
            {"algorithm": "constructor"},
            {"algorithm": "m", "mode": "'&\\"},
        ],
        FEW,
        about={"columns": [column, "datum.x"]},
    )
    drawn = charts(reader)
    assert {name, "constructor, alpha (α = 0)"} <= set(texts(drawn["leaderboard"]))
    assert {name, "bell\\x07", "constructor", 'm (mode = "\'&\\\\")'} <= set(
        texts(drawn["algorithms"])
    )
    assert name in texts(drawn["comparison"])
    assert {column, "datum.x"} <= set(texts(drawn["map"]))


def test_every_algorithm_is_kept_before_any_second_variant(sweep):
    variants = [{"algorithm": "scaled-meyerson", "q": q / 10} for q in range(1, 15)]
    baselines = [{"algorithm": "meyerson"}, *variants]
    chart = figure(sweep(predictors=FEW, baselines=baselines), "algorithms")
    assert {"PredOFL", "MIN(PredOFL, Paired)", "Meyerson"} < set(plotted(chart)["series"])
    assert "Only 10 of 17 series" in notes(chart)


def test_every_listed_algorithm_and_an_unlisted_one_have_a_colour_and_a_marker_of_their_own(sweep):
    algorithms = [{"algorithm": name} for name in [*ALGORITHM_NAMES, "mine"]]
    chart = figure(sweep(algorithms=algorithms, predictors=FEW, baselines=[]), "algorithms")
    encoding = spec(chart)["spec"]["layer"][2]["encoding"]
    for channel in ("color", "shape"):
        assert len(set(encoding[channel]["scale"]["range"])) == len(algorithms)
    assert encoding["color"]["scale"]["domain"][-1] == "mine"


def test_one_predictor_is_named_once_and_each_panel_has_its_baseline(sweep):
    scenarios = [{"dataset": "a"}, {"dataset": "b", "order": "shuffled"}]
    chart = figure(sweep(scenarios, predictors=[{"predictor": "previous"}]), "comparison")
    assert "the previous predictor, and are not used by Meyerson." in notes(chart)
    assert plotted(chart).filter("baseline")["order"].to_list() == ["given", "shuffled"]


def test_panels_line_up_whatever_the_length_of_their_headings(sweep):
    scenarios = [
        {"dataset": name} for name in [*"abcd", "e is so long that it needs a second line", "f"]
    ]
    svg = render(figure(sweep(scenarios, [], []), "comparison"), "svg").decode()
    cells = ElementTree.fromstring(svg).find(".//*[@class='mark-group role-scope cell']")
    tops = [float(cell.get("transform").split(",")[1][:-1]) for cell in cells]
    assert tops == pytest.approx([tops[0]] * 3 + [tops[3]] * 3, abs=1.5)


def test_a_narrow_panel_beside_a_wide_one_has_ticks_of_its_own(sweep):
    ratio = 1.1 + pl.col("alpha").fill_null(0) * pl.when(dataset="a").then(20).otherwise(0.3)
    shown = texts(figure(sweep([{"dataset": "a"}, {"dataset": "b"}], ratio=ratio, seeds=1), "fig3"))
    assert {"1.2", "1.3", "10"} <= set(shown)
