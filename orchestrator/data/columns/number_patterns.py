"""How numbers and missing values are written. The patterns suit both `re` and polars."""

import re
import unicodedata

from orchestrator.data.columns.places.patterns import ANGLE, ENCLOSED, GEOMETRY, PAIR, WKT


def _number(mark: str, groups: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups} '\u2019][0-9]{{3}})+)"
    return rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"


WITH_MARK = {".": _number(".", ","), ",": _number(",", ".")}
NUMBER = f"(?:{WITH_MARK['.']}|{WITH_MARK[',']})"
MISSING = (
    r"(?i:|-+|\?|\.|n/?a|[+-]?nan|null|none|missing|<na>|#[a-z/0]+[!?]|#n/a|[+-]?inf(?:inity)?)"
)

# The typographic minus, accountants' negatives, and Fortran's exponent. Groups are written \1.
RESPELLINGS = {
    r"^[\u2212\u2013]": "-",
    r"^\(([0-9][0-9., ]*)\)$": r"-\1",
    r"^([0-9][0-9., ]*)-$": r"-\1",
    r"^([+-]?[0-9]*\.[0-9]+)[dD]([+-][0-9]+)$": r"\1e\2",
}

_PLACE = f"{GEOMETRY}|{PAIR}|{ANGLE}"
_NUMBER, _MISSING = re.compile(NUMBER), re.compile(MISSING)


def is_number(cell: str) -> bool:
    if cell.isdecimal() or _NUMBER.fullmatch(cell):
        return True
    cell = unicodedata.normalize("NFKC", cell)
    for pattern, replacement in RESPELLINGS.items():
        cell = re.sub(pattern, replacement, cell)
    return _NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell is data and no name: a number, an angle or a place."""
    if cell.isalpha() or not cell:
        return False
    return is_number(cell) or bool(re.search("[0-9]|EMPTY", cell) and re.fullmatch(_PLACE, cell))


def is_enclosed_place(line: str) -> bool:
    """Whether a line is one place, although it has commas or spaces."""
    return line.endswith((")", "]")) and re.fullmatch(f"{WKT}|{ENCLOSED}", line) is not None


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None
