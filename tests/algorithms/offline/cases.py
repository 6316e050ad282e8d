"""Seeded instances of every space, with weights and sites of every kind, and their plain costs."""

from itertools import product
from typing import NamedTuple

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline.problem import Problem
from algorithms.offline.reduced_instance import ReducedInstance
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.cost_matrix.space import CostMatrix
from tests.algorithms import textbook
from tests.algorithms.finite import at, random_costs, random_graph
from tests.algorithms.samples import points_of

SPACES = [*METRICS, "graph", "ties", "parts", "costs"]
AMOUNTS = {
    "ones": lambda rng, n: np.ones(n),
    "varied": lambda rng, n: np.exp(rng.normal(0, 1.5, n)),
    "some zero": lambda rng, n: rng.integers(0, 4, n) * 1.0,
    "all zero": lambda rng, n: np.zeros(n),
}
KINDS = list(product(AMOUNTS, [*AMOUNTS, "anywhere"]))
"""Of weights and of sites."""


class Case(NamedTuple):
    instance: Instance
    distances: np.ndarray
    """A row for each site and a column for each demand."""

    among_sites: np.ndarray
    weights: np.ndarray
    opening: np.ndarray

    @property
    def costs(self):
        reached = np.isfinite(self.distances)
        return np.where(reached, np.where(reached, self.distances, 0) * self.weights, np.inf)

    def cost(self, centers):
        return self.opening[centers].sum() + self.costs[centers].min(axis=0).sum()

    def lp(self):
        if not self.opening.any():
            return self.costs.min(axis=0).sum()
        return textbook.lp_value(self.costs, self.opening)

    def optimum(self):
        costs, opening = np.full((1, len(self.weights)), np.inf), np.zeros(1)
        for row, price in zip(self.costs, self.opening, strict=True):
            costs = np.vstack([costs, np.minimum(costs, row)])
            opening = np.append(opening, opening + price)
        return (opening + costs.sum(axis=1)).min()


def case_of(space, weights, sites, demands, count, seed=0, share=1.0):
    """Demands and sites both repeat locations. f is a share of the mean distance."""
    rng, size = np.random.default_rng(seed), demands + count
    clients, places = rng.integers(size, size=demands), rng.integers(size, size=count)
    locations = at(*range(size))
    if space in METRICS:
        locations = points_of("clusters" if seed % 2 else "uniform", size, seed)
        space, table = METRICS[space], textbook.distances(locations, locations, space)
    elif space == "costs":
        space, table = random_costs(count, demands, seed)
        clients, places = count + clients % demands, places % count
    else:
        lengths = [0, 1, 1, 2] if space == "ties" else None
        space, table = random_graph(size, seed, 4 if space == "parts" else 1, lengths)
        places[:4] = range(4)
    cost = share * table[np.isfinite(table)].mean()
    given = Sites(locations[places], AMOUNTS[sites](rng, count)) if sites in AMOUNTS else None
    places, factors = (places, given.factors) if given else (clients, np.ones(demands))
    amounts = AMOUNTS[weights](rng, demands)
    instance = Instance(
        space, locations[clients], cost, None if weights == "ones" else amounts, given
    )
    rows = table[places]
    return Case(instance, rows[:, clients], rows[:, places], amounts, cost * factors)


def matrix_instance(costs, opening):
    space = CostMatrix(costs)
    return Instance(space, space.clients, sites=Sites(space.sites, opening))


def problem_of(instance):
    return Problem(ReducedInstance.of(instance))
