"""A sweep from end to end: spec, plan, Ray, store, tables."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from algorithms.offline.solve import EXACT_LIMIT
from orchestrator.console import notice
from orchestrator.engine.options import Options
from orchestrator.engine.scheduling.backlog import Backlog
from orchestrator.engine.scheduling.failures import by_cause
from orchestrator.engine.startup.ray_session import RaySession
from orchestrator.errors import WorkError
from orchestrator.plan.load_datasets import load_datasets
from orchestrator.plan.planner import make_plan
from orchestrator.plan.select_variants import select
from orchestrator.spec.load import SpecSource, load_spec
from orchestrator.store.cache import Cache
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import Manifest, read_manifest
from orchestrator.store.write_results import publish, stored_grid
from orchestrator.work.edit_check import require_unedited
from orchestrator.work.machine_info import versions
from orchestrator.work.optimum_job import checked_solver

MOST_FAILURES_SHOWN = 5
ASIDE = "without-"


class Sweep:
    """Making one checks the spec, reads the data and the cache, and writes nothing to `out`."""

    def __init__(
        self,
        spec: SpecSource,
        out: str | Path,
        data_dir: str | Path | None,
        offline: bool,
        strict: bool,
        solver: str,
        options: Options,
        session: RaySession | None = None,
    ) -> None:
        """A `session`, which its maker closes, may begin while the data is read."""
        checked_solver(solver)
        require_unedited()
        file = load_spec(spec)
        selection = select(file)
        self.folder, self._session = Folder(out), session or RaySession(options)
        earlier = read_manifest(self.folder) or {}
        if session and not any(name.startswith(("cache", ASIDE)) for name in self.folder.names()):
            session.begin()
        data_dir = Path(data_dir or os.environ.get("PREDOFL_DATA_DIR") or "datasets").expanduser()
        sources, left_out = load_datasets(file, selection, data_dir, offline, strict)
        if folder := _aside(self.folder, earlier, left_out):
            self.folder, earlier = folder, read_manifest(folder) or {}
        stored = stored_grid(self.folder)
        self.plan = make_plan(
            file.spec, selection, sources, solver, stored.half_diameters if stored else {}
        )
        self._cache = Cache(self.folder)
        self._cache.load()
        self.backlog = Backlog(self.plan, self._cache, options)
        self._about: dict[str, Any] = {
            "spec": file.spec.resolved(),
            "solver": solver,
            "datasets": [source.describe() for source in sources],
            "parameters": selection.owners,
            "honest": {
                p.component.name: p.component.traits.is_honest for p in self.plan.predictors
            },
            "left_out": left_out,
            "notices": self.plan.notices,
            "failures": [],
            "versions": versions(),
            "machines": earlier.get("machines", []),
        }
        for text in self.plan.notices:
            notice(text)
        for source in sources:
            if np.diff(source.batches.cuts).max() > EXACT_LIMIT and not source.optimum:
                notice(
                    f"{source.spec.name}: a batch of more than {EXACT_LIMIT:,} distinct points "
                    "gets a certified bracket in place of an exact LP."
                )

    def counts(self) -> list[str]:
        totals = {"optima": len(self.plan.solves), "cells": self.plan.grid.cell_count}
        return [
            f"{name}: {totals[name] - missing:,} cached, {missing:,} to do"
            for name, missing in self.backlog.missing.items()
        ]

    def run(self) -> None:
        """Compute what the cache lacks and write the tables, whatever becomes of the rest."""
        if not self.backlog:
            self._cache.flush()
            self._publish(running=False)
            return
        self._publish(running=True)
        machines: dict[str, Any] = {}
        try:
            self._session.run(self.backlog, self._cache, machines)
        except WorkError as error:
            raise WorkError("\n".join([str(error), *self._failure_lines()])) from None
        finally:
            self._record(list(machines.values()))
            self._publish(running=False)

    def raise_failures(self) -> None:
        if lines := self._failure_lines():
            title = "some work failed. The rest is stored, and the same command retries only this:"
            raise WorkError("\n".join([title, *lines]))

    def _failure_lines(self) -> list[str]:
        failures = self.backlog.failures
        lines = by_cause(failures.named, MOST_FAILURES_SHOWN)
        if lines != by_cause(failures.named):
            count = len(failures.cells) + failures.optima
            lines.append(f"  {count:,} failed in all; {self.folder.command('status')} lists more")
        return lines

    def _record(self, machines: list[dict[str, Any]]) -> None:
        """Machines of earlier runs stay listed, since their rows stay in the cache."""
        kinds = [machine | {"tasks": 0} for machine in machines]
        others = [old for old in self._about["machines"] if old | {"tasks": 0} not in kinds]
        self._about |= {"machines": others + machines, "failures": self.backlog.failures.named}

    def _publish(self, running: bool) -> None:
        self._cache.load()
        wide = [
            f"For one optimum, {row['caveat']}." for row in self._used_optima() if row["caveat"]
        ]
        about = self._about | {"notices": [*self.plan.notices, *dict.fromkeys(wide)]}
        publish(self.folder, self.plan.grid, self._cache, about, running)
        self._cache.tidy()

    def _used_optima(self) -> list[dict[str, Any]]:
        return [row for key, row in self._cache.optima().items() if key in self.plan.solves]


def _aside(folder: Folder, earlier: Manifest, left_out: list[str]) -> Folder | None:
    """Results that came without their cache, as committed ones do, are not replaced by poorer."""
    lost = sorted({entry["name"] for entry in earlier.get("datasets", [])} & set(left_out))
    if not lost or folder.names("cache/cells"):
        return None
    aside = Folder(folder.address_of(ASIDE + "-".join(lost)))
    notice(
        f"{folder.address} holds results for {' and '.join(lost)}, which this sweep lacks. They "
        f"stay as they are, and this sweep goes to {aside.address}."
    )
    return aside
