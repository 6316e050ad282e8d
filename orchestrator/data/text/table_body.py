"""The body of a text table: in bulk where its lines are clean, and line by line elsewhere."""

import re
from contextlib import nullcontext

import numpy as np
import polars as pl

from orchestrator.console import progress
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import Records

VALUES_WORTH_PROGRESS = 20_000_000


def read_body(
    records: Records, columns: Columns, delimiter: str, wanted: int, totals: dict[str, int]
) -> None:
    ((label, total),) = totals.items()
    shown, done = total * columns.width > VALUES_WORTH_PROGRESS, 0
    with progress(totals) if shown else nullcontext() as advance:
        while lines := records.take_lines(min(columns.rows_per_block, wanted - columns.height)):
            end = records.number
            if (text := _clean_text(lines, delimiter, columns.width)) is not None:
                columns.add_text(text, np.arange(end - len(lines), end) + 1)
            else:
                records.give_back(lines)
                columns.add_records(records.up_to(end))
            if advance:
                advance(label, min(columns.height, total) - done)
                done = min(columns.height, total)


def _clean_text(lines: list[str], delimiter: str, width: int) -> str | None:
    """The records of lines that are plainly one row each, made in bulk. None if one may not be."""
    series, mark = pl.Series(lines), rf"\x{{{ord(delimiter):x}}}"
    if series.str.contains(rf'^[{mark}\s"]*(?:[#%`]|$)').any():
        return None
    text = "\n".join(lines)
    if re.search("[\x1c-\x1f]", text) if delimiter == " " else SEPARATOR in text:
        return None
    if '"' in text:
        field = rf'(?:"[^"{mark}]*"|[^" {mark}][^"{mark}]*|)'
        if delimiter == " " or not series.str.contains(f"^{field}(?:{mark}{field})*$").all():
            return None
        text = text.replace('"', "")
    if delimiter == " ":
        series = series.str.strip_chars().str.replace_all(r"\s+", " ")
        text = series.str.join("\n").item()
    marks = (
        series.str.len_bytes() - series.str.replace_all(delimiter, "", literal=True).str.len_bytes()
    )
    if (marks != (width - 1) * len(delimiter.encode())).any():
        return None
    return text.replace(delimiter, SEPARATOR)
