"""The steps of a search for worst cases: check, plan, search on Ray, and write the findings."""

from pathlib import Path
from typing import Any

import polars as pl

from orchestrator.api.sweep import exclusive_use_of_ray
from orchestrator.console import notice
from orchestrator.engine.options import Options
from orchestrator.engine.startup.ray_session import RaySession
from orchestrator.errors import WorkError
from orchestrator.work.detect_code_edits import require_unedited
from orchestrator.worst_case.cases import plan_cases
from orchestrator.worst_case.output_folder import SCHEMA, OutputFolder
from orchestrator.worst_case.run_cases import finish_in_a_hurry, run_cases, unfinished
from orchestrator.worst_case.settings import (
    MAX_EVALUATIONS,
    MAX_SEED,
    list_settings,
    list_variants,
    whole_number,
)


class WorstPipeline:
    """The searches of one command. Creating it checks the arguments, and tries any plugins."""

    def __init__(
        self,
        algorithms: Any,
        *,
        out: str | Path,
        plugins: Any,
        requests: Any,
        predictions: Any,
        order: Any,
        error: Any,
        advice: bool,
        evaluations: int | None,
        seed: int,
    ) -> None:
        require_unedited()
        settings = list_settings(
            requests=requests, predictions=predictions, order=order, error=error
        )
        if evaluations is not None:
            evaluations = whole_number("--evaluations", evaluations, 1, MAX_EVALUATIONS)
        seed = whole_number("--seed", seed, 0, MAX_SEED)
        variants = list_variants(algorithms, plugins)
        self._cases = plan_cases(variants, settings, evaluations, seed, advice=advice)
        self._folder = OutputFolder(out, self._cases)
        self.table = pl.DataFrame(schema=SCHEMA)
        """The rows that have been written, even if `run` was interrupted."""

    def run(self, options: Options, *, figures: bool) -> None:
        """Search, and write the findings. Call `raise_failures` afterwards."""
        try:
            self._search(options)
            self.table = self._folder.write_findings()
        except BaseException:
            self._write_best_so_far()
            raise
        if figures and len(self.table):
            self._folder.write_figures(self.table)

    def raise_failures(self) -> None:
        failures = {case.variant: case.failure for case in self._cases if case.failure}
        if failures:
            raise WorkError("\n".join(failures.values()))

    def _search(self, options: Options) -> None:
        with exclusive_use_of_ray(), RaySession(options).task_pool() as pool:
            run_cases(self._cases, pool.run)

    def _write_best_so_far(self) -> None:
        """Measure and write what is there. A second interruption cuts the measuring short."""
        cases = unfinished(self._cases)
        if cases:
            notice("Measuring and writing the worst instances so far.")
        try:
            for case in cases:
                finish_in_a_hurry(case)
        finally:
            self.table = self._folder.write_findings()
