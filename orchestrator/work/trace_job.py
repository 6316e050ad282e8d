"""The job that traces one cell of a sweep, and returns the rows that a figure needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from algorithms.code_version import version
from orchestrator.content_keys import key_of
from orchestrator.work.cell_group import CELL_ERRORS
from orchestrator.work.dataset import Dataset
from orchestrator.work.figure_rows import map_rows, phase_rows
from orchestrator.work.outcome import Failure, Outcome
from orchestrator.work.prepared_scenario import PreparedScenario
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

_KEY_TYPES = {"key": pa.string(), "row": pa.int64()}
SCHEMAS = {
    "maps": pa.schema(_KEY_TYPES | map_rows.COLUMN_TYPES),
    "phases": pa.schema(_KEY_TYPES | phase_rows.COLUMN_TYPES),
}
COLUMNS_OF_TRACE = {"maps": map_rows.map_columns, "phases": phase_rows.phase_columns}


@dataclass(frozen=True)
class TraceJob:
    table: str
    """The table to return rows for, which is "maps" or "phases"."""

    scenario: Scenario
    predictor: Variant | None
    seed: int
    algorithm: Variant

    def run(self, dataset: Dataset) -> Outcome:
        """Trace the cell on its first instance."""
        prepared = PreparedScenario.of(self.scenario, dataset)
        try:
            horizon = self.scenario.horizon
            trace = next(prepared.traces(self.predictor, self.seed, self.algorithm, horizon))
            columns = COLUMNS_OF_TRACE[self.table](trace)
        except CELL_ERRORS as error:
            return Outcome(failures=[Failure.of(error)])
        return Outcome(rows=self._to_table(self._key(prepared.key), columns))

    def _key(self, scenario_key: str) -> str:
        """Return the trace's key, which must be the one that `Grid.trace_key` gives."""
        predictor_key = self.predictor.key if self.predictor else ""
        trial_identity = (scenario_key, predictor_key, self.seed)
        algorithm_key = self.algorithm.key_under(self.scenario.horizon)
        return key_of(self.table, version(__name__), trial_identity, algorithm_key)

    def _to_table(self, key: str, columns: dict[str, Any]) -> pa.Table:
        """The first column is an array, and any other may be one value for all rows."""
        first_column = next(iter(columns.values()))
        row_count = len(first_column)
        columns = {"key": key, "row": np.arange(row_count)} | columns
        arrays = {name: np.broadcast_to(values, row_count) for name, values in columns.items()}
        return pa.table(arrays, schema=SCHEMAS[self.table])
