"""A frame as aligned text, CSV or JSON."""

import json
from typing import Any

import polars as pl

from orchestrator.report.text.formatting import printable

FORMULA = r"^([=+\-@\t\r])"
"""How a cell that a spreadsheet would run begins."""


def text_table(frame: pl.DataFrame) -> str:
    columns = []
    for series in frame:
        cells = [printable(series.name), *(_cell(value) for value in series.to_list())]
        width = max(map(len, cells))
        columns.append([(c.rjust if series.dtype.is_numeric() else c.ljust)(width) for c in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def csv_table(frame: pl.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    nested = [name for name, kind in frame.schema.items() if kind.is_nested()]
    frame = frame.with_columns(pl.col(pl.String).str.replace(FORMULA, "'$1")).with_columns(
        pl.Series(name, [None if v is None else _json(v) for v in frame[name].to_list()], pl.String)
        for name in nested
    )
    frame.columns = pl.Series(frame.columns, dtype=pl.String).str.replace(FORMULA, "'$1").to_list()
    return frame.write_csv().removesuffix("\n")


def json_table(frame: pl.DataFrame) -> str:
    return frame.write_json()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    return "" if value is None else printable(str(value))


def _json(value: Any) -> str:
    return json.dumps(value, default=str)


WRITERS = {"table": text_table, "csv": csv_table, "json": json_table}
