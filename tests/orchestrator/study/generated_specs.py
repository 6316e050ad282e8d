"""Seeded specs over every space, each with its distances worked out the plain way."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import polars as pl

from algorithms.catalog import ALGORITHMS
from tests.algorithms import textbook

SPACES = ["euclidean", "manhattan", "haversine", "graph", "islands", "costs"]
EVERY_ALGORITHM = [algorithm.name for algorithm in ALGORITHMS]


class World(NamedTuple):
    dataset: dict
    weights: np.ndarray
    distances: Any
    """Gives the matrix from the rows of a table of requests to those of a table of facilities."""

    opening_cost: Any
    """Gives the cost of a row of a table of facilities."""


def world_of(space, seed, count=36):
    """Odd seeds have weights and priced sites, and seeds from 2 on have existing facilities."""
    rng = np.random.default_rng([seed, SPACES.index(space)])
    is_general, has_existing = seed % 2 == 1, seed >= 2
    weights = rng.uniform(0.5, 2, count) if is_general else np.ones(count)
    make = {"graph": _graph, "islands": _graph, "costs": _costs}.get(space, _points)
    dataset, distances, opening_cost = make(space, rng, count, is_general, has_existing)
    dataset |= {"name": space, "batch_size": count // 3, "history": 1}
    if is_general:
        dataset |= {"weight": weights, "order": ["given", "shuffled"]}
    return World(dataset, weights, distances, opening_cost)


def spec_of(world, **changes):
    predictors = ["previous", {"name": "gaussian", "alpha": [0.2, 0.7]}]
    spec = {"seeds": 2, "protocols": ["batch", "stream"], "algorithms": EVERY_ALGORITHM}
    return spec | {"predictors": predictors, "datasets": [world.dataset]} | changes


def _points(metric, rng, count, is_general, has_existing):
    names = ["lat", "lon"] if metric == "haversine" else ["x", "y"]
    f = 700.0 if metric == "haversine" else 7.0

    def places(how_many):
        return pl.DataFrame(rng.uniform(30, 45, (how_many, 2)), schema=names, orient="row")

    points, rents = places(count), rng.uniform(0.5, 2, 12)
    dataset = {"data": points, "metric": metric, "facility_cost": f}
    if is_general:
        dataset |= {"sites": places(12), "site_cost": rents}
    if has_existing:
        dataset["existing"] = places(2)

    def distances(requests, facilities):
        demands = points.to_numpy()[requests["row"]]
        return textbook.distances(demands, facilities.select(names).to_numpy(), metric)

    return dataset, distances, lambda row: f * rents[row["site"]] if is_general else f


def _graph(space, rng, count, is_general, has_existing):
    graph = nx.Graph()
    parts = 2 if space == "islands" else 1
    graph.add_nodes_from(f"n{node:02}" for node in range(20))
    for node in range(parts, 20):
        for other in rng.choice(np.arange(node % parts, node, parts), 2):
            graph.add_edge(f"n{node:02}", f"n{other:02}", weight=rng.uniform(1, 5))
    nodes, rents = sorted(graph), rng.uniform(0.5, 2, 20)
    demands = rng.choice(nodes, count).tolist()
    dataset = {"data": graph, "demands": demands, "facility_cost": 6.0}
    if is_general:
        dataset["site_cost"] = rents
    if has_existing:
        dataset["existing"] = ["n03", "n15"]
    table = nx.floyd_warshall_numpy(graph, nodes)

    def distances(requests, facilities):
        rows = [nodes.index(demands[row]) for row in requests["row"]]
        return table[np.ix_(rows, [nodes.index(node) for node in facilities["node"]])]

    return dataset, distances, lambda row: 6 * rents[nodes.index(row["node"])] if is_general else 6


def _costs(space, rng, count, is_general, has_existing):
    costs = rng.uniform(1, 20, (9, count))
    rents = rng.uniform(8, 30, 9) if is_general else np.full(9, 15.0)
    dataset = {"data": costs, "kind": "costs", "site_cost": rents}
    if has_existing:
        dataset["existing"] = [4]

    def distances(requests, facilities):
        return costs.T[np.ix_(requests["row"], facilities["site"])]

    return dataset, distances, lambda row: rents[row["site"]]


def assert_tables_are_true(world, requests, facilities):
    """Work every request's cost out again, from where and when the facilities opened."""
    for (batch,), served in requests.partition_by("batch", as_dict=True).items():
        opened = facilities.filter(batch=batch)
        assert served["time"].to_list() == list(range(len(served)))
        assert opened["facility"].to_list() == list(range(len(opened)))
        prices = [0 if row["time"] < 0 else world.opening_cost(row) for row in opened.to_dicts()]
        np.testing.assert_allclose(opened["cost"], prices)

        distances = world.distances(served, opened)
        is_open = opened["time"].to_numpy() <= served["time"].to_numpy()[:, None]
        distances = np.where(is_open, distances, np.inf)
        nearest = distances.min(axis=1)
        np.testing.assert_allclose(served["distance"], nearest, atol=1e-8)
        np.testing.assert_allclose(
            distances[served["time"], served["facility"]], nearest, atol=1e-8
        )

        weights = world.weights[served["row"]]
        openings = [np.dot(prices, opened["time"] == time) for time in served["time"]]
        np.testing.assert_allclose(served["cost"], weights * nearest + openings, atol=1e-8)
        loads = [weights[served["facility"] == facility].sum() for facility in opened["facility"]]
        np.testing.assert_allclose(opened["load"], loads)
