"""Price any sequence of openings: each demand goes to the nearest facility open at its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.online.facilities import Openings
from algorithms.spaces.assign_by_replay import Replay


@dataclass(frozen=True)
class Run:
    """What an algorithm opened on an instance, and what that cost."""

    instance: Instance
    openings: Openings
    assignment: Floats
    """What each demand pays: its weight times the distance to its facility."""
    opening_cost: float
    assignment_cost: float

    @property
    def cost(self) -> float:
        return self.opening_cost + self.assignment_cost

    def facility_costs(self) -> Floats:
        """Return what each of the openings cost."""
        costs = self.instance.site_lookup.costs_at(self.openings.locations)
        costs[: self.openings.existing_count] = 0
        return costs

    def costs_so_far(self) -> Floats:
        """Return the total cost after each request."""
        unit = self.instance.facility_cost  # In this unit, equal costs add up with no rounding.
        factors = self.facility_costs() / unit
        opened = np.bincount(self.openings.times, weights=factors, minlength=len(self.assignment))
        return unit * np.cumsum(opened) + np.cumsum(self.assignment)

    def serving(self) -> tuple[Ints, Floats]:
        """Return each demand's facility, by its index among the openings, and its distance."""
        replay = Replay(
            self.instance.prepared_demands.embedded, self.instance.demand_index.open_set
        )
        return replay.serving(self.openings.times, self.openings.locations)

    @cached_property
    def serving_facilities(self) -> Floats:
        """The location of the facility that served each demand."""
        facility_indices, _ = self.serving()
        return self.openings.locations[facility_indices]


def price(openings: Openings, instance: Instance) -> Run:
    """Assign the demands and add up the costs. Raises ValueError if a demand is left unserved."""
    if len(openings.times) == 0 or openings.times[0] != 0:
        raise unserved_error(0)

    assignment = instance.demand_index.assign(openings.times, openings.locations)
    total = assignment.sum()
    while total == np.inf:
        time = int(assignment.argmax())
        if instance.space.is_metric or assignment[time] < np.inf:
            raise unserved_error(time)
        openings = _with_nearest_site(openings, instance, time)
        assignment = instance.demand_index.assign(openings.times, openings.locations)
        total = assignment.sum()

    if instance.weights is not None:
        assignment *= instance.weights
        total = assignment.sum()
    new_locations = openings.locations[openings.existing_count :]
    return Run(
        instance=instance,
        openings=openings,
        assignment=assignment,
        opening_cost=instance.site_lookup.total_cost(new_locations),
        assignment_cost=float(total),
    )


def _with_nearest_site(openings: Openings, instance: Instance, time: int) -> Openings:
    """Open the nearest site of a client that has no route to any open facility.

    In a cost matrix that can happen although the rule found the client's site near a facility. If
    the rule opens that site later, the opening is moved forward.
    """
    site = instance.prepared_demands.nearest_sites.sites[time]
    is_elsewhere = (openings.locations != site).any(axis=1)
    times = openings.times[is_elsewhere]
    locations = openings.locations[is_elsewhere]
    index = np.searchsorted(times, time, side="right")
    return Openings(
        times=np.insert(times, index, time),
        locations=np.insert(locations, index, site, axis=0),
        existing_count=openings.existing_count,
    )


def unserved_error(time: int) -> ValueError:
    if time == 0:
        return ValueError("the first demand was left with no open facility")
    return ValueError(f"demand {time:,} (from 0) can reach no open facility")
