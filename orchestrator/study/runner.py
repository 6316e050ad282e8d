"""Plan and run cells in this process, and keep what the next call can use again."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa

from orchestrator.console import notice, progress
from orchestrator.errors import WorkError, suggest
from orchestrator.plan.load_datasets import load_datasets
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.planner import Plan, make_plan
from orchestrator.plan.select_variants import Selection, select_variants
from orchestrator.spec.load import SpecFile
from orchestrator.store.build_tables import runs_table
from orchestrator.store.cache import Cache
from orchestrator.store.folder import Folder
from orchestrator.store.grid import ScenarioEntry
from orchestrator.store.manifest import read_manifest
from orchestrator.store.write_results import stored_grid
from orchestrator.work import cells_job
from orchestrator.work.cell_group import CellGroup, CellTotals
from orchestrator.work.cell_id import NO_PREDICTOR
from orchestrator.work.outcome import format_labels
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.variant import Variant

MAX_KEPT_COORDINATES = 50_000_000
"""Scenarios are kept for later calls until their demands have this many coordinates in all."""


@dataclass(frozen=True)
class StudyPlan:
    plan: Plan
    datasets: list[LoadedDataset]

    def dataset_of(self, scenario_index: int) -> LoadedDataset:
        dataset = self.plan.scenarios[scenario_index].dataset
        return next(loaded for loaded in self.datasets if loaded.worker_dataset is dataset)


class StudyRunner:
    """The data, optima and prepared scenarios of a study. Only one thread may use it at a time."""

    def __init__(self, *, data_dir: Path, offline: bool, strict: bool, solver: str) -> None:
        self.optima: dict[str, dict[str, Any]] = {}
        self._data_dir = data_dir
        self._offline = offline
        self._strict = strict
        self._solver = solver
        self._loaded_before: dict[Any, Any] = {}
        self._half_diameters: dict[str, float] = {}
        self._prepared: dict[str, PreparedScenario] = {}
        self._kept_coordinates = 0
        self._notices_given: set[str] = set()

    def take_optima_from(self, folder: Folder) -> None:
        if read_manifest(folder) is None:
            notice(f"{folder.address} holds no sweep, so it has no optima to use again.")
            return
        cache = Cache(folder)
        cache.load(["optima"])
        self.optima |= cache.optima()
        if grid := stored_grid(folder):
            self._half_diameters |= grid.half_diameters

    def load(self, file: SpecFile) -> None:
        """Check the spec's algorithms and predictors, and read its data."""
        self._load_datasets(file, select_variants(file))

    def plan(self, file: SpecFile, dataset_name: str | None = None) -> StudyPlan:
        """Plan the spec's cells, on all its data sets or on those of one name."""
        selection = select_variants(file)
        datasets = self._load_datasets(file, selection)
        if dataset_name is not None:
            names = [loaded.spec.name for loaded in datasets]
            if dataset_name not in names:
                raise file.error(
                    f"there is no data set {dataset_name!r}; {suggest(str(dataset_name), names)}"
                )
            datasets = [loaded for loaded in datasets if loaded.spec.name == dataset_name]
        plan = make_plan(file.spec, selection, datasets, self._solver, self._half_diameters)
        self._half_diameters |= plan.grid.half_diameters
        for text in plan.notices:
            self._notice_once(text)
        return StudyPlan(plan, datasets)

    def run(self, plan: Plan) -> pl.DataFrame:
        """Run all the cells of a plan, and return their rows of `runs`."""
        self.solve(plan, plan.grid.scenarios)
        rows = []
        done = set()
        for index, entry in enumerate(plan.grid.scenarios):
            prepared = self.prepare(plan, index)
            for predictor_index in (NO_PREDICTOR, *entry.predictors):
                for seed in entry.seeds:
                    # Cells can be equal, as those of a stream and a single batch are, and those of
                    # several horizons for an algorithm that reads none.
                    algorithms = []
                    for algorithm in _algorithms_with(plan, predictor_index):
                        algorithm_key = algorithm.key_under(entry.horizon)
                        cell_key = (prepared.key, predictor_index, seed, algorithm_key)
                        if cell_key not in done:
                            done.add(cell_key)
                            algorithms.append(algorithm)
                    rows += _run_group(plan, entry, prepared, predictor_index, seed, algorithms)
        cells = pl.DataFrame(pa.Table.from_pylist(rows, cells_job.SCHEMA))
        return runs_table(plan.grid, self.optima, cells)

    def solve(self, plan: Plan, scenarios: list[ScenarioEntry]) -> None:
        """Solve those optima of some scenarios that are not known yet."""
        for row in plan.known_optima:
            self.optima.setdefault(row["key"], row)
        needed = dict.fromkeys(
            key for entry in scenarios for key in entry.batches + entry.bound_keys
        )
        missing = [key for key in needed if key not in self.optima]
        if not missing:
            return
        with progress({"optima": len(missing)}) as advance:
            for key in missing:
                self._solve_one(plan, key)
                advance("optima", 1)

    def prepare(self, plan: Plan, scenario_index: int) -> PreparedScenario:
        """Cut the instances of a scenario whose optima are solved."""
        dataset, scenario = plan.scenario(scenario_index, self.optima)
        prepared = self._prepared.get(scenario.key(dataset))
        if prepared is None:
            prepared = PreparedScenario(scenario, dataset)
            if self._kept_coordinates < MAX_KEPT_COORDINATES:
                self._kept_coordinates += dataset.instance.demands.size
                self._prepared[prepared.key] = prepared
        return prepared

    def _load_datasets(self, file: SpecFile, selection: Selection) -> list[LoadedDataset]:
        datasets, _left_out = load_datasets(
            file, selection, self._data_dir, self._offline, self._strict, self._loaded_before
        )
        return datasets

    def _solve_one(self, plan: Plan, key: str) -> None:
        dataset, job = plan.solves[key]
        outcome = job.run(dataset, map)
        if outcome.rows is None:
            labels = next(entry.labels for entry in plan.grid.optima if entry.key == key)
            cause = outcome.failures[0].cause
            raise WorkError(f"the optimum {format_labels(labels)} failed: {cause}")
        [row] = outcome.rows.to_pylist()
        self.optima[key] = row
        if outcome.fallback_notice:
            self._notice_once(outcome.fallback_notice)
        if row["caveat"]:
            self._notice_once(f"For one optimum, {row['caveat']}.")

    def _notice_once(self, text: str) -> None:
        if text not in self._notices_given:
            self._notices_given.add(text)
            notice(text)


def _algorithms_with(plan: Plan, predictor_index: int) -> list[Variant]:
    return [
        algorithm
        for index, algorithm in enumerate(plan.algorithms)
        if plan.grid.can_pair(index, predictor_index)
    ]


def _run_group(
    plan: Plan,
    entry: ScenarioEntry,
    prepared: PreparedScenario,
    predictor_index: int,
    seed: int,
    algorithms: list[Variant],
) -> list[dict[str, object]]:
    """Run some algorithms with one predictor under one seed, and return their rows."""
    cells = [CellTotals(algorithm) for algorithm in algorithms]
    if not cells:
        return []
    predictor = None if predictor_index == NO_PREDICTOR else plan.predictors[predictor_index]
    group = CellGroup(prepared, predictor, seed, cells, horizon=entry.horizon)
    try:
        group.run()
    except Exception as error:
        labels = entry.labels | {plan.grid.horizon_column: entry.horizon}
        if group.running_cell:
            labels |= group.running_cell.algorithm.labels
        if predictor:
            labels |= predictor.labels
        error.add_note(f"of the cell {format_labels(labels | {'seed': seed})}")
        raise
    return [group.row(cell) for cell in cells]
