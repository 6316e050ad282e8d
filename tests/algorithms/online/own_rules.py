"""Our rules as docs/field.md and docs/proofs.md state them, with every sum worked out afresh."""

import math
from collections import Counter
from itertools import count

import numpy as np

from tests.algorithms.online.pseudocode import times, union

TIED = 1 - 1e-9


def pace(world, t):
    return 1 if world.total is None else max(0.2, math.sqrt((t + 1) / (world.total - t)))


def mean(world, site, points, weights):
    """Measured from the site, which keeps the digits of points far from the origin."""
    shares = np.array(weights) / sum(weights)
    if world.space != "haversine":
        return tuple(site + shares @ np.subtract(points, site))
    north, east = np.radians(points).T
    x, y, z = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)] @ shares
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def price(world, site, demand, weight):
    return world.cost(site) + times(weight, world.d(demand, site))


def best_alone(world, candidates, facilities, demand, weight):
    site = min(candidates, key=lambda z: (price(world, z, demand, weight), world.d(demand, z)))
    saves = price(world, site, demand, weight) < times(weight, world.gap(demand, facilities)) * TIED
    return [site] if saves else []


def savings(world, site, facilities, backers):
    """What the site would save at each place where it saves anything."""
    saved = Counter()
    for v, w in backers:
        if w and (gain := world.gap(v, facilities) - world.d(v, site)) > 0:
            saved[v] += w * gain
    return saved


def most_pressing(world, candidates, facilities, backers, bar):
    """The candidate of the greatest potential over cost, and that ratio, if it is over the bar."""
    served = [(v, w, gap) for v, w in backers if w and (gap := world.gap(v, facilities))]
    ratios = {
        z: sum(w * max(0, gap - world.d(v, z)) for v, w, gap in served) / world.cost(z)
        for z in candidates
        if world.cost(z)
    }
    over = {z: ratio for z, ratio in ratios.items() if ratio > bar}
    greatest = max(over.values(), default=0)
    return next(((z, ratio) for z, ratio in over.items() if ratio >= greatest * TIED), (None, 0))


def at_or_near(world, site, facilities, backers):
    saved = savings(world, site, facilities, backers)
    if world.sites is None and len(saved) > 1:
        middle = mean(world, site, list(saved), list(saved.values()))
        if savings(world, middle, facilities, backers).total() >= 0.9 * saved.total():
            return middle
    return site


def pressing(world, candidates, facilities, backers, t):
    site, _ = most_pressing(world, candidates, facilities, backers, pace(world, t))
    return [] if site is None else [at_or_near(world, site, facilities, backers)]


def paced(world, requests):
    facilities, candidates, backers = world.existing, list(world.sites or ()), []
    for t, (v, _, _, w) in enumerate(requests):
        candidates = union(candidates, [world.site(v)])
        facilities = facilities + best_alone(world, candidates, facilities, v, w)
        backers.append((v, w))
        facilities = facilities + pressing(world, candidates, facilities, backers, t)
        yield facilities


def worth(world, facilities):
    return world.spent(facilities) + len(world.existing) * world.unit


class TrackRecord:
    def __init__(self, world):
        self.world = world
        self.lag = self.paid = self.spread = 0

    def trust(self, facilities):
        spent = worth(self.world, facilities)
        return math.exp(-4 * self.lag * len(facilities) / spent) if spent else float(self.lag == 0)

    def boost(self):
        if self.world.advice or self.paid > 25 * self.spread:
            boost = 5
        else:
            boost = math.sqrt(self.paid / self.spread) if self.paid else 1
        return boost**2 if self.world.total is None else boost

    def update(self, facilities, v, p, w, gap):
        world = self.world
        lag = max(0, self.lag + w * (min(world.d(v, p), 4 * gap) - gap))
        self.lag = min(lag, worth(world, facilities) / len(facilities))
        self.paid += w * world.gap(v, facilities)
        self.spread += w * min(world.gap(p, facilities), world.gap(v, facilities))


def best_or_predicted(world, candidates, facilities, v, p, w, trust):
    for site in best_alone(world, candidates, facilities, v, w):
        if p is None or world.d(v, p) >= world.gap(v, facilities) * TIED:
            return [site]
        is_fair = price(world, p, v, w) < (1 + 0.15 * trust) * price(world, site, v, w)
        return [p if is_fair else site]
    return []


def advised(world, requests):
    facilities, candidates, backers = world.existing, list(world.sites or ()), []
    record = TrackRecord(world)
    for t, (v, prediction, _, w) in enumerate(requests):
        p, trust = world.site(prediction), record.trust(facilities)
        candidates = union(candidates, [world.site(v), p])
        facilities = facilities + best_or_predicted(world, candidates, facilities, v, p, w, trust)
        gap = world.gap(v, facilities)
        backers.append((v, w * (1 - 0.4 * trust)))
        if world.d(v, p) < gap * TIED:
            backers.append((p, w * trust * (record.boost() - 0.6)))
        facilities = facilities + pressing(world, candidates, facilities, backers, t)
        record.update(facilities, v, p, w, gap)
        yield facilities


def safe_pace(world, t):
    n = world.total or 0
    return min(3, pace(world, t)) if t < n else 1 + (20 * n // max(t, 1)) / 10


def safe(world, requests, uses_predictions):
    facilities, candidates, backers = world.existing, list(world.sites or ()), []
    record, claims = TrackRecord(world), Counter()
    prices, heat, last_site = 0, 0, None
    for t, (v, prediction, _, w) in enumerate(requests):
        candidates = union(candidates, [world.site(v)])
        p, trust = None, 0
        if uses_predictions:
            p, trust = world.site(prediction), record.trust(facilities)
            candidates = union(candidates, [p])
        by_facility = times(w, world.gap(v, facilities)) * TIED
        own_price = min(by_facility, *(price(world, z, v, w) for z in candidates))
        prices += own_price

        first = best_or_predicted(world, candidates, facilities, v, p, w, trust)
        facilities = facilities + first

        gap = world.gap(v, facilities)
        backers.append((v, w * (1 - 0.4 * trust)))
        if uses_predictions and world.d(v, p) < gap * TIED:
            backers.append((p, w * trust * (record.boost() - 0.6)))

        heat *= 0.8
        if t > 0 and world.d(v, last_site) < gap:
            heat += 0.2 * (1 - world.d(v, last_site) / gap)
        last_site = world.site(v)
        if not first:
            burst = w * (1 + 12 * heat**2)
            for site in best_or_predicted(world, candidates, facilities, v, p, burst, trust):
                if world.spent([*facilities, site]) <= prices:
                    facilities = [*facilities, site]

        if uses_predictions:
            claims[p] += max(0, own_price - times(w, world.d(v, p)))
            if claims[p] > 3 * world.cost(p):
                facilities = union(facilities, [p])

        budget = (5 if uses_predictions and world.advice else 2.5) * prices
        for turn in count():
            site, ratio = most_pressing(world, candidates, facilities, backers, safe_pace(world, t))
            if site is None or (ratio <= 3 and world.spent([*facilities, site]) > budget):
                break
            if turn == 0:
                site = at_or_near(world, site, facilities, backers)
            facilities = [*facilities, site]

        if uses_predictions:
            record.update(facilities, v, p, w, gap)
        yield facilities
