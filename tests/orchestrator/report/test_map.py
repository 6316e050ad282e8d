import json

import numpy as np
import pytest

from orchestrator.report.chart_parts.maps import solution_map
from orchestrator.report.output.render_chart import render


def spec_of(demands, metric="euclidean"):
    demands = np.array(demands, float)
    chart = solution_map(demands, demands[:1], ("first", "second"), metric, "A map")
    if len(demands) < 100:
        chart.to_dict(validate=True)
        assert b"NaN" not in render(chart, "svg")
    return json.loads(render(chart, "json"))


def pixels_per_unit(spec):
    spans = (np.ptp(spec["encoding"][axis]["scale"]["domain"]) for axis in "xy")
    return np.array([spec["width"], spec["height"]]) / list(spans)


@pytest.mark.parametrize("demands", [[[0, 0], [10, 7]], [[1e9, 5], [1e9 + 1, 5]], [[0, 0], [0, 0]]])
def test_it_is_drawn_to_scale(demands):
    across, up = pixels_per_unit(spec_of(demands))
    assert across == pytest.approx(up, rel=0.01)


def test_longitude_runs_across_and_shrinks_with_latitude():
    spec = spec_of([[59, 10], [61, 14]], "haversine")
    [rows] = spec["datasets"].values()
    assert rows[-1] == {"role": "Center", "x": 10, "y": 59}
    assert spec["encoding"]["x"]["title"] == "second (degrees)"
    across, up = pixels_per_unit(spec)
    assert across / up == pytest.approx(0.5, rel=0.01)


def test_points_across_the_date_line_stay_together():
    spec = spec_of([[-17, 179], [-18, -179]], "haversine")
    assert np.ptp(spec["encoding"]["x"]["scale"]["domain"]) < 3


def test_many_demands_are_thinned_and_it_says_so():
    spec = spec_of(np.random.default_rng(0).random((200_000, 2)))
    assert spec["title"]["subtitle"] == ["A random 5,000 of the 200,000 demands are drawn."]
    assert [len(rows) for rows in spec["datasets"].values()] == [5_001]


@pytest.mark.parametrize("demands", [[[89, 0], [90, 100]], [[-90, -170], [90, 170]], [[-90, 5]]])
def test_latitudes_stop_at_the_poles(demands):
    low, high = spec_of(demands, "haversine")["encoding"]["y"]["scale"]["domain"]
    assert -90 <= low <= demands[0][0] and demands[-1][0] <= high <= 90


def test_tiny_ticks_have_exponents():
    points = np.array([[0, 0], [4e-9, 4e-9]])
    svg = render(solution_map(points, points, ("x", "y"), "euclidean", "A map"), "svg")
    assert svg.count(b">2e-9<") == 2 and b">0.0000" not in svg
