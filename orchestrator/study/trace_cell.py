"""Trace one cell of a study, and make the tables and the view of that trace."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from algorithms.online.running.run_trace import RunTrace, trace_solution
from orchestrator.data.loaded_data import LoadedData
from orchestrator.export.data_terms import coordinate_system, coordinates_of, graph_edges
from orchestrator.export.decision_tables import DecisionTables, decision_tables
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.report.trace.trace_view import TraceCoordinates, TraceView
from orchestrator.store.grid import Labels
from orchestrator.study.runner import StudyPlan, StudyRunner
from orchestrator.work.cell_id import NO_PREDICTOR, Cell


@dataclass(frozen=True)
class TracedCell:
    scenario_key: str
    """Traces with the same key served the same requests, and so can be compared."""

    tables: DecisionTables
    view: TraceView


def trace_cell(runner: StudyRunner, study_plan: StudyPlan, cell: Cell) -> TracedCell:
    plan = study_plan.plan
    entry = plan.grid.scenarios[cell.scenario_index]
    runner.solve(plan, [entry])
    prepared = runner.prepare(plan, cell.scenario_index)
    algorithm = plan.algorithms[cell.algorithm_index]
    predictor = None
    if cell.predictor_index != NO_PREDICTOR:
        predictor = plan.predictors[cell.predictor_index]
    traces = list(prepared.traces(predictor, cell.seed, algorithm, entry.horizon))
    contender = f"{algorithm}, {predictor}" if predictor else str(algorithm)
    if algorithm.may_read_horizon and entry.horizon != "exact":
        contender += f", horizon {entry.horizon}"

    dataset, scenario = plan.scenarios[cell.scenario_index]
    optima = [runner.optima[key] for key in entry.bound_keys]
    centers = dataset.center_locations([optimum["centers"] for optimum in optima])
    offline_traces = [
        trace_solution(instance, instance_centers)
        for instance, instance_centers in zip(prepared.instances, centers, strict=True)
    ]

    loaded = study_plan.dataset_of(cell.scenario_index)
    tables = decision_tables(
        loaded.data,
        traces,
        batches=prepared.batch_numbers,
        demand_indices=loaded.served_demands(scenario.arrival),
        offline_traces=offline_traces,
    )
    caveats = []
    if loaded.data.caveat:
        caveats.append(f"{loaded.spec.name}: {loaded.data.caveat}.")
    view = TraceView(
        algorithm=algorithm.component.name,
        contender=contender,
        scenario=_scenario_text(entry.labels, loaded),
        seed=cell.seed,
        requests=tables.requests,
        facilities=tables.facilities,
        optima=pl.DataFrame(
            {
                "batch": list(prepared.batch_numbers),
                "lower_bound": [optimum["lower_bound"] for optimum in optima],
            }
        ),
        coordinates=_coordinates(loaded.data, traces, centers),
        caveats=tuple(caveats),
    )
    return TracedCell(prepared.key, tables, view)


def _scenario_text(labels: Labels, loaded: LoadedDataset) -> str:
    parts = [f"{loaded.spec.name} (generated)" if loaded.is_generated else loaded.spec.name]
    parts += [f"{name} = {value}" for name, value in loaded.parameters.items()]
    if not loaded.data.has_site_costs:
        parts.append(f"f = {labels['facility_cost']:.6g}")
    elif labels["facility_cost"] != 1:
        parts.append(f"site costs times {labels['facility_cost']:.6g}")
    parts.append(f"{labels['protocol']} protocol")
    if labels["order"] != "given":
        parts.append(f"{labels['order']} order")
    return ", ".join(parts)


def _coordinates(
    data: LoadedData, traces: list[RunTrace], centers: list[Floats]
) -> TraceCoordinates | None:
    system = coordinate_system(data)
    if system is None:
        return None

    def stacked(locations: list[Floats]) -> Floats:
        return coordinates_of(data, np.concatenate(locations))

    names = system.names
    if data.standardization:
        names = tuple(f"{name} (standardized)" for name in names)
    outputs = [trace.predictor_output for trace in traces if trace.predictor_output]
    predictions = None
    if outputs:
        predictions = stacked([output.predictions.original for output in outputs])
    return TraceCoordinates(
        names=names,
        is_on_globe=system.is_on_globe,
        demands=stacked([trace.instance.demands for trace in traces]),
        predictions=predictions,
        facilities=stacked([trace.facility_locations() for trace in traces]),
        centers=[coordinates_of(data, batch_centers) for batch_centers in centers],
        edges=graph_edges(data),
    )
