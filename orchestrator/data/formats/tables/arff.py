"""Weka's ARFF, dense or sparse. SciPy's reader takes neither sparse rows nor strings."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from orchestrator.data.formats.input_file import InputFile, Line
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.size_limits import check_size, most_rows
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import Record
from orchestrator.errors import InputError

QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
ATTRIBUTE = re.compile(rf"(?i)@attribute\s+({QUOTED}|[^\s{{]+)\s*(\{{|[a-z]+)(.*)")
TOKEN = re.compile(rf"{QUOTED}|%.*|[{{}},]|[^\s,{{}}%]+")
KINDS = {"{": "nominal", "string": "text", "date": "dates"}
NUMERIC = "numeric", "real", "integer"


def recognizes(source: InputFile) -> bool:
    lines = [source.first_line(), *source.filled_head[:20]]
    return any(re.match(r"(?i)@(relation|attribute)\s", line) for line in lines)


def read(source: InputFile) -> Table:
    lines, label, rows = source.filled_lines(), source.label, source.layout.rows
    names, set_aside, unsaid = _read_header(lines, label)
    comments: list[int] = []
    columns = Columns(len(names), set(range(len(names))) - set(set_aside))
    records = _records(lines, unsaid, comments, label)
    columns.add_records(islice(records, min(rows or 2**62, most_rows(len(names)) + 1)))
    check_size(label, columns.height, len(names), None)
    remarks = ("ARFF format",) + (f"skipped {counted(len(comments), 'comment line')}",) * bool(
        comments
    )
    return replace(columns.table(label, names), set_aside=set_aside, typed=True, remarks=remarks)


def _read_header(lines: Iterator[Line], label: str) -> tuple[list[str], dict[int, str], list[str]]:
    """The names, the columns that are no coordinates, and what a sparse row leaves unsaid."""
    names: list[str] = []
    unsaid: list[str] = []
    set_aside: dict[int, str] = {}
    for number, text in lines:
        if text.lower().startswith("@data") and names:
            return names, set_aside, unsaid
        if text.lower().startswith(("%", "#", "@relation", "@input")):
            continue
        if text.lower().startswith("@output"):
            outputs = set(TOKEN.findall(text))
            set_aside |= {at: "a label" for at, name in enumerate(names) if name in outputs}
            continue
        attribute = ATTRIBUTE.fullmatch(text)
        if not attribute or (kind := attribute[2].lower()) not in (*KINDS, *NUMERIC):
            raise InputError(
                f"{label}, line {number}: {text[:60]!r} is no numeric, nominal, string or date "
                "attribute; correct or remove it"
            )
        values = attribute[3]
        while kind == "{" and "}" not in values:
            values = next(lines, (0, "}"))[1]
        if kind in KINDS:
            set_aside[len(names)] = KINDS[kind]
        first = TOKEN.search(attribute[3]) if kind == "{" else None
        unsaid.append(_unquoted(first[0]) if first else "0" * (kind in NUMERIC))
        names.append(_unquoted(attribute[1]))
    raise InputError(f"{label} has no @data below its attributes; get the whole file again")


def _records(
    lines: Iterator[Line], unsaid: list[str], comments: list[int], label: str
) -> Iterator[Record]:
    for number, text in lines:
        if text.startswith(("%", "# ")):
            comments.append(number)
        elif text.startswith("{"):
            yield number, SEPARATOR.join(_sparse(text, unsaid, f"{label}, line {number}"))
        elif text.count(",") == len(unsaid) - 1 > 0 and not re.search("['\"%{]", text):
            yield number, text.replace(",", SEPARATOR)
        else:
            yield number, SEPARATOR.join(_dense(text, f"{label}, line {number}"))


def _tokens(text: str, where: str) -> list[str]:
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("%")]
    if len(tokens) > 3 and tokens[-3] == "{" and tokens[-1] == "}":
        raise InputError(f"{where}: the row has a weight in braces; give it an attribute instead")
    return tokens


def _dense(text: str, where: str) -> list[str]:
    """Weka parts values with blanks as well as with commas."""
    fields, previous = [], ","
    for token in _tokens(text, where):
        if token != "," or previous == ",":
            fields.append("" if token == "," else _unquoted(token))
        previous = token
    return fields


def _sparse(text: str, unsaid: list[str], where: str) -> list[str]:
    tokens = [token for token in _tokens(text, where) if token != ","]
    fields, indices = [*unsaid], tokens[1:-1:2]
    known = all(re.fullmatch("[0-9]{1,9}", index) and int(index) < len(fields) for index in indices)
    if tokens[-1] != "}" or len(tokens) % 2 or not known or len(set(indices)) < len(indices):
        raise InputError(
            f"{where}: expected {{index value, ...}} with distinct indices from 0 to "
            f"{len(fields) - 1}; correct the line"
        )
    for index, value in zip(indices, tokens[2::2], strict=True):
        fields[int(index)] = _unquoted(value)
    return fields


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if re.fullmatch(QUOTED, token) else token
