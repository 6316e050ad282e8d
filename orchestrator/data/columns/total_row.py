"""Skip a last row that sums the others."""

import re

import numpy as np
import polars as pl

from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.parsed.table import Table

TOTAL_LABEL = re.compile(r"\s*((grand )?totals?|sum(me)?|gesamt):?\s*", re.IGNORECASE)
"""The label of a row or column of sums, such as "Grand Total" or "Summe:"."""


def without_totals(table: Table, decimal: str | None) -> Table:
    """Drop the last row if it is labelled as a total and is the sum of some column."""
    if table.height < 2:
        return table
    last_texts = [cells[-1] or "" for cells in table.cells if cells.dtype == pl.String]
    if not any(TOTAL_LABEL.fullmatch(text) for text in last_texts):
        return table
    last_row = table.height - 1
    line = table.line_format.format(table.line_numbers[last_row])
    if _last_row_sums_a_column(table, decimal):
        return table.take_rows(np.arange(last_row)).with_remarks(f"skipped the totals in {line}")
    return table.with_remarks(f"warning: {line} is called a total but sums nothing, so is kept")


def _last_row_sums_a_column(table: Table, decimal: str | None) -> bool:
    values = ParsedColumns(table, decimal)
    for column in range(len(table.cells)):
        if values.kind(column) == "numbers":
            numbers = values[column]
            if np.isclose(np.nansum(numbers[:-1]), numbers[-1], rtol=1e-3):
                return True
    return False
