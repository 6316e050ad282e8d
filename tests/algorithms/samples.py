"""Seeded point sets and trials, with the shapes that break numerical code."""

from dataclasses import replace

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.finite import at, random_costs, random_graph


def _clusters(rng, count, dimensions, width):
    hubs = rng.uniform(-60, 60, (5, dimensions))
    return hubs[rng.integers(5, size=count)] + rng.normal(0, width, (count, dimensions))


# In two dimensions these are latitudes and longitudes as well.
SHAPES = {
    "uniform": lambda rng, n, d: rng.uniform(-80, 80, (n, d)),
    "equal": lambda rng, n, d: np.full((n, d), 0.1),
    "repeated": lambda rng, n, d: rng.uniform(-80, 80, (n // 4 + 1, d))[
        rng.integers(n // 4 + 1, size=n)
    ],
    "grid": lambda rng, n, d: rng.integers(-3, 4, (n, d)) * 1.0,
    "clusters": lambda rng, n, d: _clusters(rng, n, d, 2.0),
    "tight": lambda rng, n, d: _clusters(rng, n, d, 1e-4),
}
FLAT_SHAPES = {
    "minute": lambda rng, n, d: rng.uniform(0, 1e-9, (n, d)),
    "vast": lambda rng, n, d: rng.uniform(-1e9, 1e9, (n, d)),
    "offset": lambda rng, n, d: 1e9 + rng.uniform(0, 1, (n, d)),
}
CASES = [(metric, shape) for metric in METRICS for shape in SHAPES] + [
    (metric, shape) for metric in ("euclidean", "manhattan") for shape in FLAT_SHAPES
]


def points_of(shape, count, seed=0, dimensions=2):
    return (SHAPES | FLAT_SHAPES)[shape](np.random.default_rng(seed), count, dimensions)


def width_of(points, metric):
    """About the diameter, or 1 where that is 0."""
    return textbook.distances(points[0], points, metric).max() or 1.0


def trial_on(instance, predictions, coins, advice=(), seed=0):
    return Trial(
        PredictorOutput(instance, predictions, advice), coins, lambda: np.random.default_rng(seed)
    )


def trial_of(demands, predictions, coins, metric, cost, centers=None, advice=None):
    """Unless given, the advice is the first prediction."""
    centers = demands if centers is None else centers
    instance = Instance(METRICS[metric], demands, cost, centers=centers)
    return trial_on(instance, predictions, coins, advice or [predictions[:1]])


def random_trial(metric, shape, count, seed=0, dimensions=2, share=0.7312):
    """A third of the predictions are their own demands. f is a share of the points' width."""
    points = points_of(shape, 2 * count, seed, dimensions)
    demands, predictions = points[:count], points[count:]
    predictions[::3] = demands[::3]
    coins, cost = np.random.default_rng([seed, 1]).random(count), share * width_of(points, metric)
    # On the globe, which of two equally near sites comes out nearer is a matter of rounding.
    sites = points + (metric == "haversine") * np.random.default_rng(0).normal(
        0, 0.01, points.shape
    )
    return trial_of(demands, predictions, coins, metric, cost, advice=[sites[:9], sites[-12:]])


WORLDS = "plane", "globe", "roads", "islands", "costs"


def general_trial(world, weighted, priced, seed=0, count=60):
    """With a finite set of sites, and the table of distances where locations are numbered.

    Some weights and some costs are 0. On islands, a prediction lies in its demand's part, and
    the advice in only two of the three.
    """
    rng, table = np.random.default_rng(seed), None
    if world in ("plane", "globe"):
        space = METRICS["euclidean" if world == "plane" else "haversine"]
        spots, cost = points_of("clusters", 90, seed), 25 if world == "plane" else 2500
    else:
        parts = 3 if world == "islands" else 1
        space, table = (
            random_costs(30, 60, seed) if world == "costs" else random_graph(90, seed, parts)
        )
        spots, cost = at(*range(90)), 12
    demands = rng.integers(30 if world == "costs" else 0, 90, count)
    predictions = 3 * rng.integers(30, size=count) + demands % 3
    factors = np.where(np.arange(30) == 7, 0, rng.uniform(0.3, 9, 30)) if priced else np.ones(30)
    weights = np.where(np.arange(count) % 7, rng.uniform(0.2, 3, count), 0) if weighted else None
    instance = Instance(space, spots[demands], cost, weights, Sites(spots[:30], factors))
    advice = [spots[[0, 1, 3, 4, 6, 9, 10, 13]], spots[[4, 15, 16, 19, 21, 42, 43]]]
    return trial_on(instance, spots[predictions], rng.random(count), advice, seed), table


def with_existing(trial):
    """The trial with facilities that exist: at sites, at demands, and one of them named twice."""
    instance, output = trial.instance, trial.predictor_output
    existing = instance.site_locations[[3, 10, 3]]
    if instance.space.is_metric:
        existing = np.concatenate([existing, instance.demands[[5]]])
    instance = replace(instance, existing=existing)
    return trial_on(instance, output.predictions.original, trial.requests.coins, output.advice.sets)
