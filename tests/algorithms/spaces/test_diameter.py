import tracemalloc

import numpy as np
import pytest

from algorithms.spaces.catalog import METRICS
from algorithms.spaces.points import diameter as module
from algorithms.spaces.points import diameter_filter, nearby_order
from tests.algorithms import textbook
from tests.algorithms.samples import CASES, points_of


def diameter(points, name):
    return module.diameter(METRICS[name].embed(points), METRICS[name].sum_kind)


def assert_brute_force(points, metric):
    expected = textbook.distances(points, points, metric).max()
    assert diameter(points, metric) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.fixture(params=["whole", "in groups", "filtered"])
def way(request, monkeypatch):
    if request.param != "whole":
        monkeypatch.setattr(module, "MIN_GROUP_SIZE", 32)
        monkeypatch.setattr(nearby_order, "POINTS_PER_CHUNK", 100)
    if request.param == "filtered":
        monkeypatch.setattr(module, "MAX_UNFILTERED_POINTS", 1)
        monkeypatch.setattr(module, "FILTER_HUB_COUNTS", (3, 10))
        monkeypatch.setattr(diameter_filter, "POINTS_PER_CHUNK", 100)
        monkeypatch.setattr(diameter_filter, "SAMPLED_POINTS_PER_HUB", 2)


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_diameter_equals_brute_force(metric, shape, way):
    for count in (1, 2, 9, 530):
        assert_brute_force(points_of(shape, count, seed=count), metric)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("dimensions", [1, 3, 60])
@pytest.mark.parametrize("scale", [1e-100, 1, 1e150])
def test_diameter_holds_where_every_point_has_a_far_partner(metric, dimensions, scale, way):
    points = np.random.default_rng(0).normal(size=(400, dimensions))
    assert_brute_force(scale * points / np.linalg.norm(points, axis=1)[:, None], metric)


def test_a_large_set_is_never_copied_whole_and_its_progress_rises_to_one():
    points, shares = np.random.default_rng(0).geometric(0.5, (120_000, 30)) * 1.0, []
    points[[7, 99_999], 0] = -40, 60
    tracemalloc.start()
    found = METRICS["euclidean"].diameter(points, shares.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == np.linalg.norm(points[7] - points[99_999])
    assert peak < points.nbytes / 3
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == pytest.approx(1)


@pytest.mark.parametrize("name", ["covertype", "census"])
def test_half_diameters_of_the_public_sets_match_the_reference(name, public_points, reference):
    half = diameter(public_points(name), "euclidean") / 2
    assert half == pytest.approx(reference[name]["half_diameter"], rel=1e-12)
