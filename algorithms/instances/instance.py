"""Demands, weights, sites and their costs in one space: what is read, solved and served."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints, as_comparable_rows
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import SiteLookup, make_site_lookup
from algorithms.instances.sites import ExistingFacilities, Sites
from algorithms.spaces.interface import DemandIndex, Space


@dataclass(frozen=True, eq=False)
class History:
    """What a predictor may see of the time before an instance.

    A predictor finds it as `instance.history`, which is None if the data set has no history. Its
    demands are neither served nor counted in any cost.

    Attributes:
        demands: A row for each earlier demand, in order of arrival.
        weights: The weight of each earlier demand, or None if all are 1.
        centers: An array of the reference centers of each earlier batch, the latest last.
        batch_sizes: The number of demands in each of the batches that `demands` consists of.

    Example:
        A predictor plugin that advises the centers of the latest batch:

        >>> class Yesterday:
        ...     name = "yesterday"
        ...     is_honest = True
        ...     needs_history = True
        ...
        ...     def advise(self, instance, rng):
        ...         return [instance.history.centers[-1]]
    """

    demands: Floats
    weights: Floats | None
    centers: tuple[Floats, ...]
    batch_sizes: tuple[int, ...] = ()

    def __copy__(self) -> "History":
        """Copy the arrays too, so that a plugin cannot change what other cells read."""
        weights = None if self.weights is None else self.weights.copy()
        centers = tuple(np.copy(batch_centers) for batch_centers in self.centers)
        return History(self.demands.copy(), weights, centers, self.batch_sizes)


@dataclass(frozen=True, eq=False)
class Instance:
    """Demands in order of arrival, with their weights, sites and costs, in one space.

    Its locations are rows of numbers, in the data's own coordinates.
    """

    space: Space
    demands: Floats
    facility_cost: float = 1.0
    weights: Floats | None = None
    """What each demand pays for a unit of distance, or None if all weights are 1."""

    sites: Sites | None = None
    """Where facilities may stand, or None if they may stand anywhere."""

    own_predictions: Floats | None = None
    """The prediction that came with each demand, if the data set has predictions."""

    centers: Floats | None = None
    """Each demand's center in the reference solution, once the instance is solved."""

    history: History | None = None
    existing: Floats | None = None
    """The facilities that are open before the first demand and cost nothing, if there are any."""

    is_mirrored: bool = False
    """Whether each run sees every axis with a random sign of its own.

    Rules that only measure distances cannot tell, so it is done for those that see coordinates.
    """

    @property
    def site_locations(self) -> Floats:
        """The locations where the offline optimum may open: the sites, or else the demands."""
        return self.demands if self.sites is None else self.sites.locations

    def with_existing(self, locations: Floats) -> Floats:
        """Return the locations of the existing facilities, followed by `locations`."""
        if self.existing is None:
            return locations
        return np.concatenate([self.existing, locations])

    def center_locations(self, centers: Ints) -> Floats:
        """Return all that is open in the solution that opens these of the `site_locations`."""
        return self.with_existing(self.site_locations[centers])

    @cached_property
    def is_uniform(self) -> bool:
        """Whether the instance is as the paper assumes.

        That takes a metric, weights of 1, one cost for all sites, a site at each demand, and no
        existing facility.
        """
        if not self.space.is_metric or self.existing is not None:
            return False
        if self.weights is not None and (self.weights != 1).any():
            return False
        if self.sites is None:
            return True
        is_at_site = np.isin(
            as_comparable_rows(self.demands), as_comparable_rows(self.sites.locations)
        )
        return bool((self.sites.factors == 1).all() and is_at_site.all())

    @cached_property
    def site_lookup(self) -> SiteLookup:
        embedded_sites = None if self.sites is None else self.sites.embedded_in(self.space)
        existing = None
        if self.existing is not None:
            existing = ExistingFacilities.at(self.existing, self.space)
        return make_site_lookup(self.facility_cost, embedded_sites, existing)

    @cached_property
    def prepared_demands(self) -> PreparedPoints:
        return PreparedPoints(self.demands, self.space, self.site_lookup)

    @cached_property
    def demand_index(self) -> DemandIndex:
        """The space's index of the demands, which all runs on this instance share."""
        return self.space.index(self.prepared_demands.embedded)

    @cached_property
    def all_weights(self) -> Floats:
        """The weights as an array, even if all are 1."""
        return np.ones(len(self.demands)) if self.weights is None else np.array(self.weights)

    @cached_property
    def distinct_centers(self) -> tuple[Floats, Ints]:
        """The distinct reference centers, and the index of each demand's center among them.

        They are few, so unlike `centers` they stay in the processor's cache.
        """
        if self.centers is None:
            raise ValueError("this instance has no reference solution")
        _, first_indices, center_indices = np.unique(
            as_comparable_rows(self.centers), return_index=True, return_inverse=True
        )
        return self.centers[first_indices], center_indices

    def take(self, rows: Ints | slice) -> "Instance":
        """Return the instance with only these demands, among the same sites."""

        def take_from(column: Floats | None) -> Floats | None:
            return None if column is None else column[rows]

        return replace(
            self,
            demands=self.demands[rows],
            weights=take_from(self.weights),
            own_predictions=take_from(self.own_predictions),
            centers=take_from(self.centers),
        )

    def between_center_and_demand(self, shares: Floats) -> Floats:
        """Return the location a share of the way from each demand's center to the demand."""
        centers, center_indices = self.distinct_centers
        return self.space.towards(centers, self.demands, shares, center_indices)


def nearest_centers(demands: Floats, centers: Floats, space: Space) -> Floats:
    """Return the nearest center of each demand. A demand that can reach none is its own center."""
    locate = space.locator(space.embed(centers))
    center_indices, distances = locate(space.embed(demands))
    nearest_centers = centers[center_indices]
    is_unreachable = distances == np.inf
    nearest_centers[is_unreachable] = demands[is_unreachable]
    return nearest_centers
