"""Splitting a line into fields, and finding the delimiter that does it.

The delimiter " " stands for any run of spaces and tabs.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from statistics import mode

from orchestrator.data.columns.number_patterns import is_enclosed_place, is_number, is_value

SEPARATOR = "\x1f"
"""The character between the fields of a record, so that no field needs quotes."""

CANDIDATE_DELIMITERS = "\t;|,"
COMMENT = re.compile(r"\s*(?:[#%](?:\s(?![\s,;|]*[,;|])|$)|##|```)")
DELIMITER_DECLARATION = re.compile(r'"?sep=([^"\w])"?\s*', re.IGNORECASE)
FIELDS_CHECKED_AT_EACH_END = 20
MAX_FIELD_LENGTH = 2**31 - 1


def split_line(line: str, delimiter: str) -> list[str]:
    """The fields of one line. The last ends with a line break if its quotes are still open."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    return next(csv_reader([f"{line}\n"], delimiter, strict=False))


def csv_reader(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    csv.field_size_limit(MAX_FIELD_LENGTH)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def is_comment(line: str) -> bool:
    return not line.startswith("#\t") and COMMENT.match(line) is not None


def declared_delimiter(first_lines: list[str]) -> str | None:
    """The delimiter that a first line such as `sep=;` declares, as Excel allows."""
    if not first_lines:
        return None
    declaration = DELIMITER_DECLARATION.fullmatch(first_lines[0])
    return declaration[1] if declaration else None


def find_delimiter(first_lines: list[str], decimal: str | None) -> str:
    """The delimiter that the file declares, or else the first that sets values apart."""
    if delimiter := declared_delimiter(first_lines):
        return delimiter
    lines = _likely_data_lines(first_lines)

    lone_places = sum(is_enclosed_place(line.strip(' "')) for line in lines)
    if 2 * lone_places > len(lines):
        return "\t"  # It leaves whole a place such as POINT (1 2).

    if delimiter := _delimiter_between_values(lines, decimal):
        return delimiter
    words = chain.from_iterable(split_line(line, " ") for line in lines)
    if any(map(is_value, words)):
        return " "
    for delimiter in CANDIDATE_DELIMITERS:
        if any(delimiter in line for line in lines):
            return delimiter
    return " "


def _likely_data_lines(lines: list[str]) -> list[str]:
    """The later half of the lines with digits, which leaves out titles and headers."""
    lines = [re.sub(r"SRID=\d+;", "", line) for line in lines if line.strip()]
    lines = [line for line in lines if not is_comment(line)]
    lines_with_digits = [line for line in lines if re.search(r"\d", line)]
    lines = lines_with_digits or lines
    return lines[len(lines) // 2 :]


def _delimiter_between_values(lines: list[str], decimal: str | None) -> str | None:
    """The first candidate that sets a value apart in at least half of the lines.

    The result is None if there is none, or if its tabs are only padding or its commas are decimal.
    """
    for delimiter in CANDIDATE_DELIMITERS:
        rows = [split_line(line, delimiter) for line in lines if delimiter in line]
        if 2 * sum(map(_has_separate_value, rows)) < max(len(lines), 1):
            continue
        words_by_line = [line.split() for line in lines]
        if delimiter == "\t" and _are_padding_tabs(rows, words_by_line):
            return None
        if delimiter == "," and _are_decimal_commas(words_by_line, decimal):
            return None
        return delimiter
    return None


def _has_separate_value(fields: list[str]) -> bool:
    checked = fields[:FIELDS_CHECKED_AT_EACH_END] + fields[-FIELDS_CHECKED_AT_EACH_END:]
    return len(fields) > 1 and any(is_value(field.strip()) for field in checked)


def _are_padding_tabs(rows: list[list[str]], words_by_line: list[list[str]]) -> bool:
    """Whether tabs only align a table that spaces divide as well. `rows` are split at the tabs."""
    if _differ_in_length(words_by_line):
        return False
    if _differ_in_length(rows):
        return True
    fields = (field.strip() for field in chain(*rows))
    has_field_of_several_words = any(" " in field and not is_number(field) for field in fields)
    return has_field_of_several_words and all(map(is_number, chain(*words_by_line)))


def _are_decimal_commas(words_by_line: list[list[str]], decimal: str | None) -> bool:
    """Whether the commas stand inside numbers that blanks divide, as in `1,5 2,25`."""
    if mode(map(len, words_by_line)) == 1 and decimal != ",":
        return False
    has_line_of_several_commas = False
    for words in words_by_line:
        with_comma = [word for word in words if "," in word]
        if not all(is_number(word) and word.strip(",") == word for word in with_comma):
            return False
        if len(with_comma) > 1:
            has_line_of_several_commas = True
    return has_line_of_several_commas or all(map(is_number, chain(*words_by_line)))


def _differ_in_length(rows: list[list[str]]) -> bool:
    return len(set(map(len, rows))) > 1
