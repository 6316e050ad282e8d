import numpy as np
import polars as pl
import pytest
from scipy.spatial.distance import pdist

from orchestrator.report.trace import replay_page, replay_steps
from orchestrator.report.trace.replay_projection import choose_projection
from orchestrator.report.trace.replay_steps import ReplaySteps
from tests.orchestrator.report.trace.made_up_views import make_view


def test_principal_components_keep_the_distances_of_points_that_lie_in_a_plane():
    rng = np.random.default_rng(0)
    demands = 100 + rng.normal(size=(40, 2)) @ rng.normal(size=(2, 6))
    projection = choose_projection(make_view(names=tuple("abcdef"), demands=demands).coordinates)
    assert pdist(projection.place(demands, "demand")) == pytest.approx(pdist(demands))
    assert "hold 100% of" in projection.note


@pytest.mark.parametrize("longitudes", [(179, -179), (-1, 1), (-75, -73), (359, 1)])
def test_neighbours_on_the_globe_are_neighbours_on_the_map(longitudes):
    demands = np.column_stack([[59.0, 61.0], longitudes])
    projection = choose_projection(make_view((2,), demands=demands, is_on_globe=True).coordinates)
    west, east = projection.place(demands, "demand")
    assert east - west == pytest.approx([2, 2])
    assert projection.x_unit == pytest.approx(0.5)


@pytest.mark.parametrize(("chance", "keeps_every_opening"), [(0.02, True), (0.5, False)])
def test_a_long_trace_is_sampled_and_its_totals_stay_exact(
    monkeypatch, chance, keeps_every_opening
):
    monkeypatch.setattr(replay_steps, "MAX_STEPS", 100)
    view = make_view((700, 300), chance=chance, existing=2)
    steps = ReplaySteps(view, [])
    assert len(steps.requests) == 100
    assert "100 of the 1,000 requests" in steps.notes[0]
    assert {(3, 699), (4, 299)} <= set(steps.requests.select("batch", "time").rows())
    assert (len(steps.facilities) == len(view.facilities)) == keeps_every_opening
    assert len(steps.notes) == (1 if keeps_every_opening else 2)
    servers = set(steps.requests.select("batch", "facility").rows())
    assert servers <= set(steps.facilities.select("batch", "facility").rows())
    for batch, time, opened, opening, assignment in steps.totals[0].rows():
        so_far = view.requests.filter(pl.col("time") <= time, batch=batch)
        assert opened == (so_far["opening_cost"] > 0).sum()
        assert opening == so_far["opening_cost"].sum()
        assert assignment == pytest.approx(so_far["assignment_cost"].sum())


def test_the_page_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr(replay_steps, "MAX_BATCHES", 2)
    monkeypatch.setattr(replay_page, "MAX_CENTERS", 4)
    monkeypatch.setattr(replay_page, "MAX_EDGES", 5)
    html = replay_page.replay_html(make_view((5, 5, 5), edges=np.ones((9, 4))), [])
    for said in ("first 2 of the 3 batches", "4 of the 6 centers", "5 of the 9 edges"):
        assert said in html
