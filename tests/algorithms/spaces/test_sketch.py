"""Sketches may only screen: whatever the grid, the answers are those of brute force."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.online.facilities import open_all
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.points.assignment import TiledDemands
from algorithms.spaces.points.open_facilities import OpenPoints
from algorithms.spaces.points.sketch_grid import Grid
from tests.algorithms import textbook

NAMES = ["euclidean", "manhattan"]
UNEVEN = np.where(np.isin(np.arange(21), [5, 12, 20]), 1, 1e-4)


def hard_points(dimensions, scale, far):
    """Near ties far below a grid's step, opposite corners, and points far off the grid."""
    rng = np.random.default_rng(dimensions)
    demands = rng.integers(0, 2, (100, dimensions)) + rng.normal(0, 1e-6, (100, dimensions))
    demands[:2] = [[0], [1]]
    near = demands[rng.integers(100, size=50)] + rng.normal(0, 1e-5, (50, dimensions))
    corners = np.array([[-1.0], [2.0]]) * np.ones(dimensions)
    sites = np.concatenate([rng.normal(0, far, (40, dimensions)), corners, near])
    return scale * demands, scale * sites


CASES = pytest.mark.parametrize(
    ("dimensions", "scale", "far"),
    [
        (1, 1, 3),
        (2, 1e-100, 1e200),
        (7, 1e100, 1e40),
        (8, 1, 1e3),
        (9, 1e-9, 1),
        (700, 1, 2),
        (21, UNEVEN, 2),
    ],
)


@CASES
@pytest.mark.parametrize("name", NAMES)
def test_assignments_are_exact(name, dimensions, scale, far):
    demands, sites = hard_points(dimensions, scale, far)
    times, distances = np.arange(len(sites)), textbook.distances(demands, sites, name)
    found = TiledDemands.of(demands, METRICS[name].sum_kind).assign(times, sites)
    assert_allclose(found, [row[: t + 1].min() for t, row in enumerate(distances)], 1e-12)


@CASES
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("fitted_to", [1, 100])
def test_queries_are_exact(name, dimensions, scale, far, fitted_to):
    (demands, sites), metric = hard_points(dimensions, scale, far), METRICS[name]
    facilities = OpenPoints.empty(Grid.around(demands[:fitted_to], metric.sum_kind), len(sites))
    open_all(facilities, np.arange(len(sites)), sites)
    queries = np.concatenate([demands, -sites[:42] * 0.99])
    for query, row in zip(queries, textbook.distances(queries, sites, name), strict=True):
        which, distance = facilities.nearest(query)
        assert_allclose([row[which], distance], row.min(), 1e-12)
        assert facilities.is_beyond(query, np.nextafter(distance, 0))
        assert not facilities.is_beyond(query, distance)


def test_sketches_leave_out_the_axes_that_hardly_vary():
    pairs = Grid.around(hard_points(21, UNEVEN, 2)[0], METRICS["euclidean"].sum_kind).axis_pairs
    assert len(pairs) == 4 and {2, 6, 10} < set(pairs)
