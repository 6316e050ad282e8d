"""The results of Section 3, which hold in the mean against any fixed solution."""

import numpy as np
import pytest

from algorithms import bounds
from algorithms.instances.instance import Instance, nearest_centers
from algorithms.offline.solve import solve
from algorithms.online.rules.predofl import PredOFL
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.reflect import Reflect
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.samples import points_of, trial_of, trial_on, width_of

SCALES = [("euclidean", 1e-9), ("euclidean", 1e9), ("manhattan", 1.0), ("haversine", 1.0)]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("largest", [0.1, 0.9])
def test_lemma_2_the_distance_added_up_before_an_opening_is_at_most_f(scale, largest):
    rng = np.random.default_rng(0)
    shares = np.append(rng.uniform(0, largest, 30), 0.999999)
    points = scale * np.append(0, shares)[:, None]
    totals = []
    for _ in range(300):
        trial = trial_of(points, points, rng.random(len(points)), "euclidean", float(scale))
        totals.append(shares[: trial.run(PredOFL).openings.times[1] - 1].sum())
    exact = shares @ np.cumprod(1 - shares)
    assert np.mean(totals) == pytest.approx(exact, abs=4 * np.std(totals) / np.sqrt(len(totals)))
    assert np.mean(totals) <= 1


@pytest.mark.parametrize(("metric", "scale"), SCALES)
@pytest.mark.parametrize("predictor", [Alpha(0), Alpha(0.05), Alpha(1), Reflect(0.5), "hostile"])
@pytest.mark.parametrize("shape", ["clusters", "tight"])
def test_theorem_3_and_corollary_2_bound_the_mean_cost(metric, scale, predictor, shape):
    demands, rng = scale * points_of(shape, 150), np.random.default_rng(0)
    cost = width_of(demands, metric) / 4
    sites = demands[solve(Instance(METRICS[metric], demands, cost), "bracket").centers]
    centers = nearest_centers(demands, sites, METRICS[metric])
    instance = Instance(METRICS[metric], demands, cost, centers=centers)
    if predictor == "hostile":
        predictions = scale * points_of("uniform", 150, seed=1)
    else:
        predictions = predictor.predict(instance, rng)

    errors = textbook.row_distances(predictions, centers, metric)
    opt = cost * len(sites) + textbook.distances(demands, sites, metric).min(axis=1).sum()
    trials = [trial_on(instance, predictions, rng.random(150)) for _ in range(40)]
    ratio = np.mean([trial.run(PredOFL).cost for trial in trials]) / opt
    assert trials[0].predictor_output.errors == pytest.approx(errors, rel=1e-9, abs=1e-8 * scale)
    assert ratio <= bounds.theorem_3(150, errors.max(), opt)
    assert ratio <= bounds.corollary_2(150, errors.sum(), errors.max(), opt, cost * len(sites))
