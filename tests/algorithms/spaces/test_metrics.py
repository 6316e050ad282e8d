import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.spaces.catalog import METRICS
from algorithms.spaces.check_locations import checked_coordinates
from tests.algorithms.samples import points_of


@pytest.mark.parametrize("metric", METRICS.values(), ids=METRICS)
def test_restoring_undoes_embedding(metric):
    points = points_of("uniform", 50) * [1.12, 2.24]
    assert_allclose(metric.restore(metric.embed(points)), points, atol=1e-12)


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e151])
def test_points_that_would_overflow_are_refused(value):
    with pytest.raises(ValueError, match="a point must be finite"):
        checked_coordinates([0, value], (2,), "a point")


def test_points_of_the_wrong_shape_are_refused():
    with pytest.raises(ValueError, match=r"shape \(2,\), not \(3,\)"):
        checked_coordinates([1, 2, 3], (2,), "a point")


def test_checked_points_have_the_layout_that_kernels_need():
    points = checked_coordinates(np.arange(6).reshape(2, 3).T, (3, 2), "points")
    assert points.flags.c_contiguous and points.dtype == np.float64
    assert points.tolist() == [[0, 3], [1, 4], [2, 5]]
