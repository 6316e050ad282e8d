"""A sweep as a short script: no cache, no keys, no kernels.

Of the product it takes only each batch's reference centers, since an LP can have several optima,
and the centers that `learned` finds. Random numbers follow docs/architecture.md.
"""

from functools import cache, partial
from itertools import pairwise

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.online import pseudocode as plain
from tests.algorithms.online.rules import RULES, tuples

COINS, PREDICTIONS, ORDER, DICE = 1, 2, 3, 4


def generator(purpose, seed):
    return np.random.Generator(np.random.PCG64([purpose, seed]))


def make_rng(seed, place):
    return np.random.default_rng(np.random.SeedSequence([DICE, seed], spawn_key=[place]))


class PlainData:
    """A data set of a spec, whose `data` is a frame with x, y and more, and `sites` one too."""

    def __init__(self, entry):
        self.entry, table, sites = entry, entry["data"], entry.get("sites")
        self.metric, self.points = entry["metric"], table.select("x", "y").to_numpy()
        self.weights = table["w"].to_numpy() if "weight" in entry else np.ones(len(table))
        self.sites = self.points if sites is None else sites.select("x", "y").to_numpy()
        self.factors = None if sites is None else sites["rent"].to_numpy()
        self.d = cache(lambda a, b: textbook.distances(a, b, self.metric).item())

    def batches(self, order, seed):
        """The rows of each, and how many are history."""
        table, size, history = self.entry["data"], self.entry["batch_size"], self.entry["history"]
        rows = {
            "given": np.arange(len(table)),
            "shuffled": generator(ORDER, seed).permutation(len(table)),
            "sorted": table["when"].to_numpy().argsort(kind="stable"),
        }[order]
        past = int(history * len(rows)) if history < 1 else 0
        cuts = [*range(0, past, size), *range(past, len(rows), size), len(rows)]
        return [rows[a:b] for a, b in pairwise(cuts)], cuts.index(past) if past else history

    def nearest(self, points, centers):
        return centers[textbook.distances(points, centers, self.metric).argmin(axis=1)]

    def opening(self, f):
        return f * (np.ones(len(self.sites)) if self.factors is None else self.factors)

    def lp(self, rows, f):
        sites = rows if self.factors is None else slice(None)
        costs = textbook.distances(self.sites[sites], self.points[rows], self.metric)
        return textbook.lp_value(costs * self.weights[rows], self.opening(f)[sites])

    def cost(self, rows, centers, f):
        distances = textbook.distances(self.points[rows], self.sites[centers], self.metric)
        return self.opening(f)[centers].sum() + self.weights[rows] @ distances.min(axis=1)

    def learned(self, past, rows, f, warmup):
        every, predictions = np.append(past, rows).astype(int), []
        seen, centers = max(warmup, len(past)), None
        sites = None if self.factors is None else Sites(self.sites, self.factors)
        for t in range(len(past), len(every)):
            if t == seen:
                points, weights = self.points[every[:t]], self.weights[every[:t]]
                so_far = Instance(METRICS[self.metric], points, f * t / len(rows), weights, sites)
                centers, seen = so_far.site_locations[solve(so_far, "bracket").centers], 2 * seen
            point = self.points[every[t]]
            predictions.append(point if centers is None else self.nearest(point, centers)[0])
        return np.array(predictions)


def plain_row(data, cell, centers):
    """`centers` has the row numbers of each batch's reference solution."""
    f, seed, predictor = cell["facility_cost"], cell["seed"], cell["predictor"]
    batches, history = data.batches(cell["order"], seed)
    served = range(history, len(batches))
    coins, noise = generator(COINS, seed), generator(PREDICTIONS, seed)
    sites = data.factors is not None and dict(zip(tuples(data.sites), data.opening(f), strict=True))
    row = dict.fromkeys(["n", "facilities", "opening_cost", "cost", "lower_bound"], 0)
    errors, weights = [], []
    for place, group in enumerate(
        [[b] for b in served] if cell["protocol"] == "batch" else [served]
    ):
        rows, first, advice = np.concatenate([batches[b] for b in group]), group[0], []
        demands = data.points[rows]
        aims = np.vstack(
            [data.nearest(data.points[batches[b]], data.sites[centers[b]]) for b in group]
        )
        predictions = demands
        if predictor in ("alpha", "gaussian"):
            shares = noise.normal(cell["alpha"], cell["std"] or 0, (len(rows), 1)).clip(0, 1)
            predictions = np.where(shares == 1, demands, aims + shares * (demands - aims))
        elif predictor == "own":
            predictions = data.entry["data"].select(data.entry["predictions"]).to_numpy()[rows]
        elif predictor == "previous":
            advice = [data.sites[each] for each in centers[:first][-cell["batches"] :]]
            predictions = data.nearest(demands, np.vstack(advice))
        elif predictor == "learned":
            past = [row for batch in batches[first - history : first] for row in batch]
            predictions = data.learned(past, rows, f, cell["warmup"])

        world = plain.World(
            data.d, f, sites or None, [*map(tuples, advice)], partial(make_rng, seed, place)
        )
        chance = coins.random(len(rows)).tolist(), data.weights[rows].tolist()
        requests = list(map(plain.Request, tuples(demands), tuples(predictions), *chance))
        opened = list(RULES[cell["algorithm"]][1](world, requests))
        row["n"] += len(rows)
        row["facilities"] += len(opened[-1])
        row["opening_cost"] += sum(map(world.cost, opened[-1]))
        row["cost"] += plain.costs_so_far(opened, world, requests)[-1]
        row["lower_bound"] += data.lp(rows, f)
        errors += textbook.row_distances(predictions, aims, data.metric).tolist()
        weights += data.weights[rows].tolist()

    reference = sum(data.cost(batches[b], centers[b], f) for b in served)
    return (
        row
        | {
            "assignment_cost": row["cost"] - row["opening_cost"],
            "ratio": row["cost"] / row["lower_bound"],
            "reference_cost": reference,
            "ratio_to_reference": row["cost"] / reference,
            "reference_facilities": sum(len(centers[b]) for b in served),
            "reference_opening_cost": sum(data.opening(f)[centers[b]].sum() for b in served),
            "total_weight": sum(weights),
        }
        | ({"eta_1": np.dot(errors, weights), "eta_inf": max(errors)} if predictor else {})
    )
