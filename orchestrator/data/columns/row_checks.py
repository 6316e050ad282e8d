"""Which rows can be used, and what is wrong with the first that cannot."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.console import notice
from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

SENTINEL_SHARE = 0.2
MOST_MARKS = 3


@dataclass(frozen=True)
class Check:
    column: int
    numbers: Floats
    """NaN where a cell could not be read."""

    low: float = -np.inf
    high: float = np.inf
    out_of_range: str = ""
    unreadable: str = "is not a number"


def amount(column: int, numbers: Floats, what: str) -> Check:
    problem = f"is no {what}, which is never negative or beyond 1e150; correct it"
    return Check(column, numbers, 0, MAX_MAGNITUDE, problem)


def present(column: int, cells: pl.Series) -> Check:
    return Check(column, np.where(cells.is_null().to_numpy(), np.nan, 0))


def valid_rows(table: Table, checks: list[Check], drop: bool | None) -> Ints:
    """`drop` is the setting drop_invalid, or None where rows cannot be dropped."""
    if not table.height:
        raise InputError(f"{table.label} has no data; it needs at least one row")
    readable = np.ones(table.height, bool)
    for check in checks:
        readable &= np.isfinite(check.numbers)
    if not readable.all() and not (drop and readable.any()):
        raise InputError(_refusal(table, checks, readable, drop))
    valid = readable.copy()
    for check in checks:
        outside = readable & ((check.numbers < check.low) | (check.numbers > check.high))
        if count := int(outside.sum()):
            few = _are_sentinels(check.numbers[outside], int(readable.sum()))
            if not (drop and few):
                hint = f", or set drop_invalid to drop such rows ({count:,} of {table.height:,})"
                many = f" ({count:,} of {table.height:,} rows are out of range, too many to drop)"
                ending = hint * (few and drop is not None) + many * bool(drop)
                raise InputError(_flaw(table, [check], int(outside.argmax())) + ending)
            valid &= ~outside
    if not valid.any():
        raise InputError(_refusal(table, checks, valid, drop))
    if not valid.all():
        flaw = _flaw(table, checks, int(valid.argmin())).rsplit("; ", 1)[0]
        notice(f"dropped {(~valid).sum():,} of {table.height:,} rows, starting with {flaw}")
    return np.flatnonzero(valid)


def _are_sentinels(outside: Floats, rows: int) -> bool:
    """A wrong column or unit shows in many different values, and a mark such as 999 in few."""
    if len(np.unique(outside)) <= MOST_MARKS:
        return 2 * len(outside) < rows
    return len(outside) <= SENTINEL_SHARE * rows


def _refusal(table: Table, checks: list[Check], valid: np.ndarray, drop: bool | None) -> str:
    row = int(valid.argmin())
    flaw = _flaw(table, checks, row)
    if table.names is None and len(table.ragged) > max(1, SENTINEL_SHARE * table.height):
        return (
            f"{flaw}. Its rows differ in length as those of an adjacency list or a triangular "
            "table do; save a graph as a list of edges, and a table in full"
        )
    if not valid.any():
        may_choose = drop is not None and checks[0].unreadable == Check.unreadable
        return f"{flaw}, and no row is valid; correct the values{' or set columns' * may_choose}"
    dropping = f", or set drop_invalid to drop such rows ({(~valid).sum():,} of {table.height:,})"
    may_be_header = row == 0 and table.names is None and not table.all_coordinates
    naming = ", or set header if it holds names"
    return f"{flaw}; correct it{dropping * (drop is not None)}{naming * may_be_header}"


def _flaw(table: Table, checks: list[Check], row: int) -> str:
    if row in table.ragged:
        width = len(table.cells) - len(table.added_names)
        return f"{table.where(row)}: {width} fields expected, {table.ragged[row]} found"
    unread = (check for check in checks if not np.isfinite(check.numbers[row]))
    outside = (check for check in checks if not check.low <= check.numbers[row] <= check.high)
    check = next(unread, None) or next(outside)
    number, cell = check.numbers[row], table.cells[check.column][row]
    text = "" if cell is None else str(cell).strip()
    if np.isfinite(number):
        problem = f"{number:.12g} {check.out_of_range}"
    elif text.lower() in ("", "nan"):
        problem = "the value is missing"
    elif np.isinf(number) or re.fullmatch(r"(?i)[+-]?inf(inity)?", text):
        problem = f"{text[:40]!r} is infinite"
    else:
        problem = f"{text[:40]!r} {check.unreadable}"
    return f"{table.where(row, check.column)}: {problem}"
