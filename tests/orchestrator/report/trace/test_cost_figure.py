import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from orchestrator.report.chart_parts.journal_size import POINTS_PER_PIXEL, fit_to_page
from orchestrator.report.chart_parts.palette import ALGORITHM_MARKERS
from orchestrator.report.output.render_chart import to_json
from orchestrator.report.trace.cost_figure import CURVE_LEVELS, draw_costs
from orchestrator.report.trace.trace_series import trace_lines
from tests.orchestrator.report.trace.made_up_views import make_view

COLUMNS = {"Total": "cost", "Opening": "opening_cost", "Assignment": "assignment_cost"}


def drawn(view, rivals=()):
    spec = json.loads(to_json(draw_costs(view, rivals)))
    [rows] = spec["datasets"].values()
    return spec, pl.DataFrame(rows, infer_schema_length=None)


def curve(rows, series, panel):
    """Return the height of a drawn staircase after each number of requests."""
    rows = rows.filter(pl.col("panel").str.ends_with(panel), series=series)
    served = rows["served"].to_numpy()
    stairs = np.searchsorted(served, np.arange(served[-1] + 1), side="right") - 1
    return rows["cost"].to_numpy()[stairs]


def sums(costs):
    return np.array([0, *costs.cum_sum()])


def test_the_curves_add_up_each_traces_costs_over_its_batches():
    view = make_view((30, 10, 20))
    rival = make_view((30, 10, 20), chance=0.5, algorithm="meyerson", contender="meyerson")
    _, rows = drawn(view, [rival])
    for trace in (view, rival):
        for panel, column in COLUMNS.items():
            expected = sums(trace.requests[column])
            heights = curve(rows, trace.contender, panel)
            assert heights == pytest.approx(expected, abs=expected[-1] / CURVE_LEVELS)
            assert heights[-1] == pytest.approx(expected[-1])
    offline = sums(view.requests["offline_cost"])
    assert curve(rows, "Offline solution", "Total") == pytest.approx(offline)
    assert curve(rows, "Lower bound on the optimum", "Total") == pytest.approx(0.9 * offline[-1])
    assert set(rows.filter(kind="boundary")["served"]) == {30, 40}


def test_a_million_requests_make_a_small_figure_that_keeps_every_step():
    view = make_view((1_000_000,), names=None, chance=0.0001)
    spec, rows = drawn(view)
    assert len(json.dumps(spec)) < 300_000
    opening = view.requests["opening_cost"].cum_sum()
    assert np.array_equal(curve(rows, view.contender, "Opening")[1:], opening)
    total = view.requests["cost"].cum_sum().to_numpy()
    errors = total - curve(rows, view.contender, "Total")[1:]
    assert abs(errors).max() <= total[-1] / CURVE_LEVELS


def test_many_batches_are_counted_and_not_marked():
    spec, rows = drawn(make_view((3,) * 30))
    assert "boundary" not in rows["kind"]
    assert "30 batches" in " ".join(spec["usermeta"]["notes"])


def test_traces_of_one_algorithm_share_its_colour_and_nothing_else():
    lines = trace_lines([make_view(seed=seed) for seed in (0, 1, 1, 1, 2, 3, 4)])
    assert {line.colour for line in lines} == {ALGORITHM_MARKERS["predofl"].colour}
    assert len({line.label for line in lines}) == len({str(line.dash) for line in lines}) == 7
    assert lines[2].label == "predofl, previous, seed 1 (2)"


def test_the_caption_has_the_caveats_and_says_whose_optimum_is_drawn():
    view = make_view(caveats=("A sample.",))
    same_order = make_view(seed=1, caveats=("A sample.",))
    other_order = make_view(seed=2)
    other_order = replace(
        other_order, requests=other_order.requests.with_columns(pl.col("offline_cost").reverse())
    )
    notes = drawn(view, [same_order, other_order])[0]["usermeta"]["notes"]
    assert notes.count("A sample.") == 1
    assert notes[-2].endswith("order differ for predofl, previous, seed 2.")


def test_the_figure_fits_a_journals_page_and_names_stay_text():
    name = "</text>'+\"\x07"
    spec, _ = drawn(make_view((1,), existing=1, chance=0, algorithm=name, contender=name))
    drawing = fit_to_page(spec, width_points=400, height_points=600)
    assert drawing.width * POINTS_PER_PIXEL <= 400
    assert "&lt;/text&gt;'+\"\\x07</text>" in drawing.svg
