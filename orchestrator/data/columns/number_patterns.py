"""How numbers and missing values are written. The patterns suit both `re` and polars."""

import re
import unicodedata

from orchestrator.data.columns.places.patterns import (
    ANGLE,
    BRACKETED_PAIR,
    GEOMETRY,
    PAIR,
    WKT,
)


def _number_pattern(decimal_mark: str, thousands_separator: str) -> str:
    # A space or an apostrophe may separate thousands under either mark: 1 234 or 1'234.
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands_separator} '\u2019][0-9]{{3}})+"
    whole_part = rf"(?:[0-9]+|{grouped})"
    unsigned = rf"{whole_part}(?:[{decimal_mark}][0-9]*)?|[{decimal_mark}][0-9]+"
    return rf"[+-]?(?:{unsigned})(?:[eE][+-]?[0-9]+)?"


NUMBER_WITH_MARK = {
    ".": _number_pattern(decimal_mark=".", thousands_separator=","),  # -1,234.5 or .5e3
    ",": _number_pattern(decimal_mark=",", thousands_separator="."),  # -1.234,5 or ,5e3
}
NUMBER = f"(?:{NUMBER_WITH_MARK['.']}|{NUMBER_WITH_MARK[',']})"

MISSING = (
    r"(?i:|-+|\?|\.|n/?a|[+-]?nan|null|none|missing|<na>|#[a-z/0]+[!?]|#n/a|[+-]?inf(?:inity)?)"
)
"""A cell without a usable number: empty, or such as --, ?, N/A, NaN, #DIV/0! or inf."""

NUMBER_REWRITES = {
    # A typographic minus or an en dash becomes a hyphen.
    r"^[\u2212\u2013]": "-",
    # The accountants' (12.50) and 12.50- become -12.50.
    r"^\(([0-9][0-9., ]*)\)$": r"-\1",
    r"^([0-9][0-9., ]*)-$": r"-\1",
    # Fortran's 1.5D+03 becomes 1.5e+03.
    r"^([+-]?[0-9]*\.[0-9]+)[dD]([+-][0-9]+)$": r"\1e\2",
}
"""Unusual ways to write a number, each with its replacement in the syntax of `re`."""

_PLACE_OR_ANGLE = f"{GEOMETRY}|{PAIR}|{ANGLE}"
_NUMBER_REGEX = re.compile(NUMBER)
_MISSING_REGEX = re.compile(MISSING)


def is_number(cell: str) -> bool:
    if cell.isdecimal() or _NUMBER_REGEX.fullmatch(cell):
        return True
    cell = unicodedata.normalize("NFKC", cell)
    for pattern, replacement in NUMBER_REWRITES.items():
        cell = re.sub(pattern, replacement, cell)
    return _NUMBER_REGEX.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell is a number, an angle or a place, and so is not the name of a column."""
    if cell.isalpha() or not cell:
        return False
    if is_number(cell):
        return True
    # Every place has a digit, except one such as POINT EMPTY.
    may_be_place = re.search("[0-9]|EMPTY", cell) is not None
    return may_be_place and re.fullmatch(_PLACE_OR_ANGLE, cell) is not None


def is_enclosed_place(line: str) -> bool:
    """Whether a line is one place despite its commas or spaces, as (47.1, 8.06) is."""
    return line.endswith((")", "]")) and re.fullmatch(f"{WKT}|{BRACKETED_PAIR}", line) is not None


def is_missing(cell: str) -> bool:
    return _MISSING_REGEX.fullmatch(cell) is not None
