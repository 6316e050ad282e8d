"""The offline solve that a plugin can ask for, on demands of its own choice."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline.solve import solve
from algorithms.spaces.check_locations import LARGEST, checked_coordinates
from algorithms.spaces.interface import Space


def good_centers(
    *,
    space: Space,
    sites: Sites | None,
    existing: Floats | None,
    demands: Floats,
    facility_cost: float,
    weights: ArrayLike | None,
) -> Floats:
    """Return the existing facilities, and then the centers that a good solution adds to them.

    The facility cost and the weights come from the plugin, so they are checked. The solution is a
    bracket's, so that a plugin's decisions do not depend on which LP solver is at hand.
    """
    if not (isinstance(facility_cost, Real) and 0 < float(facility_cost) <= LARGEST):
        raise ValueError(f"the facility cost must be a number above 0, not {facility_cost!r}")
    checked_weights = None
    if weights is not None:
        checked_weights = checked_coordinates(weights, (len(demands),), "the weights")
        if (checked_weights < 0).any():
            raise ValueError("the weights must not be negative")

    instance = Instance(
        space=space,
        demands=demands,
        facility_cost=float(facility_cost),
        weights=checked_weights,
        sites=sites,
        existing=existing,
    )
    if len(demands) == 0:
        return instance.center_locations(np.zeros(0, np.int64))
    return instance.center_locations(solve(instance, "bracket").best_centers)
