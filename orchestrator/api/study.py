"""`predofl.Study`: run a spec in the caller's own process."""

import threading
from pathlib import Path
from typing import Any

import polars as pl

from orchestrator.api.trace import Trace
from orchestrator.plan.data_folder import data_folder
from orchestrator.spec.load import SpecFile, SpecSource, load_spec
from orchestrator.store.folder import Folder
from orchestrator.study.changed_spec import SpecWatcher, with_choices
from orchestrator.study.find_cell import find_cell, spec_for_cell
from orchestrator.study.runner import StudyRunner
from orchestrator.study.trace_cell import trace_cell
from orchestrator.work.optimum_job import checked_solver


class Study:
    """A spec that runs in this process, with the code and the coins of a sweep.

    It reads the data once, solves each optimum when it is first needed, and starts no Ray.
    Printing, the debugger and tracebacks work in a plugin, and an edited plugin file is loaded
    again. Calls from several threads take turns.

    Args:
        spec: The name of a preset, the path of a TOML file, or a dict with the same keys.
        out: The output folder of a sweep, whose optima are used again. Nothing is written to it.
        data_dir: The folder in which the public data sets are kept. The default is the environment
            variable PREDOFL_DATA_DIR, or else "datasets".
        offline: Whether to download nothing.
        strict: Whether a public data set that is not available is an error. Otherwise it is left
            out, with a notice.
        solver: The LP solver, "gurobi" or "highs". "auto" takes Gurobi where its licence allows.

    Raises:
        InputError: If the spec, the data or an argument is wrong.

    Example:
        >>> import predofl
        >>> study = predofl.Study({"datasets": [{"name": "synthetic", "rows": 100}]})
        >>> runs = study.run(algorithms=[{"name": "scaled-meyerson", "q": [0.5, 2]}], seeds=2)
        >>> runs.select("q", "seed").rows()
        [(0.5, 0), (0.5, 1), (2.0, 0), (2.0, 1)]
    """

    def __init__(
        self,
        spec: SpecSource | SpecFile,
        *,
        out: str | Path | None = None,
        data_dir: str | Path | None = None,
        offline: bool = False,
        strict: bool = False,
        solver: str = "auto",
    ) -> None:
        file = spec if isinstance(spec, SpecFile) else load_spec(spec, in_process=True)
        self._spec = SpecWatcher(file)
        self._runner = StudyRunner(
            data_dir=data_folder(data_dir),
            offline=offline,
            strict=strict,
            solver=checked_solver(solver),
        )
        # Runs share scratch arrays, such as those of a graph's searches.
        self._lock = threading.RLock()
        if out is not None:
            self._runner.take_optima_from(Folder(out))
        self._runner.load(file)

    def run(
        self, algorithms: Any = None, predictors: Any = None, seeds: Any = None
    ) -> pl.DataFrame:
        """Run cells, and return the very rows that a sweep gives. The spec has what is not given.

        An error in a plugin is raised as it is, with notes on its request, batch and cell.

        Args:
            algorithms: As in a spec: names, classes, or dicts with a `name` and parameters.
            predictors: The same for predictors. They run on every data set that can have them.
            seeds: A count, for seeds from 0, or a list. They hold for every data set.

        Returns:
            A row for each cell, with the columns of `Results.runs`.

        Raises:
            InputError: If an argument is wrong.
            WorkError: If an optimum cannot be solved.
        """
        choices = {"algorithms": algorithms, "predictors": predictors, "seeds": seeds}
        with self._lock:
            file = with_choices(self._spec.current(), choices, caller="run")
            return self._runner.run(self._runner.plan(file).plan)

    def trace(self, algorithm: Any, predictor: Any = None, seed: int = 0, **columns: Any) -> Trace:
        """Run one cell, and keep every decision.

        Args:
            algorithm: A name, a class, or a dict with a `name` and parameters. A name that the spec
                lists has the parameters that it has there.
            predictor: The same for a predictor. The default is the spec's.
            seed: Any seed, whether the spec has it or not.
            **columns: Columns of `runs` that choose among several cells, such as `dataset`,
                `facility_cost` or `protocol`. A parameter of the algorithm, or of a predictor that
                is named, may have any value.

        Returns:
            The trace of the cell.

        Raises:
            InputError: If the arguments fit no cell, or several.
            WorkError: If an optimum cannot be solved.
        """
        with self._lock:
            file = spec_for_cell(self._spec.current(), algorithm, predictor, seed, columns, "trace")
            study_plan = self._runner.plan(file, columns.get("dataset"))
            cell = find_cell(study_plan.plan, predictor, columns, "trace")
            return Trace(trace_cell(self._runner, study_plan, cell))
