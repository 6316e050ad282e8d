"""A cost matrix as a space. It need not be a metric.

From site to site costs the cheapest way through one client, and from client to client through one
site. Every query measures all that it could find.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method
from algorithms.spaces.assign_by_replay import Replay
from algorithms.spaces.cost_matrix.scanner import MatrixScanner
from algorithms.spaces.input_checks import numbered
from algorithms.spaces.interface import Locator
from algorithms.spaces.scanner_interface import ParallelMap


@dataclass(frozen=True, eq=False)
class CostMatrix:
    """A location is a row with one number: the sites count from 0, and the clients follow them."""

    costs: Floats
    """A row for each site and a column for each client. Infinity means that there is no route."""

    name = "costs"
    is_metric = False

    @property
    def sites(self) -> Floats:
        return np.arange(len(self.costs), dtype=np.float64)[:, None]

    @property
    def clients(self) -> Floats:
        return len(self.costs) + np.arange(self.costs.shape[1], dtype=np.float64)[:, None]

    @property
    def memory(self) -> int:
        return 4 * self.costs.nbytes

    @cached_property
    def _table(self) -> Floats:
        return np.array(self.costs, np.float64, order="C")  # Ray's arrays are read-only.

    def __reduce__(self) -> tuple[Any, ...]:
        return CostMatrix, (self.costs,)

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return numbered(points, shape, what, sum(self.costs.shape))

    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, which: Ints | None = None
    ) -> Floats:
        """Between the ends, the site whose distances to both best match the share."""
        centers = np.broadcast_to(centers if which is None else centers[which], np.shape(demands))
        centers, demands = (
            self.checked(a, (len(demands), 1), "a location") for a in (centers, demands)
        )
        shares, whole = np.full(len(demands), shares)[:, None], self.between(demands, centers)
        distinct, row = np.unique(centers[:, 0], return_inverse=True)
        whole[whole == np.inf] = 0  # With no route between the ends, the shortest detour serves.
        gone = self.distances(distinct[:, None], self.sites)[row] - shares * whole[:, None]
        left = self.distances(demands, self.sites) - (1 - shares) * whole[:, None]
        best = self.sites[(np.abs(gone) + np.abs(left)).argmin(axis=1)]
        return np.where(shares <= 0, centers, np.where(shares >= 1, demands, best))

    def between(self, points: Floats, others: Floats, which: Ints | None = None) -> Floats:
        ends, out = (others if which is None else others[which]), np.empty(len(points))
        _fill(self._table, points[:, 0].copy(), ends[:, 0].copy(), out)
        return out

    def distances(self, points: Floats, others: Floats) -> Floats:
        rows = [self.between(np.broadcast_to(point, others.shape), others) for point in points]
        return np.array(rows).reshape(len(points), len(others))

    def locator(self, others: Floats) -> Locator:
        places = {location: place for place, location in enumerate(others[:, 0].tolist())}

        def locate(points: Floats) -> tuple[Ints, Floats]:
            distinct, row = np.unique(points[:, 0], return_inverse=True)
            which = np.array([places.get(location, -1) for location in distinct.tolist()])
            which[which < 0] = self.distances(distinct[which < 0, None], others).argmin(axis=1)
            return which[row], self.between(points, others, which[row])

        return locate

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        rows = (self.distances(point[None], points) for point in points)
        return max(float(row[row < np.inf].max()) for row in rows)

    def parts(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> MatrixScanner:
        return MatrixScanner(self.distances(sites, demands))

    def index(self, demands: Floats) -> Replay:
        return Replay(demands, partial(Listed.empty, self._table))

    def location_set(self, room: int, width: int) -> "Listed":
        return Listed.empty(self._table, room)


class Listed(NamedTuple):
    """A list of locations, which serves both as open facilities and as a roster."""

    costs: Floats
    size: Ints
    locations: Floats
    times: Ints
    found: Ints
    reaches: Floats
    distances: Floats

    @classmethod
    def empty(cls, costs: Floats, room: int) -> "Listed":
        columns = *np.empty((2, room), np.int64), *np.zeros((2, room))
        return cls(costs, np.zeros(1, np.int64), np.empty((room, 1)), *columns)

    @method
    def is_beyond(self, point: Floats, distance: float) -> bool:
        return self.nearest(point)[1] > distance

    @method
    def nearest(self, point: Floats) -> tuple[int, float]:
        which, best = -1, np.inf
        for place in range(self.size[0]):
            distance = _distance(self.costs, point[0], self.locations[place, 0])
            if distance < best:
                which, best = place, distance
        return which, best

    @method
    def open(self, point: Floats, time: int) -> None:
        size = self.size[0]
        if self.find_or_add(point) == size:
            self.times[size] = time

    @method
    def find_or_add(self, point: Floats) -> int:
        size = self.size[0]
        for member in range(size):
            if self.locations[member, 0] == point[0]:
                return member
        self.locations[size, 0], self.size[0] = point[0], size + 1
        return size

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member] = reach

    @method
    def within(self, point: Floats, radius: float) -> int:
        return _search(self, point, radius, False)

    @method
    def reaching(self, point: Floats, _: Any) -> int:
        return _search(self, point, 0.0, True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        pass


@kernel
def _search(listed: Listed, point: Floats, radius: float, by_reach: bool) -> int:
    count = 0
    for member in range(listed.size[0]):
        distance = _distance(listed.costs, point[0], listed.locations[member, 0])
        if distance < (listed.reaches[member] if by_reach else radius):
            listed.found[count], listed.distances[count] = member, distance
            count += 1
    return count


@kernel
def _fill(costs: Floats, points: Floats, others: Floats, out: Floats) -> None:
    for row in range(len(out)):
        out[row] = _distance(costs, points[row], others[row])


@kernel
def _distance(costs: Floats, one: float, other: float) -> float:
    (sites, clients), a, b = costs.shape, int(min(one, other)), int(max(one, other))
    if a == b:
        return 0.0
    if a < sites <= b:
        return costs[a, b - sites]
    least = np.inf
    if b < sites:
        for client in range(clients):
            least = min(least, costs[a, client] + costs[b, client])
    else:
        for site in range(sites):
            least = min(least, costs[site, a - sites] + costs[site, b - sites])
    return least
