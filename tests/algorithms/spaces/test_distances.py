import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms.spaces.catalog import METRICS
from algorithms.spaces.points.distances import distance_matrix, nearest, row_distances
from tests.algorithms import textbook
from tests.algorithms.samples import CASES, points_of


def assert_textbook_distances(points, others, name):
    metric, expected = METRICS[name], textbook.distances(points, others, name)
    close = {"rtol": 1e-12, "atol": 1e-8 if name == "haversine" else 0}
    points, others = metric.embed(points), metric.embed(others)
    assert_allclose(distance_matrix(points, others, metric.sum_kind), expected, **close)
    which, distances = nearest(points, others, metric.sum_kind)
    assert_allclose(distances, expected.min(axis=1), **close)
    assert_allclose(expected[np.arange(len(points)), which], distances, **close)
    rows = row_distances(points[: len(others)], others[: len(points)], metric.sum_kind)
    assert_allclose(rows, expected.diagonal(), **close)


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_distances_equal_the_textbook_formulas(metric, shape):
    for count in (1, 31, 32, 33, 100):
        assert_textbook_distances(points_of(shape, 40), points_of(shape, count, seed=1), metric)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("dimensions", [1, 3, 4, 7, 68, 300])
def test_distances_count_every_dimension(metric, dimensions):
    points = points_of("uniform", 110, dimensions=dimensions)
    assert_textbook_distances(points[:40], points[40:], metric)


def test_the_first_of_equally_near_points_is_the_nearest():
    points, others = points_of("grid", 50), points_of("grid", 200, seed=1)
    which, _ = nearest(points, others, METRICS["manhattan"].sum_kind)
    assert_array_equal(which, textbook.distances(points, others, "manhattan").argmin(axis=1))


def test_haversine_holds_across_the_date_line_and_near_the_poles():
    points = np.array([[10, 179.9], [10, -179.9], [89.99, 0], [89.99, 170], [-89.9, 5], [0, 20]])
    assert_textbook_distances(points, points[::-1].copy(), "haversine")


def haversine(one, other):
    sphere = METRICS["haversine"]
    ends = (sphere.embed(np.array([end], float)) for end in (one, other))
    return row_distances(*ends, sphere.sum_kind).item()


@pytest.mark.parametrize(
    ("other", "turns"), [((90, 0), 1 / 4), ((0, 180), 1 / 2), ((0, -1), 1 / 360)]
)
def test_haversine_measures_known_arcs_in_kilometres(other, turns):
    assert haversine((0, 0), other) == pytest.approx(40_030.229 * turns)


@pytest.mark.parametrize(
    ("one", "other"),
    [((90, 0), (90, 77)), ((-90, 10), (-90, -120)), ((12, 180), (12, -180)), ((5, 350), (5, -10))],
)
def test_two_names_of_one_place_are_no_distance_apart(one, other):
    assert haversine(one, other) == 0
