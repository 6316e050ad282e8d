"""Plain transcriptions of the online algorithms. Nothing here imports the package.

A location is a tuple. Each rule takes a world and a list of requests, and yields the list of open
facilities after each request.
"""

import math
from collections import defaultdict, namedtuple
from dataclasses import dataclass, field
from typing import Any

Request = namedtuple("Request", "demand prediction coin weight")


@dataclass
class World:
    d: Any
    f: float
    sites: dict | None = None
    """Each one's cost. None is anywhere."""

    advice: list = field(default_factory=list)
    make_rng: Any = None
    total: int | None = None
    space: str = "euclidean"
    existing: list = field(default_factory=list)

    def cost(self, site):
        return self.f if self.sites is None else self.sites[site]

    def spent(self, facilities):
        return sum(self.cost(site) for site in facilities if site not in self.existing)

    def site(self, point):
        return (
            point if self.sites is None or point in self.sites else self.nearest(point, self.sites)
        )

    def nearest(self, point, others):
        return min(others, key=lambda other: self.d(point, other))

    def gap(self, point, others):
        return min((self.d(point, other) for other in others), default=math.inf)

    @property
    def unit(self):
        return min((c for c in (self.sites or {}).values() if c > 0), default=self.f)

    def rounded(self, site):
        cost = self.cost(site)
        return cost and self.unit * 2 ** math.floor(math.log2(cost / self.unit))


def union(facilities, more):
    return list(dict.fromkeys([*facilities, *more]))


def times(weight, distance):
    return math.inf if distance == math.inf else weight * distance


def over(amount, cost):
    return amount / cost if cost else math.inf if amount else 0


def costs_so_far(history, world, requests):
    assignment, costs = 0.0, []
    for facilities, request in zip(history, requests, strict=True):
        assignment += times(request.weight, world.gap(request.demand, facilities))
        costs.append(world.spent(facilities) + assignment)
    return costs


def meyerson(world, requests, q=1):
    facilities = world.existing
    for demand, _, coin, weight in requests:
        site = world.site(demand)
        if coin < over(q * times(weight, world.gap(site, facilities)), world.cost(site)):
            facilities = union(facilities, [site])
        yield facilities


def predofl(world, requests):
    facilities = world.existing
    for _, prediction, coin, weight in requests:
        site = world.site(prediction)
        if coin < over(times(weight, world.gap(site, facilities)), world.cost(site)):
            facilities = union(facilities, [site])
        yield facilities


def paired(world, requests):
    facilities = world.existing
    for demand, prediction, coin, weight in requests:
        site = world.site(demand)
        if coin < over(times(weight, world.gap(site, facilities)), world.cost(site)):
            facilities = union(facilities, [site, world.site(prediction)])
        yield facilities


def follow(world, requests):
    facilities = world.existing
    for request in requests:
        facilities = union(facilities, [world.site(request.prediction)])
        yield facilities


def fotakis(world, requests):
    facilities, candidates = world.existing, []
    for t, request in enumerate(requests):
        candidates = union(candidates, [world.site(request.demand)])
        if world.gap(request.demand, facilities) == math.inf:
            facilities = [*facilities, world.site(request.demand)]
        served = [(r.demand, r.weight, world.gap(r.demand, facilities)) for r in requests[: t + 1]]
        ratios = [
            over(sum(w * max(0, gap - world.d(v, z)) for v, w, gap in served), world.cost(z))
            for z in candidates
        ]
        if max(ratios) > 1:
            first = next(i for i, ratio in enumerate(ratios) if ratio >= max(ratios) * (1 - 1e-9))
            facilities = union(facilities, [candidates[first]])
        yield facilities


def _class_step(world, request, facilities):
    """The site that Meyerson's step opens, if any."""
    v, sites = request.demand, world.sites or [request.demand]
    classes = sorted(set(map(world.rounded, sites)))
    nearest = [world.nearest(v, [s for s in sites if world.rounded(s) <= c]) for c in classes]
    distances = [world.gap(v, facilities), *(world.gap(v, [*facilities, s]) for s in nearest)]
    total = 0
    for k in reversed(range(len(classes))):
        if distances[k] > distances[k + 1]:
            saving = distances[k] - distances[k + 1]
            total += times(request.weight, saving) / (2 * classes[k]) if classes[k] else math.inf
            if request.coin < total:
                return [nearest[k]]
    return []


def class_meyerson(world, requests):
    facilities = world.existing
    for request in requests:
        facilities = union(facilities, _class_step(world, request, facilities))
        yield facilities


def jiang(world, requests):
    facilities, predicted, d, cost = world.existing, world.existing, world.d, world.rounded
    for request, second_coin in zip(requests, world.make_rng().random(len(requests)), strict=True):
        v, p, w = request.demand, world.site(request.prediction), request.weight
        opened = _class_step(world, request, facilities)
        facilities = union(facilities, opened)
        budget = sum(map(cost, opened)) + w * world.gap(v, facilities)
        s = min(world.sites or [v], key=lambda s: (times(w, d(v, s)) + cost(s), cost(s), d(v, s)))
        if times(w, d(v, p)) >= 2 * w * d(v, s) + cost(s):
            p = s
        while (r := world.gap(p, predicted) / 2) > 0:
            within = [s for s in world.sites or [p] if d(p, s) <= r and d(p, s) < math.inf]
            site = min(within, key=lambda s: (cost(s), d(p, s)))
            if budget >= cost(site) or second_coin < budget / cost(site):
                facilities, predicted = union(facilities, [site]), [*predicted, site]
            if budget < cost(site):
                break
            budget -= cost(site)
        yield facilities


Node = namedtuple("Node", "sites depth children")


def random_tree(world, sites):
    """Parts that cannot reach each other hang from a root that is two levels higher."""
    rng, d = world.make_rng(), world.d
    order, b = [sites[i] for i in rng.permutation(len(sites))], 2 ** rng.random()
    apart = [d(x, y) for x in sites for y in sites if 0 < d(x, y) < math.inf]
    unit = min(apart) / (1 + 1e-9) if apart else 1
    is_split = any(d(sites[0], y) == math.inf for y in sites)
    top = math.ceil(math.log2(max(apart, default=unit) / unit)) + 2 * is_split

    def grow(members, height, depth):
        groups = defaultdict(list)
        for x in members if len(members) > 1 and height else []:
            first = next(i for i, y in enumerate(order) if d(x, y) <= unit * b * 2 ** (height - 2))
            groups[first].append(x)
        below = height - 1, depth + unit * 2**height
        return Node(members, depth, [grow(groups[first], *below) for first in sorted(groups)])

    return grow(sites, top, 0.0)


def take_heed(world, requests):
    sites = union(world.existing, (world.site(place) for each in world.advice for place in each))
    root, potentials = random_tree(world, sites), defaultdict(float)
    leaves = facilities = world.existing

    def path(site, node=root):
        return [node, *(n for c in node.children if site in c.sites for n in path(site, c))]

    def in_tree(x, y):
        shared = [a for a, b in zip(path(x), path(y), strict=False) if a is b][-1]
        apart = path(x)[-1].depth + path(y)[-1].depth - 2 * shared.depth
        return apart if world.d(x, y) < math.inf else math.inf

    def walk(q, weight):
        node, f = root, world.cost(q)
        while node.children:
            if not set(node.sites) & set(leaves):
                reach = {s for s in node.sites if times(weight, in_tree(q, s)) <= f / 3}
                near = [child for child in node.children if reach & set(child.sites)]
                node = max(near, key=lambda child: len(child.sites))
                continue
            [node] = [child for child in node.children if q in child.sites]
            if not set(node.sites) & set(leaves):
                potentials[id(node)] += times(weight, min(in_tree(q, leaf) for leaf in leaves))
                if potentials[id(node)] < f:
                    return []
        return node.sites[:1]

    for demand, _, _, weight in requests:
        if world.gap(demand, sites) == math.inf:
            facilities = union(facilities, [world.site(demand)])
        else:
            leaves = union(leaves, walk(world.nearest(demand, sites), weight))
            facilities = union(facilities, leaves)
        yield facilities


def _both(first, second, world, requests):
    sides = [list(side(world, requests)) for side in (first, second)]
    return sides, [costs_so_far(side, world, requests) for side in sides]


def minimum(first, second):
    """Algorithm 2, with costs in units of the cheapest site."""

    def rule(world, requests):
        (sides, costs), facilities = _both(first, second, world, requests), world.existing
        for t, i in enumerate(sides_followed(costs, world.unit)):
            facilities = union(facilities, sides[i][t])
            yield facilities

    return rule


def sides_followed(costs, f):
    level = i = 0
    for now in zip(*costs, strict=True):
        if now[i] > 2**level * f:
            level += 1
            if now[i] > now[1 - i]:
                i = 1 - i
        yield i


def mix(first, second, gamma):
    def rule(world, requests):
        (sides, costs), facilities = _both(first, second, world, requests), world.existing
        for t, request in enumerate(requests):
            side = sides[0] if costs[0][t] <= (gamma - 1) * costs[1][t] else sides[1]
            facilities = union(facilities, [world.nearest(request.demand, side[t])])
            yield facilities

    return rule
