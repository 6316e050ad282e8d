"""Splitting a line into fields, and finding the delimiter that does it."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from statistics import mode

from orchestrator.data.columns.number_patterns import is_enclosed_place, is_number, is_value

SEPARATOR = "\x1f"
"""Stands between the fields of a record, so that no field needs quotes."""

COMMENT = re.compile(r"\s*(?:[#%](?:\s(?![\s,;|]*[,;|])|$)|##|```)")
DECLARED = re.compile(r'"?sep=([^"\w])"?\s*', re.IGNORECASE)
SAMPLE_FIELDS = 20
LONGEST_FIELD = 2**31 - 1


def split(line: str, delimiter: str) -> list[str]:
    """The fields of one line. The last ends with a line break if its quotes are still open."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    return next(reader([f"{line}\n"], delimiter, False))


def reader(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    csv.field_size_limit(LONGEST_FIELD)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def is_comment(line: str) -> bool:
    return not line.startswith("#\t") and COMMENT.match(line) is not None


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """The first delimiter that sets numbers apart in most lines. A space means any blanks."""
    if lines and (declared := DECLARED.fullmatch(lines[0])):
        return declared[1]
    lines = [re.sub(r"SRID=\d+;", "", line) for line in lines if line.strip()]
    lines = [line for line in lines if not is_comment(line)]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    lines = lines[len(lines) // 2 :]
    if 2 * sum(is_enclosed_place(line.strip(' "')) for line in lines) > len(lines):
        return "\t"
    for delimiter in "\t;|,":
        rows = [split(line, delimiter) for line in lines if delimiter in line]
        if 2 * sum(map(_parts_a_value, rows)) < max(len(lines), 1):
            continue
        words = [line.split() for line in lines]
        if delimiter == "\t" and _are_padding_tabs(rows, words):
            break
        if delimiter == "," and _are_decimal_commas(words, decimal):
            break
        return delimiter
    if not any(is_value(word) for line in lines for word in split(line, " ")):
        return next((mark for mark in "\t;|," if any(mark in line for line in lines)), " ")
    return " "


def _parts_a_value(row: list[str]) -> bool:
    ends = row[:SAMPLE_FIELDS] + row[-SAMPLE_FIELDS:]
    return len(row) > 1 and any(is_value(field.strip()) for field in ends)


def _are_padding_tabs(rows: list[list[str]], words: list[list[str]]) -> bool:
    """Whether tabs only align a table that spaces divide as well."""
    if len(set(map(len, words))) > 1:
        return False
    pairs = any(" " in field.strip() and not is_number(field.strip()) for field in chain(*rows))
    return len(set(map(len, rows))) > 1 or (pairs and all(map(is_number, chain(*words))))


def _are_decimal_commas(words: list[list[str]], decimal: str | None) -> bool:
    if mode(map(len, words)) == 1 and decimal != ",":
        return False
    with_commas = [[word for word in row if "," in word] for row in words]
    if not all(is_number(word) and word.strip(",") == word for word in chain(*with_commas)):
        return False
    return max(map(len, with_commas)) > 1 or all(map(is_number, chain(*words)))
