"""Seeded graphs and cost matrices, each with all its distances found the plain way."""

import numpy as np

from algorithms.spaces.cost_matrix.space import CostMatrix
from algorithms.spaces.graph.space import Graph


def random_graph(nodes, seed=0, parts=1, lengths=None):
    """Node i is in part i % parts. `lengths` are those to choose from, if not all positive ones."""
    rng = np.random.default_rng(seed)
    tails = np.tile(np.arange(parts, nodes), 2)
    heads = tails - parts * rng.integers(1, np.minimum(tails // parts, 6), endpoint=True)
    edges = rng.uniform(1, 10, len(tails)) if lengths is None else rng.choice(lengths, len(tails))
    table = np.where(np.eye(nodes), 0, np.inf)
    np.minimum.at(table, (tails, heads), edges)
    table = np.minimum(table, table.T)
    for via in range(nodes):
        table = np.minimum(table, table[:, [via]] + table[via])
    return Graph.of(nodes, tails, heads, edges), table


def random_costs(sites, clients, seed=0):
    costs = np.random.default_rng(seed).uniform(1, 30, (sites, clients))
    table = np.block(
        [
            [(costs[:, None] + costs).min(axis=2), costs],
            [costs.T, (costs.T[:, None] + costs.T).min(axis=2)],
        ]
    )
    np.fill_diagonal(table, 0)
    return CostMatrix(costs), table


def at(*numbers):
    return np.array(numbers, float).reshape(-1, 1)
