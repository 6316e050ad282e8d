"""Reading the rows of a text table: in bulk where its lines are clean, and else one by one."""

import re
from contextlib import nullcontext

import numpy as np
import polars as pl

from orchestrator.console import progress
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import RecordReader

MIN_VALUES_FOR_PROGRESS = 20_000_000

# Python splits at these characters as it does at blanks, but polars does not.
ASCII_SEPARATORS = re.compile("[\x1c-\x1f]")


def read_body(
    reader: RecordReader,
    builder: ColumnBuilder,
    *,
    delimiter: str,
    max_rows: int,
    expected_rows: int,
    label: str,
) -> None:
    """Add rows to `builder` until it has `max_rows`. `expected_rows` only serves the progress."""
    counter = f"{label} rows"
    is_large = expected_rows * builder.width > MIN_VALUES_FOR_PROGRESS
    rows_reported = 0
    with progress({counter: expected_rows}) if is_large else nullcontext() as advance:
        while lines := reader.take_lines(min(builder.rows_per_block, max_rows - builder.height)):
            last_line = reader.line_number
            text = _records_in_bulk(lines, delimiter, builder.width)
            if text is None:
                reader.put_back(lines)
                builder.add_records(reader.records_up_to(last_line))
            else:
                builder.add_text(text, np.arange(last_line - len(lines), last_line) + 1)
            if advance:
                rows_done = min(builder.height, expected_rows)
                advance(counter, rows_done - rows_reported)
                rows_reported = rows_done


def _records_in_bulk(lines: list[str], delimiter: str, width: int) -> str | None:
    """The lines as one text of records, or None unless each is plainly one row of this width."""
    series = pl.Series(lines)
    escaped_delimiter = rf"\x{{{ord(delimiter):x}}}"
    empty_or_comment = rf'^[{escaped_delimiter}\s"]*(?:[#%`]|$)'
    if series.str.contains(empty_or_comment).any():
        return None

    text = "\n".join(lines)
    if delimiter == " ":
        if ASCII_SEPARATORS.search(text) or '"' in text:
            return None
        series = series.str.strip_chars().str.replace_all(r"\s+", " ")
        text = series.str.join("\n").item()
    elif SEPARATOR in text:
        return None
    elif '"' in text:
        if not _are_quotes_needless(series, escaped_delimiter):
            return None
        text = text.replace('"', "")

    without_delimiters = series.str.replace_all(delimiter, "", literal=True)
    delimiter_bytes = series.str.len_bytes() - without_delimiters.str.len_bytes()
    if (delimiter_bytes != (width - 1) * len(delimiter.encode())).any():
        return None
    return text.replace(delimiter, SEPARATOR)


def _are_quotes_needless(lines: pl.Series, escaped_delimiter: str) -> bool:
    """Whether all quotes enclose whole fields that hold no delimiter and no further quote."""
    quoted = rf'"[^"{escaped_delimiter}]*"'
    unquoted = rf'[^" {escaped_delimiter}][^"{escaped_delimiter}]*'
    field = f"(?:{quoted}|{unquoted}|)"
    return lines.str.contains(f"^{field}(?:{escaped_delimiter}{field})*$").all()
