"""Weka's ARFF, dense or sparse.

SciPy's reader is not used: it takes neither sparse rows nor strings.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from orchestrator.data.formats.input_file import InputFile, NumberedLine
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.size_limits import check_size, rows_to_read
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import Record
from orchestrator.errors import InputError

QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
ATTRIBUTE = re.compile(
    rf"(?i)@attribute\s+(?P<name>{QUOTED}|[^\s{{]+)\s*(?P<type>\{{|[a-z]+)(?P<rest>.*)"
)
TOKEN = re.compile(rf"{QUOTED}|%.*|[{{}},]|[^\s,{{}}%]+")
NUMERIC_TYPES = "numeric", "real", "integer"
NOMINAL_TYPE = "{"
"""A nominal attribute has no type name, but lists its values in braces."""
REASON_TO_SET_ASIDE = {NOMINAL_TYPE: "nominal", "string": "text", "date": "dates"}


@dataclass
class _Header:
    names: list[str] = field(default_factory=list)

    set_aside: dict[int, str] = field(default_factory=dict)
    """The columns that are no coordinates, each with the reason."""

    sparse_defaults: list[str] = field(default_factory=list)
    """The value that each column has in a sparse row that leaves it out."""


def recognizes(file: InputFile) -> bool:
    lines = [file.first_content_line(), *file.head[:20]]
    return any(re.match(r"(?i)@(relation|attribute)\s", line) for line in lines)


def read(file: InputFile) -> Table:
    lines = file.numbered_lines()
    header = _read_header(lines, file.label)
    width = len(header.names)
    comments = 0

    def records() -> Iterator[Record]:
        nonlocal comments
        for line_number, text in lines:
            if text.startswith(("%", "# ")):
                comments += 1
            elif width > 1 and text.count(",") == width - 1 and not re.search("['\"%{]", text):
                yield line_number, text.replace(",", SEPARATOR)
            else:
                fields = _parse_row(text, header, where=f"{file.label}, line {line_number}")
                yield line_number, SEPARATOR.join(fields)

    builder = ColumnBuilder(width, float_columns=set(range(width)) - set(header.set_aside))
    builder.add_records(islice(records(), rows_to_read(width, file.settings.rows)))
    check_size(file.label, builder.height, width)
    table = builder.build(file.label, header.names).with_remarks("ARFF format")
    if comments:
        table = table.with_remarks(f"skipped {counted(comments, 'comment line')}")
    return replace(table, set_aside=header.set_aside, is_all_numeric=True)


def _read_header(lines: Iterator[NumberedLine], label: str) -> _Header:
    """Read the lines up to and including `@data`."""
    header = _Header()
    for line_number, text in lines:
        lower_case = text.lower()
        if lower_case.startswith("@data") and header.names:
            return header
        if lower_case.startswith(("%", "#", "@relation", "@input")):
            continue
        if lower_case.startswith("@output"):
            outputs = set(TOKEN.findall(text))
            for column, name in enumerate(header.names):
                if name in outputs:
                    header.set_aside[column] = "a label"
            continue

        attribute = ATTRIBUTE.fullmatch(text)
        if not attribute or attribute["type"].lower() not in (*NUMERIC_TYPES, *REASON_TO_SET_ASIDE):
            raise InputError(
                f"{label}, line {line_number}: {text[:60]!r} is no numeric, nominal, string or "
                "date attribute; correct or remove it"
            )
        type_name = attribute["type"].lower()
        if type_name == NOMINAL_TYPE and "}" not in attribute["rest"]:
            _skip_to_closing_brace(lines)
        if type_name in REASON_TO_SET_ASIDE:
            header.set_aside[len(header.names)] = REASON_TO_SET_ASIDE[type_name]
        header.sparse_defaults.append(_sparse_default(type_name, attribute["rest"]))
        header.names.append(_unquote(attribute["name"]))
    raise InputError(f"{label} has no @data below its attributes; get the whole file again")


def _skip_to_closing_brace(lines: Iterator[NumberedLine]) -> None:
    for _, text in lines:
        if "}" in text:
            return


def _sparse_default(type_name: str, nominal_values: str) -> str:
    """An omitted value is 0, which for a nominal attribute means the first of its values."""
    if type_name in NUMERIC_TYPES:
        return "0"
    first_value = TOKEN.search(nominal_values)
    if type_name == NOMINAL_TYPE and first_value:
        return _unquote(first_value[0])
    return ""


def _parse_row(text: str, header: _Header, where: str) -> list[str]:
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("%")]
    if len(tokens) > 3 and tokens[-3] == "{" and tokens[-1] == "}":
        raise InputError(f"{where}: the row has a weight in braces; give it an attribute instead")
    if text.startswith("{"):
        return _sparse_fields(tokens, header.sparse_defaults, where)
    return _dense_fields(tokens)


def _dense_fields(tokens: list[str]) -> list[str]:
    """The fields of a row, which Weka separates with blanks as well as with commas."""
    fields = []
    previous = ","
    for token in tokens:
        if token != ",":
            fields.append(_unquote(token))
        elif previous == ",":
            fields.append("")
        previous = token
    return fields


def _sparse_fields(tokens: list[str], defaults: list[str], where: str) -> list[str]:
    """The fields of a row of the form `{index value, index value}`."""
    tokens = [token for token in tokens if token != ","]
    indices = tokens[1:-1:2]
    values = tokens[2::2]
    has_whole_pairs = tokens[-1] == "}" and len(tokens) % 2 == 0
    are_in_range = all(
        re.fullmatch("[0-9]{1,9}", index) and int(index) < len(defaults) for index in indices
    )
    if not has_whole_pairs or not are_in_range or len(set(indices)) < len(indices):
        raise InputError(
            f"{where}: expected {{index value, ...}} with distinct indices from 0 to "
            f"{len(defaults) - 1}; correct the line"
        )
    fields = defaults.copy()
    for index, value in zip(indices, values, strict=True):
        fields[int(index)] = _unquote(value)
    return fields


def _unquote(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if re.fullmatch(QUOTED, token) else token
