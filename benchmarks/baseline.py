"""The script that a researcher would write: the textbook LP, and a loop of NumPy queries."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from algorithms.arrays import Floats


def textbook_lp(points: Floats, facility_cost: float, seconds: float = np.inf) -> float | None:
    """Return the LP's value, or None if the time runs out.

    The variables are an opening for each point, and then a share for each pair of a facility and
    a demand. Pairs further apart than the facility cost are left out.
    """
    n = len(points)
    distances = cdist(points, points)
    facility, demand = np.nonzero(distances <= facility_cost)
    pairs = np.arange(len(demand))
    ones = np.ones(len(demand))
    columns = n + len(pairs)
    served = sparse.csr_array((ones, (demand, n + pairs)), (n, columns))
    shares = sparse.csr_array((ones, (pairs, n + pairs)), (len(pairs), columns))
    openings = sparse.csr_array((ones, (pairs, facility)), (len(pairs), columns))
    costs = np.concatenate([np.full(n, facility_cost), distances[facility, demand]])
    result = linprog(
        costs,
        A_ub=shares - openings,
        b_ub=np.zeros(len(pairs)),
        A_eq=served,
        b_eq=np.ones(n),
        options={"time_limit": seconds},
    )
    return float(result.fun) if result.success else None


def predict(
    name: str, alpha: float, std: float, demands: Floats, centers: Floats, rng: np.random.Generator
) -> Floats:
    """Return the predictions of the paper's predictor alpha, gaussian or reflect."""
    shares = np.full(len(demands), alpha)
    if name == "gaussian":
        shares = rng.normal(alpha, std, len(demands)).clip(0, 1)
    steps = shares[:, None] * (demands - centers)
    if name == "reflect":
        # Each coordinate gets one random bit, drawn as predofl draws it.
        dimensions = demands.shape[1]
        words = rng.bit_generator.random_raw((len(demands), math.ceil(dimensions / 64)))
        flips = np.unpackbits(words.view(np.uint8), axis=1, count=dimensions, bitorder="little")
        steps = np.where(flips, -steps, steps)
    return centers + steps


def predofl(demands: Floats, predictions: Floats, coins: Floats, facility_cost: float) -> float:
    """Return the cost of one run. With the demands as predictions, it is Meyerson's algorithm."""
    facilities = np.empty_like(demands)
    count = 0
    assignment = 0.0

    def distance(point: Floats) -> float:
        if not count:
            return np.inf
        return np.sqrt(((facilities[:count] - point) ** 2).sum(axis=1).min())

    for demand, prediction, coin in zip(demands, predictions, coins, strict=True):
        if coin < distance(prediction) / facility_cost:
            facilities[count] = prediction
            count += 1
        assignment += distance(demand)
    return facility_cost * count + assignment
