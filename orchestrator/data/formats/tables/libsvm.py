"""LIBSVM and SVMlight: a label, then `index:value` for each coordinate that is not 0."""

import re
from dataclasses import dataclass, replace

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.size_limits import MAX_ROWS, MAX_SPARSE_COLUMNS, check_size
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import Record
from orchestrator.errors import InputError

ROW = re.compile(
    r"(?P<label>[-+\d.,eE]+(?:\s+|$))?(?:qid:\d+\s*)?(?P<pairs>(?:[0-9]{1,18}:[^\s:,;]++\s*)*+)"
)
TIME_OF_DAY = re.compile(r"\d\d?:[0-5]\d\s*")


@dataclass(slots=True)
class _SparseRow:
    line_number: int
    label: str
    value_by_index: dict[int, str]

    def as_record(self, indices: range) -> Record:
        values = (self.value_by_index.get(index, "0") for index in indices)
        return self.line_number, SEPARATOR.join([self.label, *values])


def recognizes(file: InputFile) -> bool:
    """Whether most lines have the form, and one has pairs that cannot be a time such as 9:30."""
    settings = file.settings
    if settings.delimiter or settings.header or settings.kind == "graph":
        return False
    lines = [text for text in map(_without_comment, file.head) if text]
    rows = [row for row in map(ROW.fullmatch, lines) if row]
    return 2 * len(rows) > len(lines) and any(map(_is_clearly_sparse, rows))


def read(file: InputFile) -> Table:
    rows = []
    comments = 0
    for line_number, line in file.numbered_lines():
        text = _without_comment(line)
        if not text:
            comments += 1
            continue
        rows.append(_parse_row(text, line_number, file.label))
        if len(rows) == file.settings.rows or len(rows) > MAX_ROWS:
            break

    used_indices = {index for row in rows for index in row.value_by_index}
    first_index = 0 if 0 in used_indices else 1
    indices = range(first_index, max(used_indices, default=1) + 1)
    names = ["label", *(f"feature_{index}" for index in indices)]
    check_size(file.label, len(rows), len(names))
    builder = ColumnBuilder(len(names), float_columns=range(1, len(names)))
    builder.add_records(row.as_record(indices) for row in rows)

    table = builder.build(file.label, names).with_remarks("LIBSVM format")
    if comments:
        table = table.with_remarks(f"skipped {counted(comments, 'comment line')}")
    return replace(table, set_aside={0: "a label"}, is_all_numeric=True, is_bare_matrix=True)


def _without_comment(line: str) -> str:
    return line.partition("#")[0].strip()


def _is_clearly_sparse(row: re.Match[str]) -> bool:
    pairs = row["pairs"]
    if not pairs or TIME_OF_DAY.fullmatch(pairs):
        return False
    return bool(row["label"]) or " " in pairs


def _parse_row(text: str, line_number: int, file_label: str) -> _SparseRow:
    row = ROW.fullmatch(text)
    pairs = [pair.split(":") for pair in row["pairs"].split()] if row else []
    value_by_index = {int(index): value for index, value in pairs}
    if not row or len(value_by_index) < len(pairs):
        raise InputError(
            f"{file_label}, line {line_number}: expected 'label index:value ...' with distinct "
            "indices; correct the line"
        )
    largest_index = max(value_by_index, default=0)
    if largest_index > MAX_SPARSE_COLUMNS:
        raise InputError(
            f"{file_label}, line {line_number}: index {largest_index:,} is too large, since the "
            f"limit is {MAX_SPARSE_COLUMNS:,} coordinates; reduce the dimension first"
        )
    return _SparseRow(line_number, (row["label"] or "").strip(), value_by_index)
