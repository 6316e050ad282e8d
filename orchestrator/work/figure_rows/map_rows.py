"""The rows of the table `maps`: where a trace's demands, centers, facilities and sites lie."""

import math
from typing import Any, cast

import numpy as np
import pyarrow as pa

from algorithms.arrays import Floats
from algorithms.online.running.run_trace import RunTrace
from algorithms.spaces.interface import HasAxes

MAX_POINTS = 2_000
"""A map keeps at most this many demands, and at most this many sites."""

COLUMN_TYPES = {"role": pa.string(), "x": pa.float64(), "y": pa.float64()}


def map_columns(trace: RunTrace) -> dict[str, Any]:
    instance = trace.instance
    centers, _ = instance.distinct_centers
    existing, opened = np.split(trace.facility_locations(), [trace.openings.existing_count])
    locations_by_role = {
        "demand": _evenly_spaced_sample(instance.demands),
        "center": np.unique(centers, axis=0),
        "facility": opened,
        "existing": existing,
    }
    if instance.sites:
        locations_by_role["site"] = _evenly_spaced_sample(instance.sites.locations)

    counts = [len(locations) for locations in locations_by_role.values()]
    all_locations = np.concatenate(list(locations_by_role.values()))
    x, y = cast(HasAxes, instance.space).on_a_map(all_locations).T
    return {"role": np.repeat(list(locations_by_role), counts), "x": x, "y": y}


def _evenly_spaced_sample(locations: Floats) -> Floats:
    step = math.ceil(len(locations) / MAX_POINTS)
    return locations[::step]
