"""A last row that sums the others."""

import re

import numpy as np
import polars as pl

from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.parsed.table import Table

TOTAL = re.compile(r"\s*((grand )?totals?|sum(me)?|gesamt):?\s*", re.IGNORECASE)


def without_totals(table: Table, decimal: str | None) -> Table:
    """A last row that is called a total is one if it sums some column."""
    last = table.height - 1
    texts = (cells[-1] or "" for cells in table.cells if cells.dtype == pl.String)
    if last < 1 or not any(map(TOTAL.fullmatch, texts)):
        return table
    values, line = Values(table, decimal), table.line_format.format(table.lines[last])
    numbers = (values[c] for c in range(len(table.cells)) if values.kind(c) == "numbers")
    if not any(np.isclose(np.nansum(column[:-1]), column[-1], rtol=1e-3) for column in numbers):
        return table.remarking(f"warning: {line} is called a total but sums nothing, so is kept")
    return table.taking(np.arange(last)).remarking(f"skipped the totals in {line}")
