"""Write a data frame as aligned text, CSV or JSON."""

from typing import Any

import polars as pl

from orchestrator.export.csv_text import csv_table
from orchestrator.report.text.names_and_numbers import printable


def text_table(frame: pl.DataFrame) -> str:
    columns = [_aligned_cells(series) for series in frame]
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join(lines)


def json_table(frame: pl.DataFrame) -> str:
    return frame.write_json()


WRITERS = {"table": text_table, "csv": csv_table, "json": json_table}


def _aligned_cells(series: pl.Series) -> list[str]:
    """Return a column's name and values, padded to one width."""
    cells = [printable(series.name), *(_as_text(value) for value in series.to_list())]
    width = max(len(cell) for cell in cells)
    if series.dtype.is_numeric():
        return [cell.rjust(width) for cell in cells]
    return [cell.ljust(width) for cell in cells]


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return printable(str(value))
    if 1e6 <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:.6g}"
