"""A matrix of costs between sites and clients as a space. It need not be a metric."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.spaces.assign_by_replay import Replay
from algorithms.spaces.check_locations import checked_indices
from algorithms.spaces.cost_matrix.distances import fill_row_distances
from algorithms.spaces.cost_matrix.location_list import LocationList
from algorithms.spaces.cost_matrix.scanner import MatrixScanner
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
        site_count, client_count = self.costs.shape
        return site_count + np.arange(client_count, dtype=np.float64)[:, None]

    @property
    def memory(self) -> int:
        return 4 * self.costs.nbytes

    @cached_property
    def _writable_costs(self) -> Floats:
        """A copy for the kernels, since the arrays that Ray passes are read-only."""
        return np.array(self.costs, np.float64, order="C")

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the matrix without its cached copy."""
        return CostMatrix, (self.costs,)

    def checked(self, points: ArrayLike, shape: tuple[int, ...], what: str) -> Floats:
        return checked_indices(points, shape, what, count=sum(self.costs.shape))

    def embed(self, points: Floats) -> Floats:
        return points

    def restore(self, embedded: Floats) -> Floats:
        return embedded

    def towards(
        self, centers: Floats, demands: Floats, shares: Floats, row_of: Ints | None = None
    ) -> Floats:
        """A share between 0 and 1 gives the site whose distances to both ends best match it."""
        if row_of is not None:
            centers = centers[row_of]
        centers = np.broadcast_to(centers, np.shape(demands))
        shape = len(demands), 1
        centers = self.checked(centers, shape, "a location")
        demands = self.checked(demands, shape, "a location")
        shares = np.full(len(demands), shares)[:, None]

        locations = self._best_matching_sites(centers, demands, shares)
        locations = np.where(shares >= 1, demands, locations)
        return np.where(shares <= 0, centers, locations)

    def _best_matching_sites(self, centers: Floats, demands: Floats, shares: Floats) -> Floats:
        lengths = self.between(demands, centers)[:, None]
        lengths[lengths == np.inf] = 0  # With no route between the ends, the shortest detour wins.
        distinct_centers, rows = np.unique(centers[:, 0], return_inverse=True)
        # These have a row for each demand and a column for each site.
        center_errors = self.distances(distinct_centers[:, None], self.sites)[rows]
        center_errors -= shares * lengths
        demand_errors = self.distances(demands, self.sites) - (1 - shares) * lengths
        return self.sites[(np.abs(center_errors) + np.abs(demand_errors)).argmin(axis=1)]

    def between(self, points: Floats, others: Floats, row_of: Ints | None = None) -> Floats:
        if row_of is not None:
            others = others[row_of]
        distances = np.empty(len(points))
        costs = self._writable_costs
        fill_row_distances(costs, points[:, 0].copy(), others[:, 0].copy(), distances)
        return distances

    def distances(self, points: Floats, others: Floats) -> Floats:
        rows = [self.between(np.broadcast_to(point, others.shape), others) for point in points]
        return np.array(rows).reshape(len(points), len(others))

    def locator(self, others: Floats) -> Locator:
        """A location that is one of `others` is its own nearest."""
        index_of = {location: index for index, location in enumerate(others[:, 0].tolist())}

        def locate(points: Floats) -> tuple[Ints, Floats]:
            distinct, rows = np.unique(points[:, 0], return_inverse=True)
            nearest = np.array([index_of.get(location, -1) for location in distinct.tolist()])
            is_elsewhere = nearest < 0
            distances = self.distances(distinct[is_elsewhere, None], others)
            nearest[is_elsewhere] = distances.argmin(axis=1)
            return nearest[rows], self.between(points, others, nearest[rows])

        return locate

    def diameter(self, points: Floats, progress: Callable[[float], None] | None = None) -> float:
        rows = (self.distances(point[None], points) for point in points)
        return max(float(row[row < np.inf].max()) for row in rows)

    def parts(self, points: Floats) -> Ints:
        return np.zeros(len(points), np.int64)

    def scanner(self, sites: Floats, demands: Floats, parallel_map: ParallelMap) -> MatrixScanner:
        return MatrixScanner(self.distances(sites, demands))

    def index(self, demands: Floats) -> Replay:
        return Replay(demands, partial(LocationList.empty, self._writable_costs))

    def location_set(self, capacity: int, width: int) -> LocationList:
        return LocationList.empty(self._writable_costs, capacity=capacity)
