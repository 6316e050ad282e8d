"""`paced` and `advised` as docs/field.md states them, with every sum worked out afresh."""

import math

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


def pressing(world, candidates, facilities, backers, t):
    served = [(v, w, gap) for v, w in backers if (gap := world.gap(v, facilities)) and w]

    def savings(z):
        return [w * max(0, gap - world.d(v, z)) for v, w, gap in served]

    ratios = {z: sum(savings(z)) / world.cost(z) for z in candidates if world.cost(z)}
    ratios = {z: ratio for z, ratio in ratios.items() if ratio > pace(world, t)}
    if not ratios:
        return []
    site = next(z for z, ratio in ratios.items() if ratio >= max(ratios.values()) * TIED)
    points = [v for v, _, _ in served]
    helped = {v for v, saved in zip(points, savings(site), strict=True) if saved}
    if world.sites is None and len(helped) > 1:
        middle = mean(world, site, points, savings(site))
        if sum(savings(middle)) >= 0.9 * sum(savings(site)):
            return [middle]
    return [site]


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


def advised(world, requests):
    facilities, candidates, backers = world.existing, list(world.sites or ()), []
    lag = paid = spread = 0
    for t, (v, prediction, _, w) in enumerate(requests):
        p, spent = world.site(prediction), worth(world, facilities)
        trust = math.exp(-4 * lag * len(facilities) / spent) if spent else float(lag == 0)
        boost = min(5, math.sqrt(paid / spread)) if spread else 5 if paid else 1
        boost = (5 if world.advice else boost) ** (2 if world.total is None else 1)
        candidates = union(candidates, [world.site(v), p])
        for site in best_alone(world, candidates, facilities, v, w):
            is_nearer = world.d(v, p) < world.gap(v, facilities) * TIED
            is_fair = price(world, p, v, w) < (1 + 0.15 * trust) * price(world, site, v, w)
            facilities = [*facilities, p if is_nearer and is_fair else site]
        gap = world.gap(v, facilities)
        backers.append((v, w * (1 - 0.4 * trust)))
        if world.d(v, p) < gap * TIED:
            backers.append((p, w * trust * (boost - 0.6)))
        facilities = facilities + pressing(world, candidates, facilities, backers, t)
        lag = max(0, lag + w * (min(world.d(v, p), 4 * gap) - gap))
        lag = min(lag, worth(world, facilities) / len(facilities))
        paid += w * world.gap(v, facilities)
        spread += w * min(world.gap(p, facilities), world.gap(v, facilities))
        yield facilities
