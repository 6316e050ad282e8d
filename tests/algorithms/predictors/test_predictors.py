import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from algorithms.instances.instance import Instance
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.gaussian import Gaussian
from algorithms.predictors.own import Own
from algorithms.predictors.reflect import Reflect
from algorithms.spaces.catalog import METRICS
from tests.algorithms.samples import CASES, points_of
from tests.algorithms.textbook import row_distances

AWKWARD_JOURNEYS = [
    [(10, 179), (-5, -178)],
    [(0, -180), (0, 170)],
    [(89.9, 0), (89.9, 180)],
    [(90, 0), (40, 100)],
    [(-30, 60), (-90, 0)],
    [(-89.999, 20), (-89.999, -100)],
    [(48, 11), (48.000001, 11)],
    [(48, 11), (48, 11)],
    [(20, 30), (-20, -150)],
]


def instance_of(metric, shape="uniform", count=40, dimensions=2):
    points = points_of(shape, 2 * count, dimensions=dimensions)
    return Instance(METRICS[metric], points[:count], 1.0, centers=points[count:])


def awkward_instance():
    centers, demands = np.array(AWKWARD_JOURNEYS, float).transpose(1, 0, 2).copy()
    return Instance(METRICS["haversine"], demands, 1.0, centers=centers)


def predict(predictor, instance, seed=0):
    return predictor.predict(instance, np.random.default_rng(seed))


def assert_on_shortest_paths(instance, predictions, shares):
    name = instance.space.name
    whole = row_distances(instance.centers, instance.demands, name)
    grain = 1e-8 if name == "haversine" else 4 * np.spacing(np.abs(instance.demands).max())
    assert_allclose(row_distances(instance.centers, predictions, name), shares * whole, 1e-7, grain)
    rest = row_distances(predictions, instance.demands, name)
    assert_allclose(rest, (1 - shares) * whole, 1e-7, grain)


@pytest.mark.parametrize(("metric", "shape"), CASES)
def test_alpha_goes_that_share_of_a_shortest_path_and_is_exact_at_its_ends(metric, shape):
    instance = instance_of(metric, shape)
    assert_on_shortest_paths(instance, predict(Alpha(0.3), instance), 0.3)
    assert_array_equal(predict(Alpha(0), instance), instance.centers)
    assert_array_equal(predict(Alpha(1), instance), instance.demands)


@pytest.mark.parametrize("alpha", [0.1, 0.5, 0.9])
def test_alpha_follows_great_circles_over_the_date_line_and_the_poles(alpha):
    predictions = predict(Alpha(alpha), awkward_instance())
    assert_on_shortest_paths(awkward_instance(), predictions, alpha)
    assert (np.abs(predictions) <= [90, 180]).all()


@pytest.mark.parametrize("metric", METRICS)
def test_gaussian_shares_are_normal_and_clipped(metric):
    instance = instance_of(metric, count=2000)
    predictions = predict(Gaussian(0.7, 0.5), instance)
    errors = row_distances(instance.centers, predictions, metric)
    shares = errors / row_distances(instance.centers, instance.demands, metric)
    assert_on_shortest_paths(instance, predictions, shares)
    for limit in (1e-9, 0.3, 0.7, 1 - 1e-9):
        assert (shares < limit).mean() == pytest.approx(stats.norm.cdf(limit, 0.7, 0.5), abs=0.03)


@pytest.mark.parametrize("metric", METRICS)
def test_gaussian_without_spread_is_alpha(metric):
    instance = instance_of(metric)
    assert_array_equal(predict(Gaussian(0.4, 0), instance), predict(Alpha(0.4), instance))


@pytest.mark.parametrize("dimensions", [1, 2, 64, 65, 130])
def test_reflect_flips_each_axis_by_a_fair_coin_of_its_own(dimensions):
    instance = instance_of("euclidean", count=2000, dimensions=dimensions)
    steps = predict(Reflect(0.5), instance) - instance.centers
    signs = steps / (0.5 * (instance.demands - instance.centers))
    assert_allclose(np.abs(signs), 1, rtol=1e-6)
    assert np.abs(signs.mean(axis=0)).max() < 0.12
    assert_allclose(signs.T @ signs / len(signs), np.eye(dimensions), atol=0.12)


@pytest.mark.parametrize("alpha", [0, 0.4, 1])
@pytest.mark.parametrize("instance", [*map(instance_of, METRICS), awkward_instance()])
def test_reflect_keeps_the_error_of_alpha(alpha, instance):
    name = instance.space.name
    expected = alpha * row_distances(instance.centers, instance.demands, name)
    for seed in range(5):
        predictions = predict(Reflect(alpha), instance, seed)
        assert_allclose(row_distances(instance.centers, predictions, name), expected, 1e-7, 1e-8)


def test_reflect_on_the_sphere_mirrors_north_and_east():
    demands, centers = np.tile([3.0, -176.0], (400, 1)), np.tile([0.0, 179.0], (400, 1))
    predictions = predict(Reflect(1), Instance(METRICS["haversine"], demands, 1.0, centers=centers))
    spots, counts = np.unique(predictions.round(9), axis=0, return_counts=True)
    assert spots.tolist() == [[-3, -176], [-3, 174], [3, -176], [3, 174]]
    assert counts.min() > 70


@pytest.mark.parametrize("predictor", [Gaussian(0.5, 0.3), Reflect(0.5)])
def test_random_predictions_depend_on_the_seed_and_not_on_later_demands(predictor):
    whole = instance_of("euclidean")
    prefix = Instance(whole.space, whole.demands[:9], 1.0, centers=whole.centers[:9])
    assert_array_equal(predict(predictor, prefix), predict(predictor, whole)[:9])
    assert not np.array_equal(predict(predictor, whole), predict(predictor, whole, seed=1))


def test_own_predictions_are_passed_on_or_missed():
    plain = instance_of("euclidean")
    own = Instance(
        plain.space, plain.demands, 1.0, centers=plain.centers, own_predictions=plain.demands + 1
    )
    assert_array_equal(predict(Own(), own), plain.demands + 1)
    with pytest.raises(ValueError, match="no predictions of its own"):
        predict(Own(), plain)


@pytest.mark.parametrize("predictor", [Alpha, Gaussian, Reflect])
@pytest.mark.parametrize("alpha", [-0.1, 1.1, float("nan")])
def test_alpha_must_be_a_share(predictor, alpha):
    with pytest.raises(ValueError, match="alpha must be between 0 and 1"):
        predictor(alpha)


@pytest.mark.parametrize("std", [-1, float("nan")])
def test_std_must_not_be_negative(std):
    with pytest.raises(ValueError, match="std must be at least 0"):
        Gaussian(0.5, std)
