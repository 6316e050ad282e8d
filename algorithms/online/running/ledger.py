"""Price any sequence of openings: each demand goes to the nearest facility open at its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.online.facilities import Openings
from algorithms.spaces.assign_by_replay import Replay


@dataclass(frozen=True)
class Run:
    instance: Instance
    openings: Openings
    assignment: Floats
    """What each demand pays: its weight times the distance to its facility."""

    opening_cost: float
    assignment_cost: float

    @property
    def cost(self) -> float:
        return self.opening_cost + self.assignment_cost

    def costs_so_far(self) -> Floats:
        times, locations = self.openings
        unit = self.instance.facility_cost  # In which equal costs add up with no rounding.
        factors = self.instance.site_lookup.prices(locations) / unit
        opened = np.bincount(times, factors, len(self.assignment))
        return unit * np.cumsum(opened) + np.cumsum(self.assignment)

    @cached_property
    def used(self) -> Floats:
        """The facility that served each demand."""
        replay = Replay(self.instance.prepared_demands.embedded, self.instance.index.open_set)
        return self.openings.locations[replay.serving(*self.openings)[0]]


def price(openings: Openings, instance: Instance) -> Run:
    if not len(openings.times) or openings.times[0] != 0:
        raise unserved(0)
    assignment = instance.index.assign(*openings)
    while (total := assignment.sum()) == np.inf:
        stranded = int(assignment.argmax())
        if instance.space.is_metric or assignment[stranded] < np.inf:
            raise unserved(stranded)
        openings = _with_nearest_site(openings, instance, stranded)
        assignment = instance.index.assign(*openings)
    if instance.weights is not None:
        assignment *= instance.weights
        total = assignment.sum()
    return Run(
        instance, openings, assignment, instance.site_lookup.total(openings.locations), float(total)
    )


def _with_nearest_site(openings: Openings, instance: Instance, time: int) -> Openings:
    """Open the nearest site of a client that has no route to any open facility.

    In a cost matrix that can happen although the rule found the client's site near a facility.
    """
    site = instance.prepared_demands.nearest_sites.sites[time]
    is_other = (openings.locations != site).any(axis=1)
    times, locations = openings.times[is_other], openings.locations[is_other]
    place = np.searchsorted(times, time, side="right")
    return Openings(np.insert(times, place, time), np.insert(locations, place, site, axis=0))


def unserved(time: int) -> ValueError:
    if time == 0:
        return ValueError("the first demand was left with no open facility")
    return ValueError(f"demand {time:,} (from 0) can reach no open facility")
