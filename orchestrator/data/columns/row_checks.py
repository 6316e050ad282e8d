"""Find the rows that can be used, and say what is wrong with the first that cannot."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from orchestrator.console import notice
from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

MAX_BAD_ROW_SHARE = 0.2
"""A fault in more than this share of the rows suggests that the whole table is misread."""

MAX_DISTINCT_SENTINELS = 3
"""A column has at most so many different values that stand for "unknown", as 999 may."""

NOT_A_NUMBER = "is not a number"


@dataclass(frozen=True)
class Check:
    """The numbers that were read from a column, and the range that they must lie in."""

    column: int

    numbers: Floats
    """A number for each row, or NaN where the cell could not be read."""

    low: float = -np.inf
    high: float = np.inf
    out_of_range_message: str = ""
    unreadable_message: str = NOT_A_NUMBER


def amount_check(column: int, numbers: Floats, noun: str) -> Check:
    """Check amounts that are never negative. `noun` says what they are, such as "length"."""
    message = f"is no {noun}, which is never negative or beyond 1e150; correct it"
    return Check(column, numbers, low=0, high=MAX_MAGNITUDE, out_of_range_message=message)


def setting_check(column: int, numbers: Floats, setting: str) -> Check:
    """Check the amounts that the setting `weight` or `site_cost` gives."""
    return amount_check(column, numbers, noun=setting.replace("_", " "))


def not_null_check(column: int, cells: pl.Series) -> Check:
    return Check(column, np.where(cells.is_null().to_numpy(), np.nan, 0))


def valid_rows(table: Table, checks: list[Check], drop: bool | None) -> Ints:
    """The indices of the rows that pass every check. Other rows are dropped or refused.

    `drop` is the setting `drop_invalid`, or None where rows cannot be dropped at all.
    """
    if not table.height:
        raise InputError(f"{table.label} has no data; it needs at least one row")
    is_readable = np.ones(table.height, bool)
    for check in checks:
        is_readable &= np.isfinite(check.numbers)
    can_drop_unreadable = drop and is_readable.any()
    if not is_readable.all() and not can_drop_unreadable:
        raise _invalid_rows_error(table, checks, is_readable, drop)

    is_valid = is_readable.copy()
    for check in checks:
        is_outside = is_readable & ((check.numbers < check.low) | (check.numbers > check.high))
        if not is_outside.any():
            continue
        are_sentinels = _are_sentinels(check.numbers[is_outside], int(is_readable.sum()))
        if not (drop and are_sentinels):
            message = _describe_fault(table, [check], int(is_outside.argmax()))
            share = f"{is_outside.sum():,} of {table.height:,}"
            if drop:
                message += f" ({share} rows are out of range, too many to drop)"
            elif drop is not None and are_sentinels:
                message += f", or set drop_invalid to drop such rows ({share})"
            raise InputError(message)
        is_valid &= ~is_outside

    if not is_valid.any():
        raise _invalid_rows_error(table, checks, is_valid, drop)
    if not is_valid.all():
        fault = _describe_fault(table, checks, int(is_valid.argmin()))
        without_advice = fault.rsplit("; ", 1)[0]
        share = f"{(~is_valid).sum():,} of {table.height:,}"
        notice(f"dropped {share} rows, starting with {without_advice}")
    return np.flatnonzero(is_valid)


def _are_sentinels(out_of_range: Floats, row_count: int) -> bool:
    """Whether the values out of range stand for "unknown", so that their rows may be dropped.

    A wrong column or unit shows in many different values, and a sentinel such as 999 in few.
    """
    if len(np.unique(out_of_range)) <= MAX_DISTINCT_SENTINELS:
        return 2 * len(out_of_range) < row_count
    return len(out_of_range) <= MAX_BAD_ROW_SHARE * row_count


def _invalid_rows_error(
    table: Table, checks: list[Check], is_valid: NDArray[np.bool_], drop: bool | None
) -> InputError:
    row = int(is_valid.argmin())
    fault = _describe_fault(table, checks, row)
    has_many_ragged_rows = len(table.ragged) > max(1, MAX_BAD_ROW_SHARE * table.height)
    if table.names is None and has_many_ragged_rows:
        return InputError(
            f"{fault}. Its rows differ in length as those of an adjacency list or a triangular "
            "table do; save a graph as a list of edges, and a table in full"
        )
    if not is_valid.any():
        advice = "correct the values"
        if drop is not None and checks[0].unreadable_message == NOT_A_NUMBER:
            advice += " or set columns"
        return InputError(f"{fault}, and no row is valid; {advice}")

    advice = "correct it"
    if drop is not None:
        share = f"{(~is_valid).sum():,} of {table.height:,}"
        advice += f", or set drop_invalid to drop such rows ({share})"
    may_be_header = row == 0 and table.names is None and not table.is_bare_matrix
    if may_be_header:
        advice += ", or set header if it holds names"
    return InputError(f"{fault}; {advice}")


def _describe_fault(table: Table, checks: list[Check], row: int) -> str:
    """Say where an invalid row is, and what is wrong with it."""
    if row in table.ragged:
        width = len(table.cells) - len(table.added_names)
        return f"{table.where(row)}: {width} fields expected, {table.ragged[row]} found"
    unreadable = [check for check in checks if not np.isfinite(check.numbers[row])]
    out_of_range = [check for check in checks if not check.low <= check.numbers[row] <= check.high]
    check = unreadable[0] if unreadable else out_of_range[0]
    number = check.numbers[row]
    cell = table.cells[check.column][row]
    text = "" if cell is None else str(cell).strip()
    if np.isfinite(number):
        problem = f"{number:.12g} {check.out_of_range_message}"
    elif text.lower() in ("", "nan"):
        problem = "the value is missing"
    elif np.isinf(number) or re.fullmatch(r"(?i)[+-]?inf(inity)?", text):
        problem = f"{text[:40]!r} is infinite"
    else:
        problem = f"{text[:40]!r} {check.unreadable_message}"
    return f"{table.where(row, check.column)}: {problem}"
