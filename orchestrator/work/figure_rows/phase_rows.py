"""The rows of the table `phases`: the requests of one center in a trace, for Figure 1."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from algorithms.arrays import Flags, Floats, Ints
from algorithms.bounds import base
from algorithms.center_phases import ball_radii, classify_requests
from algorithms.online.running.run_trace import RunTrace

MAX_REQUESTS = 2_000

PHASE_LEVELS = 3
"""The paper's l: a center's phases run from -1 to this number."""

COLUMN_TYPES = {
    "time": pa.int64(),
    "phase": pa.int64(),
    "close": pa.bool_(),
    "opened": pa.bool_(),
    "error": pa.float64(),
    "gap": pa.float64(),
    "angle": pa.float64(),
    "radius": pa.float64(),
    "m": pa.int64(),
    "levels": pa.int64(),
}


class _CenterRequests(NamedTuple):
    """The requests that one reference center serves. Each array has an entry for each request."""

    center_index: int
    times: Ints
    phases: Ints
    is_close: Flags
    facility_distances: Floats
    """The distance from the center to the nearest open facility, as each request arrives."""


def phase_columns(trace: RunTrace) -> dict[str, Any]:
    """Describe the requests of the center with the most phases, or in a tie the most requests.

    The phases are those of the paper's Definition 1. Their balls have the radii eta_inf / m^i,
    where m is the least integer above 1 with m^l >= n * eta_inf / opt, for n requests.
    """
    assert trace.predictor_output is not None
    instance = trace.instance
    space = instance.space
    openings = trace.openings
    errors = trace.predictor_output.errors
    eta_inf = float(errors.max())

    distinct_centers, distinct_index_of_demand = instance.distinct_centers
    sorted_centers, sorted_index = np.unique(distinct_centers, axis=0, return_inverse=True)
    centers = space.embed(sorted_centers)
    center_of_demand = sorted_index[distinct_index_of_demand]

    distances = space.between(instance.prepared_demands.embedded, centers, center_of_demand)
    opt = instance.facility_cost * len(centers) + distances.sum()
    m = base(len(distances) * eta_inf / opt, PHASE_LEVELS)
    radii = ball_radii(eta_inf, m, PHASE_LEVELS)

    def requests_of(center_index: int) -> _CenterRequests:
        times = np.flatnonzero(center_of_demand == center_index)[:MAX_REQUESTS]
        [to_facilities] = space.distances(centers[[center_index]], openings.locations)
        nearest_so_far = np.minimum.accumulate(np.append(np.inf, to_facilities))
        facility_distances = nearest_so_far[np.searchsorted(openings.times, times)]
        phases, is_close = classify_requests(facility_distances, errors[times], radii)
        return _CenterRequests(
            center_index=center_index,
            times=times,
            phases=phases,
            is_close=is_close,
            facility_distances=facility_distances,
        )

    chosen = max(
        map(requests_of, range(len(centers))),
        key=lambda requests: (len(set(requests.phases)), len(requests.times)),
    )
    predictions = trace.predictor_output.predictions.embedded[chosen.times]
    return {
        "time": chosen.times,
        "phase": chosen.phases,
        "close": chosen.is_close,
        "opened": np.isin(chosen.times, openings.times),
        "error": errors[chosen.times],
        "gap": chosen.facility_distances,
        "angle": _angles(predictions - centers[chosen.center_index]),
        "radius": eta_inf,
        "m": m,
        "levels": PHASE_LEVELS,
    }


def _angles(offsets: Floats) -> Floats:
    """Return the direction of each offset, in the plane of the two axes that vary most."""
    # An extra axis of zeros gives one-dimensional offsets a plane too.
    padded = np.column_stack([offsets, np.zeros(len(offsets))])
    variation = np.abs(padded).sum(axis=0)
    x_axis, y_axis = np.argsort(-variation, kind="stable")[:2]
    return np.arctan2(padded[:, y_axis], padded[:, x_axis])
