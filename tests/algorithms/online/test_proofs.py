"""The lemmas of docs/proofs.md, checked on the openings of real runs with plain sums."""

import math
from itertools import product

import numpy as np
import pytest

from algorithms.online.rules.safe_advised import SafeAdvised
from algorithms.online.rules.safe_paced import SafePaced
from tests.algorithms import textbook
from tests.algorithms.samples import general_trial, random_trial, with_existing

ROUNDING = 1 + 1e-8
SAFE_RULES = [SafePaced, SafeAdvised]


class Measured:
    """A run's quantities, with the names that the proofs give them."""

    def __init__(self, rule, trial, table=None):
        instance, requests = trial.instance, trial.requests
        self.rule, self.context, self.table = rule, requests.context, table
        self.run = trial.run(rule)
        self.demands, self.weights = instance.demands, requests.weights
        self.predicted = instance.space.restore(requests.predictions.nearest_sites.sites.copy())
        self.opened = instance.space.restore(self.run.openings.locations.copy())
        self.existing = self.opened[: self.run.openings.existing_count]
        count = len(self.demands)
        if instance.sites:
            self.sites = np.vstack([instance.sites.locations, self.existing])
            factors = np.append(instance.sites.factors, np.zeros(len(self.existing)))
            self.since = np.zeros(len(self.sites))
        else:
            self.sites = np.vstack([self.demands, self.predicted])
            factors = np.ones(2 * count)
            delay = 0 if rule.uses_predictions else count
            self.since = np.append(np.arange(count), delay + np.arange(count))
        self.costs = instance.facility_cost * factors
        self.to_sites = self.distances(self.demands, self.sites)
        self.to_opened = self.distances(self.demands, self.opened)
        self.prices = np.array([self.price(t) for t in range(count)])

    def distances(self, points, others):
        if self.table is None:
            return textbook.distances(points, others, self.context.space.name)
        return self.table[np.ix_(points[:, 0].astype(int), others[:, 0].astype(int))]

    def gaps_after(self, time):
        is_open = self.run.openings.times <= time
        is_open[: len(self.existing)] = True
        return self.to_opened[:, is_open].min(axis=1, initial=np.inf)

    def price(self, t):
        gap = self.gaps_after(t - 1)[t]
        usable = (self.since <= t) & (self.to_sites[t] < np.inf)
        by_opening = self.costs[usable] + self.weights[t] * self.to_sites[t, usable]
        return min(by_opening.min(), np.inf if gap == np.inf else self.weights[t] * gap)

    @property
    def c(self):
        return 5 if self.rule.uses_predictions else 3

    @property
    def k(self):
        if not self.rule.uses_predictions:
            return 3.9
        return (8 if self.context.total else 25.1) + (2.5 if self.context.advice else 0)


def assert_lemma_1(run):
    assert (run.run.costs_so_far() <= run.k * run.prices.cumsum()).all()


def assert_lemma_2(run):
    for t in range(len(run.demands)):
        saved = np.maximum(0, run.gaps_after(t)[: t + 1, None] - run.to_sites[: t + 1])
        is_bound = (run.since <= t) & (run.costs > 0)
        potentials = run.weights[: t + 1] @ saved
        assert (potentials[is_bound] <= run.c * run.costs[is_bound] * ROUNDING).all()


def assert_lemmas_3_and_4(run):
    """They hold for any center and any demands, so each site is tried with its nearest ones."""
    centers, costs = run.sites, run.costs
    if run.context.site_lookup.candidates is None:  # Here a center need be no candidate.
        centers = (run.demands + np.roll(run.demands, 1, axis=0)) / 2
        costs = costs[: len(centers)]
    for distances, f in zip(run.distances(centers, run.demands), costs, strict=True):
        for radius in np.quantile(distances[distances < np.inf], [0.2, 0.6, 1]):
            members = distances <= radius
            weights, prices = run.weights[members], run.prices[members]
            paid = weights * distances[members]
            before = weights.cumsum() - weights
            shares = np.divide(weights, before, out=np.ones(len(before)), where=before > 0)
            extra = np.minimum(f, (run.c * f + 3 * paid.sum()) * shares)
            assert (prices <= (paid + extra) * ROUNDING + 1e-9 * f).all()
            assert prices.sum() <= (1 + run.c * log_term(weights)) * (f + paid.sum()) * ROUNDING


def log_term(weights):
    if not weights.any():
        return 0
    if (weights == weights[0]).all():
        return sum(1 / j for j in range(1, len(weights)))
    return 1 + math.log2(weights.sum() / weights[weights > 0].min())


def assert_lemma_5(run):
    errors = np.diag(run.distances(run.demands, run.predicted))
    added = np.maximum(0, run.prices - run.weights * errors)
    for from_site in run.distances(run.predicted, run.predicted):
        is_here = from_site == 0
        site = run.predicted[is_here][:1]
        cost = run.costs[run.distances(site, run.sites)[0] < 1e-9].min()
        assert added[is_here].sum() <= 4 * cost + 1e-6


def assert_the_lemmas(rule, trial, table=None):
    run = Measured(rule, trial, table)
    assert_lemma_1(run)
    assert_lemma_2(run)
    assert_lemmas_3_and_4(run)
    if rule.uses_predictions:
        assert_lemma_5(run)
    return run


def told(trial, total):
    context = trial.requests.context._replace(total=total)
    trial.requests = trial.requests._replace(context=context)
    return trial


@pytest.mark.parametrize("rule", SAFE_RULES)
@pytest.mark.parametrize("world", ["plane", "roads", "islands"])
def test_the_lemmas_hold_with_weights_site_costs_existing_facilities_and_any_n(rule, world):
    for seed, (is_general, total) in enumerate(product([False, True], [60, 1, 20, 10**6, None])):
        trial, table = general_trial(world, is_general, is_general, seed)
        assert_the_lemmas(rule, told(with_existing(trial) if seed % 2 else trial, total), table)


@pytest.mark.parametrize("rule", SAFE_RULES)
@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
def test_the_lemmas_hold_where_sites_are_anywhere(rule, metric):
    for shape, total in product(["uniform", "clusters", "repeated"], [60, 5, None]):
        assert_the_lemmas(rule, told(random_trial(metric, shape, 60, share=0.4), total))
