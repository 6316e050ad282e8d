"""The steps of a sweep: read the spec and the data, plan, compute on Ray, and write the results."""

from pathlib import Path
from typing import Any

import numpy as np

from algorithms.offline.size_limits import MAX_EXACT_DEMANDS
from orchestrator.api.results import Results
from orchestrator.console import notice
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.scheduling.failures import lines_by_cause
from orchestrator.engine.startup.ray_session import RaySession
from orchestrator.errors import WorkError
from orchestrator.plan.data_folder import data_folder
from orchestrator.plan.describe_algorithms import describe_algorithms
from orchestrator.plan.load_datasets import load_datasets
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.planner import make_plan
from orchestrator.plan.random_draws import describe_datasets
from orchestrator.plan.select_variants import select_variants
from orchestrator.report.output.write_report import REPORT_FILE, up_to_date_figures
from orchestrator.spec.load import SpecSource, load_spec
from orchestrator.store.cache import Cache
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import Manifest, read_manifest
from orchestrator.store.reader import FolderChanged, ResultsReader
from orchestrator.store.write_results import publish, stored_grid
from orchestrator.work.detect_code_edits import require_unedited
from orchestrator.work.machine_info import versions
from orchestrator.work.optimum_job import checked_solver

MAX_FAILURES_SHOWN = 5
SUBFOLDER_PREFIX = "without-"
"""Starts the name of the subfolder for a sweep that lacks some of its folder's data sets."""


class SweepPipeline:
    """One sweep. Creating it checks the spec and reads the data and cache, but writes nothing."""

    def __init__(
        self,
        spec: SpecSource,
        *,
        out: str | Path,
        data_dir: str | Path | None,
        offline: bool,
        strict: bool,
        solver: str,
        options: Options,
        session: RaySession | None = None,
    ) -> None:
        """If a `session` is given, Ray may start while the data is read. The caller closes it."""
        checked_solver(solver)
        require_unedited()
        spec_file = load_spec(spec)
        selection = select_variants(spec_file)

        self.folder = Folder(out)
        self._session = session or RaySession(options)
        self._cpus = options.cpus
        old_manifest = read_manifest(self.folder) or {}
        if session and not _may_have_cache(self.folder):
            session.start_early()

        data_dir = data_folder(data_dir)
        datasets, left_out = load_datasets(spec_file, selection, data_dir, offline, strict)
        if subfolder := _subfolder_for_fewer_datasets(self.folder, old_manifest, left_out):
            self.folder = subfolder
            old_manifest = read_manifest(subfolder) or {}

        old_grid = stored_grid(self.folder)
        half_diameters = old_grid.half_diameters if old_grid else {}
        self.plan = make_plan(spec_file.spec, selection, datasets, solver, half_diameters)
        self.cache = Cache(self.folder)
        self.cache.load()
        self.backlog = Backlog(self.plan, self.cache, options)

        predictors = [variant.component for variant in self.plan.predictors]
        self._manifest: Manifest = {
            "spec": spec_file.spec.resolved(),
            "solver": solver,
            "datasets": describe_datasets(datasets),
            "parameters": selection.parameter_kinds,
            "honest": {predictor.name: predictor.traits.is_honest for predictor in predictors},
            "algorithms": describe_algorithms(self.plan.algorithms),
            "predictors_told_n": sorted(
                {predictor.name for predictor in predictors if predictor.traits.uses_horizon}
            ),
            "left_out": left_out,
            "notices": self.plan.notices,
            "failures": [],
            "versions": versions(),
            "machines": old_manifest.get("machines", []),
        }
        for text in self.plan.notices:
            notice(text)
        _announce_brackets(datasets)

    def counts(self) -> list[str]:
        """Return a line for the optima and one for the cells, with how many are left to do."""
        totals = {"optima": len(self.plan.solves), "cells": self.plan.grid.cell_count}
        return [
            f"{name}: {totals[name] - missing:,} cached, {missing:,} to do"
            for name, missing in self.backlog.missing_counts.items()
        ]

    def run(self, *, figures: bool) -> Results:
        """Compute what the cache lacks, and write the tables and perhaps the figures.

        A failed cell does not stop the others. Call `raise_failures` afterwards.
        """
        notice("; ".join(self.counts()))
        self._compute()
        results = Results(self.folder.address)
        if figures:
            try:
                results.write_report(cpus=self._cpus)
            except FolderChanged:
                notice(
                    "Another sweep has written to the folder since, so the figures are left to it."
                )
        elif (
            REPORT_FILE in self.folder.names()
            and up_to_date_figures(ResultsReader(self.folder)) is None
        ):
            command = self.folder.command("figures")
            notice(f"The figures and report are an earlier sweep's; {command} redraws them.")
        return results

    def raise_failures(self) -> None:
        if lines := self._failure_lines():
            title = "some work failed. The rest is stored, and the same command retries only this:"
            raise WorkError("\n".join([title, *lines]))

    def write_tables(self, *, running: bool) -> None:
        """Write the tables and the manifest from all that the cache holds."""
        self.cache.load()
        caveats = [
            f"For one optimum, {optimum['caveat']}."
            for key, optimum in self.cache.optima().items()
            if key in self.plan.solves and optimum["caveat"]
        ]
        manifest = self._manifest | {"notices": [*self.plan.notices, *dict.fromkeys(caveats)]}
        publish(self.folder, self.plan.grid, self.cache, manifest, running)
        self.cache.tidy()

    def _compute(self) -> None:
        """Work through the backlog. The tables are written even if that is interrupted."""
        if not self.backlog:
            self.cache.flush()
            self.write_tables(running=False)
            return
        self.write_tables(running=True)
        machines: dict[str, Any] = {}
        try:
            self._session.run(self.backlog, self.cache, machines)
        except WorkError as error:
            raise WorkError("\n".join([str(error), *self._failure_lines()])) from None
        finally:
            self._record_machines(list(machines.values()))
            self._manifest["failures"] = self.backlog.failures.descriptions
            self.write_tables(running=False)

    def _failure_lines(self) -> list[str]:
        failures = self.backlog.failures
        lines = lines_by_cause(failures.descriptions, MAX_FAILURES_SHOWN)
        if lines != lines_by_cause(failures.descriptions):
            count = len(failures.cells) + failures.optimum_count
            lines.append(f"  {count:,} failed in all; {self.folder.command('status')} lists more")
        return lines

    def _record_machines(self, machines: list[dict[str, Any]]) -> None:
        """Keep other hardware of earlier runs in the manifest, since its rows stay in the cache."""
        hardware_now = [_hardware(machine) for machine in machines]
        others = [old for old in self._manifest["machines"] if _hardware(old) not in hardware_now]
        self._manifest["machines"] = others + machines


def _hardware(machine: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in machine.items() if name != "tasks"}


def _may_have_cache(folder: Folder) -> bool:
    return any(name.startswith(("cache", SUBFOLDER_PREFIX)) for name in folder.names())


def _announce_brackets(datasets: list[LoadedDataset]) -> None:
    names = [
        dataset.spec.name
        for dataset in datasets
        if np.diff(dataset.batches.cuts).max() > MAX_EXACT_DEMANDS and not dataset.optimum
    ]
    for name in dict.fromkeys(names):
        notice(
            f"{name}: a batch of more than {MAX_EXACT_DEMANDS:,} distinct points "
            "gets a certified bracket in place of an exact LP."
        )


def _subfolder_for_fewer_datasets(
    folder: Folder, old_manifest: Manifest, left_out: list[str]
) -> Folder | None:
    """Return another output folder if this sweep would replace results that it cannot restore.

    That is so when it leaves out a data set whose results came without their cache, as the
    committed results do.
    """
    old_names = {entry["name"] for entry in old_manifest.get("datasets", [])}
    lost = sorted(old_names & set(left_out))
    if not lost or folder.names("cache/cells"):
        return None
    subfolder = Folder(folder.address_of(SUBFOLDER_PREFIX + "-".join(lost)))
    notice(
        f"{folder.address} holds results for {' and '.join(lost)}, which this sweep lacks. They "
        f"stay as they are, and this sweep goes to {subfolder.address}."
    )
    return subfolder
