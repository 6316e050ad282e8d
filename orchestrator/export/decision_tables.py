"""The tables of requests and of facilities, for a trace or for an offline solution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from algorithms.online.running.run_trace import RunTrace
from orchestrator.data.loaded_data import LoadedData
from orchestrator.export.data_terms import (
    coordinate_system,
    location_columns,
    site_columns,
    source_coordinates_of,
)

TIME_OF_EXISTING = -1


@dataclass(frozen=True)
class DecisionTables:
    requests: pl.DataFrame
    facilities: pl.DataFrame
    request_places: Floats | None
    """On the globe, the latitude and longitude for each row of `requests`."""

    facility_places: Floats | None
    """On the globe, the latitude and longitude for each row of `facilities`."""


def decision_tables(
    data: LoadedData,
    traces: list[RunTrace],
    *,
    batches: Sequence[int],
    demand_indices: Ints,
    offline_traces: list[RunTrace] | None = None,
) -> DecisionTables:
    """Make the tables of some traces, one for each batch.

    `demand_indices` says which of the data's demands were served, in order. With `offline_traces`,
    the requests also say what they cost offline, and how far their predictions erred.
    """
    numbered = list(zip(batches, traces, strict=True))
    requests = pl.concat(_requests_of(batch, trace) for batch, trace in numbered)
    requests.insert_column(2, pl.Series("row", data.rows[demand_indices], pl.Int64))
    if offline_traces is not None:
        requests = requests.with_columns(_comparison_columns(traces, offline_traces))
    demands = data.instance.demands[demand_indices]

    facilities = pl.concat(_facilities_of(batch, trace) for batch, trace in numbered)
    embedded = np.concatenate([trace.openings.locations for trace in traces])
    locations = data.instance.space.restore(embedded)
    facilities = facilities.with_columns(site_columns(data, embedded))

    system = coordinate_system(data)
    is_on_globe = system is not None and system.is_on_globe
    taken_names = {*requests.columns, *facilities.columns}
    return DecisionTables(
        requests=_with_locations(requests, location_columns(data, demands), taken_names),
        facilities=_with_locations(facilities, location_columns(data, locations), taken_names),
        request_places=source_coordinates_of(data, demands) if is_on_globe else None,
        facility_places=source_coordinates_of(data, locations) if is_on_globe else None,
    )


def _requests_of(batch: int, trace: RunTrace) -> pl.DataFrame:
    opening_costs = trace.opening_costs()
    return pl.DataFrame(
        {
            "batch": np.full(len(trace.serving), batch),
            "time": np.arange(len(trace.serving)),
            "facility": trace.serving,
            "distance": trace.distances,
            "weight": trace.instance.all_weights,
            "opening_cost": opening_costs,
            "assignment_cost": trace.run.assignment,
            "cost": opening_costs + trace.run.assignment,
        }
    )


def _comparison_columns(traces: list[RunTrace], offline_traces: list[RunTrace]) -> list[pl.Series]:
    offline_costs = [trace.opening_costs() + trace.run.assignment for trace in offline_traces]
    offline_column = pl.Series("offline_cost", np.concatenate(offline_costs))
    errors = [trace.predictor_output.errors for trace in traces if trace.predictor_output]
    if errors:
        error_column = pl.Series("prediction_error", np.concatenate(errors))
    else:
        error_column = offline_column.clear(len(offline_column)).alias("prediction_error")
    return [offline_column, error_column]


def _facilities_of(batch: int, trace: RunTrace) -> pl.DataFrame:
    times = trace.openings.times.copy()
    times[: trace.openings.existing_count] = TIME_OF_EXISTING
    return pl.DataFrame(
        {
            "batch": np.full(len(times), batch),
            "facility": np.arange(len(times)),
            "time": times,
            "cost": trace.run.facility_costs(),
            "load": trace.loads(),
            "demands": trace.demand_counts(),
        }
    )


def _with_locations(
    table: pl.DataFrame, columns: list[pl.Series], taken_names: set[str]
) -> pl.DataFrame:
    """Add columns of the data. A name that is taken, such as `time`, becomes `data_time`."""
    names = set(taken_names)
    renamed = []
    for column in columns:
        name = column.name
        while name in names:
            name = f"data_{name}"
        names.add(name)
        renamed.append(column.alias(name))
    return table.hstack(renamed)
