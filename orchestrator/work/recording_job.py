"""The job that records one run in detail, so that figures can show it without the data."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
import pyarrow as pa

from algorithms.arrays import Flags, Floats, Ints
from algorithms.bounds import base
from algorithms.center_phases import ball_radii, classify_requests
from algorithms.code_version import version
from algorithms.online.running.trial import Trial
from algorithms.spaces.interface import HasAxes
from orchestrator.content_keys import key_of
from orchestrator.work.cells_job import CELL_ERRORS
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import Outcome, describe_error
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

MAX_RECORDED_POINTS = 2_000
"""A recording keeps at most this many demands, and at most this many sites."""

PHASE_LEVELS = 3
"""The paper's l: a center's phases run from -1 to this number."""

SCHEMAS = {
    "maps": pa.schema(
        {
            "key": pa.string(),
            "row": pa.int64(),
            "role": pa.string(),
            "x": pa.float64(),
            "y": pa.float64(),
        }
    ),
    "phases": pa.schema(
        {
            "key": pa.string(),
            "row": pa.int64(),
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
    ),
}

Columns = dict[str, Any]
"""A table's columns by name. The first is an array, and any other may be one value for all rows."""


@dataclass(frozen=True)
class RecordingJob:
    table: str
    """The table to record rows for, which is "maps" or "phases"."""

    scenario: Scenario
    predictor: Variant | None
    seed: int
    algorithm: Variant

    def run(self, dataset: Dataset) -> Outcome:
        """Repeat the cell's run on its first instance, and record it."""
        prepared = PreparedScenario.of(self.scenario, dataset)
        record = _record_map if self.table == "maps" else _record_phases
        try:
            trial = next(prepared.trials(self.predictor, self.seed))
            columns = record(trial, self.algorithm)
        except CELL_ERRORS as error:
            return Outcome.failed(describe_error(error))
        return Outcome(rows=self._to_table(self._key(prepared.key), columns))

    def _key(self, scenario_key: str) -> str:
        """Return the recording's key, which must be the one that `Grid.recording_key` gives."""
        predictor_key = self.predictor.key if self.predictor else ""
        trial_identity = (scenario_key, predictor_key, self.seed)
        return key_of(self.table, version(__name__), trial_identity, self.algorithm.key)

    def _to_table(self, key: str, columns: Columns) -> pa.Table:
        first_column = next(iter(columns.values()))
        row_count = len(first_column)
        columns = {"key": key, "row": np.arange(row_count)} | columns
        arrays = {name: np.broadcast_to(values, row_count) for name, values in columns.items()}
        return pa.table(arrays, schema=SCHEMAS[self.table])


def _record_map(trial: Trial, algorithm: Variant) -> Columns:
    """Record where the demands, centers, facilities and sites lie on a map."""
    instance = trial.instance
    centers, _ = instance.distinct_centers
    openings = trial.run(algorithm.factory).openings
    locations_by_role = {
        "demand": _evenly_spaced_sample(instance.demands),
        "center": np.unique(centers, axis=0),
        "facility": instance.space.restore(openings.locations),
    }
    if instance.sites:
        locations_by_role["site"] = _evenly_spaced_sample(instance.sites.locations)

    counts = [len(locations) for locations in locations_by_role.values()]
    all_locations = np.concatenate(list(locations_by_role.values()))
    x, y = cast(HasAxes, instance.space).on_a_map(all_locations).T
    return {"role": np.repeat(list(locations_by_role), counts), "x": x, "y": y}


def _evenly_spaced_sample(locations: Floats) -> Floats:
    step = math.ceil(len(locations) / MAX_RECORDED_POINTS)
    return locations[::step]


class _CenterRequests(NamedTuple):
    """The requests that one reference center serves. Each array has an entry for each request."""

    center_index: int
    times: Ints
    phases: Ints
    is_close: Flags
    facility_distances: Floats
    """The distance from the center to the nearest open facility, as each request arrives."""


def _record_phases(trial: Trial, algorithm: Variant) -> Columns:
    """Record the requests of the center with the most phases, or in a tie the most requests.

    The phases are those of the paper's Definition 1. Their balls have the radii eta_inf / m^i,
    where m is the least integer above 1 with m^l >= n * eta_inf / opt, for n requests.
    """
    instance = trial.instance
    space = instance.space
    openings = trial.run(algorithm.factory).openings
    errors = trial.predictor_output.errors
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
        times = np.flatnonzero(center_of_demand == center_index)[:MAX_RECORDED_POINTS]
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
    predictions = trial.predictor_output.predictions.embedded[chosen.times]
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
