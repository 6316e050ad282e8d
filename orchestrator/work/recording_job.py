"""Jobs that record one run in detail, so that figures can show it without the data."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pyarrow as pa

from algorithms.arrays import Floats
from algorithms.bounds import base
from algorithms.center_phases import ball_radii, classify
from algorithms.code_version import version
from algorithms.online.running.trial import Trial
from algorithms.spaces.interface import HasAxes
from orchestrator.content_keys import key_of
from orchestrator.work.cells_job import FAULTS
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import Outcome, cause
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

MOST_DEMANDS = 2_000
LEVELS = 3

_KEYS = {"key": pa.string(), "row": pa.int64()}
SCHEMAS = {
    "maps": pa.schema(_KEYS | {"role": pa.string(), "x": pa.float64(), "y": pa.float64()}),
    "phases": pa.schema(
        _KEYS
        | {"time": pa.int64(), "phase": pa.int64(), "close": pa.bool_(), "opened": pa.bool_()}
        | {"error": pa.float64(), "gap": pa.float64(), "angle": pa.float64()}
        | {"radius": pa.float64(), "m": pa.int64(), "levels": pa.int64()}
    ),
}


@dataclass(frozen=True)
class RecordingJob:
    table: str
    scenario: Scenario
    predictor: Variant | None
    seed: int
    algorithm: Variant

    def run(self, dataset: Dataset) -> Outcome:
        """Repeat the cell's run on its first instance."""
        prepared = PreparedScenario.of(self.scenario, dataset)
        try:
            trial = next(prepared.trials(self.predictor, self.seed))
            columns = (_map if self.table == "maps" else _phases)(trial, self.algorithm)
        except FAULTS as error:
            return Outcome(failures=[(0, cause(error))])
        cell = prepared.key, self.predictor.key if self.predictor else "", self.seed
        key = key_of(self.table, version(__name__), cell, self.algorithm.key)
        count = len(next(iter(columns.values())))
        columns = {"key": key, "row": np.arange(count)} | columns
        filled = {name: np.broadcast_to(values, count) for name, values in columns.items()}
        return Outcome(pa.table(filled, schema=SCHEMAS[self.table]))


def _map(trial: Trial, algorithm: Variant) -> dict[str, Any]:
    instance = trial.instance
    layers = {
        "demand": _thinned(instance.demands),
        "center": np.unique(instance.distinct_centers[0], axis=0),
        "facility": instance.space.restore(trial.run(algorithm.factory).openings.locations),
    }
    if instance.sites:
        layers["site"] = _thinned(instance.sites.locations)
    x, y = cast(HasAxes, instance.space).on_a_map(np.concatenate(list(layers.values()))).T
    roles = np.repeat(list(layers), [len(layer) for layer in layers.values()])
    return {"role": roles, "x": x, "y": y}


def _thinned(points: Floats) -> Floats:
    return points[:: -(-len(points) // MOST_DEMANDS)]


def _phases(trial: Trial, algorithm: Variant) -> dict[str, Any]:
    """The requests of the center that passes through most phases, and then has most requests."""
    instance, openings = trial.instance, trial.run(algorithm.factory).openings
    space, errors, (distinct, which) = (
        instance.space,
        trial.predictor_output.errors,
        instance.distinct_centers,
    )
    centers, place = np.unique(distinct, axis=0, return_inverse=True)
    centers, center_of, eta_inf = space.embed(centers), place[which], float(errors.max())
    assignment = space.between(instance.prepared_demands.embedded, centers, center_of)
    opt = instance.facility_cost * len(centers) + assignment.sum()
    m = base(len(assignment) * eta_inf / opt, LEVELS)

    def around(center: int) -> dict[str, Any]:
        times = np.flatnonzero(center_of == center)[:MOST_DEMANDS]
        [to_facilities] = space.distances(centers[[center]], openings.locations)
        nearest_so_far = np.minimum.accumulate(np.append(np.inf, to_facilities))
        gaps = nearest_so_far[np.searchsorted(openings.times, times)]
        phases, close = classify(gaps, errors[times], ball_radii(eta_inf, m, LEVELS))
        return {"time": times, "phase": phases, "close": close, "gap": gaps, "center": center}

    best = max(
        map(around, range(len(centers))), key=lambda c: (len(set(c["phase"])), len(c["gap"]))
    )
    times = best["time"]
    return best | {
        "opened": np.isin(times, openings.times),
        "error": errors[times],
        "angle": _angles(
            trial.predictor_output.predictions.embedded[times] - centers[best.pop("center")]
        ),
        "radius": eta_inf,
        "m": m,
        "levels": LEVELS,
    }


def _angles(offsets: Floats) -> Floats:
    """The direction of each offset in the plane of the two coordinates that vary most."""
    padded = np.column_stack([offsets, np.zeros(len(offsets))])
    first, second = np.argsort(-np.abs(padded).sum(axis=0), kind="stable")[:2]
    return np.arctan2(padded[:, second], padded[:, first])
