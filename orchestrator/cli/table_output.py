"""Write a data frame as aligned text, CSV or JSON."""

import json
from typing import Any

import polars as pl

from orchestrator.report.text.names_and_numbers import printable

FORMULA_START = r"^([=+\-@\t\r])"
"""A spreadsheet runs a cell as a formula if it begins with one of these characters."""


def text_table(frame: pl.DataFrame) -> str:
    columns = [_aligned_cells(series) for series in frame]
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join(lines)


def csv_table(frame: pl.DataFrame) -> str:
    """Write CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    frame = frame.with_columns(pl.col(pl.String).str.replace(FORMULA_START, "'$1"))
    frame = frame.with_columns(_as_json(series) for series in frame if series.dtype.is_nested())
    names = pl.Series(frame.columns, dtype=pl.String)
    frame.columns = names.str.replace(FORMULA_START, "'$1").to_list()
    return frame.write_csv().removesuffix("\n")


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


def _as_json(series: pl.Series) -> pl.Series:
    """Turn a column of lists or records, which CSV cannot hold, into JSON text."""
    texts = [
        None if value is None else json.dumps(value, default=str) for value in series.to_list()
    ]
    return pl.Series(series.name, texts, pl.String)
