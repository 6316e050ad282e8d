"""CSV, TSV and whitespace tables."""

import re
from bisect import bisect
from dataclasses import replace
from itertools import chain, islice
from typing import IO

import numpy as np

from orchestrator.data import size_limits as limits
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import DECLARED, SEPARATOR, find_delimiter, split
from orchestrator.data.text.find_header import SAMPLE_ROWS, find_shape
from orchestrator.data.text.records import Records
from orchestrator.data.text.table_body import VALUES_WORTH_PROGRESS, read_body
from orchestrator.data.text.table_start import Shape

PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}|-?[0-9]+(?:\.[0-9]+)?[eE][+-]?[0-9]+|-?[0-9]*\.[0-9]+")


def recognizes(source: InputFile) -> bool:
    return True


def read(source: InputFile) -> Table:
    lines, layout, label = source.lines(), source.layout, source.label
    head = list(islice(lines, 2 * SAMPLE_ROWS))
    delimiter = layout.delimiter or find_delimiter(head, layout.decimal)
    if head and DECLARED.fullmatch(head[0]):
        head[0] = ""
    records = Records(chain(head, lines), delimiter, label, head[:SAMPLE_ROWS])
    sample = list(islice(records, SAMPLE_ROWS))
    rows = [(n, [field.strip() for field in text.split(SEPARATOR)]) for n, text in sample]
    shape = find_shape(rows, layout, label, delimiter)
    if shape.names is None and layout.header is None and (first := sample[shape.start][0]) > 1:
        shape = _named_by_comment(shape, "".join(head[first - 2 : first - 1]), delimiter)
        if shape.names:
            records.skipped["comment"] = [n for n in records.skipped["comment"] if n != first - 1]

    most = limits.most_rows(shape.width)
    wanted, expected = min(layout.rows or most + 1, most + 1), 0
    if wanted > most or wanted * shape.width > VALUES_WORTH_PROGRESS:
        expected = _count_lines(source.stream, wanted + len(head))
        limits.check_size(label, expected - len(head), shape.width, layout.rows)
    as_text = delimiter == ";" or layout.decimal == "," or layout.kind == "graph"
    if layout.kind == "costs":  # An id such as 0206 keeps its spelling.
        as_text |= any(re.fullmatch("0[0-9]+", cell) for _, row in rows for cell in row[:4])
    floats = set() if as_text else _plain_columns([row for _, row in rows[shape.start :]])
    columns = Columns(shape.width, floats, shape.least_width)
    columns.add_records(iter(sample[shape.start :][:wanted]))
    read_body(
        records, columns, delimiter, wanted, {f"{label} rows": min(expected - shape.start, wanted)}
    )
    table = columns.table(label, shape.names)
    limits.check_size(label, table.height, shape.width, None)
    last = table.lines[-1] if table.height == wanted else records.number
    remarks = (*shape.remarks, *_account(records, int(last)))
    return replace(table, semicolons=delimiter == ";", remarks=remarks)


def _account(records: Records, last: int) -> list[str]:
    """What became of the lines up to `last` that are no rows."""
    counts = {kind: bisect(numbers, last) for kind, numbers in records.skipped.items()}
    skipped = [counted(counts[k], f"{k} line") for k in ("comment", "empty") if counts[k]]
    remarks = [f"skipped {' and '.join(skipped)}"] * bool(skipped)
    if counts["continued"]:
        remarks.append(f"quoted text runs on over {counted(counts['continued'], 'more line')}")
    if strays := records.strays[: bisect(records.strays, last)]:
        more = f" and {len(strays) - 1:,} more" * (len(strays) > 1)
        remarks.append(f"the open quotation mark in line {strays[0]}{more} is taken as text")
    return remarks


def _plain_columns(rows: list[list[str]]) -> set[int]:
    """The columns that polars may parse as floats at once, if no number hints at decimal commas."""
    if any(("," in cell or cell.count(".") > 1) and is_number(cell) for cell in chain(*rows)):
        return set()
    columns = enumerate(zip(*rows, strict=False))
    return {column for column, cells in columns if all(map(PLAIN_NUMBER.fullmatch, set(cells)))}


def _named_by_comment(shape: Shape, line: str, delimiter: str) -> Shape:
    """NumPy writes its header as a comment."""
    names = [name.strip() for name in split(line.lstrip("#% "), delimiter)]
    if line.startswith(("#", "%")) and len(names) == shape.width and not any(map(is_number, names)):
        return replace(shape, names=names, remarks=shape.remarks[:-1])
    return shape


def _count_lines(stream: IO[bytes], enough: int) -> int:
    position, count = stream.tell(), 0
    stream.seek(0)
    while count <= enough and (block := stream.read(1 << 20)):
        count += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
    stream.seek(position)
    return count
