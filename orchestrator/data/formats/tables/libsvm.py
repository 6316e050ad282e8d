"""LIBSVM and SVMlight: a label, then `index:value` for each coordinate that is not 0."""

import re
from dataclasses import replace

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.size_limits import MAX_ROWS, MAX_SPARSE_COLUMNS, check_size
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.errors import InputError

ROW = re.compile(r"([-+\d.,eE]+(?:\s+|$))?(?:qid:\d+\s*)?((?:[0-9]{1,18}:[^\s:,;]++\s*)*+)")
CLOCK = re.compile(r"\d\d?:[0-5]\d\s*")


def recognizes(source: InputFile) -> bool:
    lines = [text for line in source.filled_head if (text := line.partition("#")[0].strip())]
    if source.layout.delimiter or source.layout.header or source.layout.kind == "graph":
        return False
    rows = [row for row in map(ROW.fullmatch, lines) if row]
    sparse = [row for row in rows if row[2] and (row[1] or " " in row[2])]
    return 2 * len(rows) > len(lines) and any(not CLOCK.fullmatch(row[2]) for row in sparse)


def read(source: InputFile) -> Table:
    label, rows, comments = source.label, [], 0
    for number, line in source.filled_lines():
        if not (text := line.partition("#")[0].strip()):
            comments += 1
            continue
        row = ROW.fullmatch(text)
        pairs = [pair.split(":") for pair in row[2].split()] if row else []
        values = {int(index): value for index, value in pairs}
        if not row or len(values) < len(pairs):
            raise InputError(
                f"{label}, line {number}: expected 'label index:value ...' with distinct indices; "
                "correct the line"
            )
        if max(values, default=0) > MAX_SPARSE_COLUMNS:
            raise InputError(
                f"{label}, line {number}: index {max(values):,} is too large, since the limit is "
                f"{MAX_SPARSE_COLUMNS:,} coordinates; reduce the dimension first"
            )
        rows.append((number, (row[1] or "").strip(), values))
        if len(rows) == min(source.layout.rows or MAX_ROWS + 1, MAX_ROWS + 1):
            break
    used = {index for *_, values in rows for index in values} or {1}
    indices = range(min(*used, 1), max(used) + 1)
    check_size(label, len(rows), 1 + len(indices), None)
    columns = Columns(1 + len(indices), range(1, 1 + len(indices)))
    columns.add_records(
        (number, SEPARATOR.join([name, *(values.get(index, "0") for index in indices)]))
        for number, name, values in rows
    )
    table = columns.table(label, ["label", *(f"feature_{index}" for index in indices)])
    remarks = ("LIBSVM format",) + (f"skipped {counted(comments, 'comment line')}",) * bool(
        comments
    )
    return replace(
        table, set_aside={0: "a label"}, typed=True, all_coordinates=True, remarks=remarks
    )
