"""CSV, TSV and whitespace tables. Any text that no other format recognizes is read as one."""

import re
from dataclasses import replace
from itertools import chain, islice
from typing import IO

import numpy as np

from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import check_size, max_rows, rows_to_read
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import (
    SEPARATOR,
    declared_delimiter,
    find_delimiter,
    split_line,
)
from orchestrator.data.text.find_header import SAMPLE_ROWS, find_table_start
from orchestrator.data.text.records import RecordReader
from orchestrator.data.text.table_body import MIN_VALUES_FOR_PROGRESS, read_body
from orchestrator.data.text.table_start import NO_HEADER, SampleRow, TableStart

PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}|-?[0-9]+(?:\.[0-9]+)?[eE][+-]?[0-9]+|-?[0-9]*\.[0-9]+")
BYTES_PER_BLOCK = 1 << 20


def recognizes(file: InputFile) -> bool:
    return True


def read(file: InputFile) -> Table:
    settings = file.settings
    lines = file.lines()
    first_lines = list(islice(lines, 2 * SAMPLE_ROWS))
    delimiter = settings.delimiter or find_delimiter(first_lines, settings.decimal)
    if declared_delimiter(first_lines):
        first_lines[0] = ""
    reader = RecordReader(
        chain(first_lines, lines), delimiter, file.label, sample_lines=first_lines[:SAMPLE_ROWS]
    )

    sample_records = list(islice(reader, SAMPLE_ROWS))
    sample = [_sample_row(line_number, text) for line_number, text in sample_records]
    start = find_table_start(sample, settings, file.label, delimiter)
    if start.names is None and settings.header is None:
        line_above_data = sample[start.rows_above_data].line_number - 1
        if names := _names_in_comment(first_lines, line_above_data, delimiter, start.width):
            remarks = tuple(remark for remark in start.remarks if remark != NO_HEADER)
            start = replace(start, names=names, remarks=remarks)
            reader.comment_lines = [n for n in reader.comment_lines if n != line_above_data]

    row_limit = rows_to_read(start.width, settings.rows)
    line_count = _count_lines_if_large(file, start.width, row_limit, allowance=len(first_lines))
    builder = ColumnBuilder(
        start.width,
        float_columns=_float_columns(sample, start, delimiter, settings),
        min_width=start.min_width,
    )
    builder.add_records(iter(sample_records[start.rows_above_data :][:row_limit]))
    read_body(
        reader,
        builder,
        delimiter=delimiter,
        max_rows=row_limit,
        expected_rows=min(line_count - start.rows_above_data, row_limit),
        label=file.label,
    )

    table = builder.build(file.label, start.names)
    check_size(file.label, table.height, start.width)
    last_line = int(table.line_numbers[-1]) if table.height == row_limit else reader.line_number
    table = table.with_remarks(*start.remarks, *reader.remarks(last_line))
    return replace(table, has_semicolons=delimiter == ";")


def _sample_row(line_number: int, text: str) -> SampleRow:
    return SampleRow(line_number, [field.strip() for field in text.split(SEPARATOR)])


def _names_in_comment(
    first_lines: list[str], line_number: int, delimiter: str, width: int
) -> list[str] | None:
    """The column names in that line, if it is a header written as a comment, as NumPy does."""
    if not 1 <= line_number <= len(first_lines):
        return None
    line = first_lines[line_number - 1]
    if not line.startswith(("#", "%")):
        return None
    names = [name.strip() for name in split_line(line.lstrip("#% "), delimiter)]
    if len(names) != width or any(map(is_number, names)):
        return None
    return names


def _count_lines_if_large(file: InputFile, width: int, row_limit: int, allowance: int) -> int:
    """Count the lines, so as to refuse too many before they are parsed, and to show progress.

    Up to `allowance` of them may be no rows. The result is 0 if few rows are wanted anyway.
    """
    if row_limit <= max_rows(width) and row_limit * width <= MIN_VALUES_FOR_PROGRESS:
        return 0
    line_count = _count_lines(file.stream, stop_after=row_limit + allowance)
    check_size(file.label, line_count - allowance, width, file.settings.rows)
    return line_count


def _count_lines(stream: IO[bytes], stop_after: int) -> int:
    position = stream.tell()
    stream.seek(0)
    count = 0
    while count <= stop_after:
        block = stream.read(BYTES_PER_BLOCK)
        if not block:
            break
        count += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
    stream.seek(position)
    return count


def _float_columns(
    sample: list[SampleRow], start: TableStart, delimiter: str, settings: DataSettings
) -> set[int]:
    """The columns that polars may parse as floats at once, since their spelling cannot matter."""
    if delimiter == ";" or settings.decimal == "," or settings.kind == "graph":
        return set()
    if settings.kind == "costs" and any(map(_has_zero_padded_id, sample)):
        return set()
    rows = [row.cells for row in sample[start.rows_above_data :]]
    if any(map(_hints_at_decimal_commas, chain(*rows))):
        return set()
    columns = zip(*rows, strict=False)
    return {i for i, cells in enumerate(columns) if all(map(PLAIN_NUMBER.fullmatch, set(cells)))}


def _has_zero_padded_id(row: SampleRow) -> bool:
    """Whether one of the first cells is an id such as 0206, which must keep its spelling."""
    return any(re.fullmatch("0[0-9]+", cell) for cell in row.cells[:4])


def _hints_at_decimal_commas(cell: str) -> bool:
    return ("," in cell or cell.count(".") > 1) and is_number(cell)
