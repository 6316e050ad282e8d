"""Ranking rows by a column of numbers, dates or text."""

from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import MISSING
from orchestrator.data.columns.parse_numbers import Values, matches
from orchestrator.data.columns.row_checks import Check
from orchestrator.data.columns.times.dates import TIME_OF_DAY, looks_like_dates, read_dates
from orchestrator.data.columns.times.numeric_times import clock_of_numbers, times_of_numbers
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError


@dataclass(frozen=True)
class Order:
    column: int
    keys: Floats
    """Numbers that rise as the column does, with NaN where a row has no place in the order."""

    times: NDArray[np.datetime64] | None = None
    """On the clock that batches go by."""

    remarks: tuple[str, ...] = ()

    @property
    def positions(self) -> Ints:
        return np.argsort(self.keys, kind="stable")

    @property
    def check(self) -> Check:
        hint = "" if self.times is None else ", as a date such as 2024-01-31 13:00 can"
        return Check(
            self.column, self.keys, unreadable=f"cannot be sorted with the other values{hint}"
        )

    def taking(self, rows: Ints) -> Self:
        times = None if self.times is None else self.times[rows]
        return replace(self, keys=self.keys[rows], times=times)


def read_order(table: Table, values: Values, columns: list[int]) -> Order:
    """Later columns settle ties, and a time of day joins the date before it."""
    orders = [_order_of(table, values, columns[0])]
    for column in columns[1:]:
        joined = _with_time_of_day(table, values, orders[-1], column)
        orders = [*orders[:-1], joined] if joined else [*orders, _order_of(table, values, column)]
    if len(orders) == 1:
        return orders[0]
    keys = np.array([order.keys for order in orders]).T
    ranks = np.unique(np.nan_to_num(keys), axis=0, return_inverse=True)[1].astype(np.float64)
    is_missing = np.isnan(keys)
    ranks[is_missing.any(axis=1)] = np.nan
    at_fault = orders[int(is_missing[is_missing.any(axis=1).argmax()].argmax())].column
    remarks = tuple(remark for order in orders for remark in order.remarks)
    return Order(at_fault, ranks, orders[0].times, remarks)


def _order_of(table: Table, values: Values, column: int) -> Order:
    cells = table.cells[column]
    if cells.dtype.is_nested() or cells.dtype == pl.Object:
        raise InputError(f"{table.label}: {table.name(column)} has no order; sort by another")
    if cells.dtype == pl.Categorical:
        cells = cells.cast(pl.String)
    if cells.dtype == pl.String:
        text = cells.str.strip_chars()
        if not (whole := text.cast(pl.Int64, strict=False)).has_nulls():
            return Order(column, _ranks(whole), *times_of_numbers(whole.cast(pl.Float64)))
        if values.kind(column) != "numbers":
            return _order_of_text(table, column, text.set(matches(text, MISSING), None))
    elif cells.dtype in (pl.Date, pl.Datetime):
        return Order(column, _ranks(cells), _times(cells))
    elif not cells.dtype.is_numeric():
        return Order(column, _ranks(cells))
    keys = _ranks(cells) if cells.dtype.is_integer() else values[column]
    return Order(column, keys, *times_of_numbers(pl.Series(values[column], nan_to_null=True)))


def _order_of_text(table: Table, column: int, text: pl.Series) -> Order:
    if looks_like_dates(text):
        dates = read_dates(text, lambda row: table.where(row, column))
        times = None if dates.clocks is None else _times(dates.clocks)
        return Order(column, _ranks(dates.moments), times, dates.remarks)
    is_yearless = matches(text, r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.")
    is_in_order = matches(text, r"(0\d|1[0-2])[-/]\d\d")
    if 2 * is_yearless.sum() > text.count() and is_in_order.sum() < text.count():
        row = int((~is_in_order & text.is_not_null()).arg_max() or 0)
        raise InputError(
            f"{table.where(row, column)}: {text[row][:40]} looks like a date without a year; "
            "write dates as 2024-01-31"
        )
    remarks: tuple[str, ...] = ()
    is_padded = matches(text, r"\D*\d+").all() and text.str.len_chars().n_unique() == 1
    if text.str.contains("[0-9]").any() and not is_padded:
        remarks = (
            f"warning: {table.name(column)} is sorted as text, which puts 10 before 2; "
            "if it holds times, write them as 2024-01-31 13:00",
        )
    return Order(column, _ranks(text.str.normalize("NFC")), remarks=remarks)


def _with_time_of_day(table: Table, values: Values, days: Order, column: int) -> Order | None:
    """The order by date and time, if `days` has bare dates and the column has times of day."""
    cells, name = table.cells[column], table.name(column)
    if days.times is None or (pl.Series(days.times).dt.time() != time(0)).any():
        return None
    if cells.dtype == pl.Duration:
        cells = (cells + datetime(2000, 1, 1)).dt.time()
    if values.kind(column) == "numbers":
        if not is_named(name, "time of day"):
            return None
        clock = clock_of_numbers(pl.Series(values[column], nan_to_null=True))
    elif cells.dtype in (pl.String, pl.Time, pl.Datetime):
        # A spreadsheet puts its times on a day of 1899.
        clock = cells.cast(pl.String).str.strip_chars().str.replace(r"^\d{4}-\d\d-\d\d[ T]", "")
    else:
        return None
    needed = clock.count() if values.kind(column) == "numbers" else clock.count() / 2
    if matches(clock, TIME_OF_DAY).sum() < max(needed, 1):
        return None
    joined = _order_of_text(table, column, pl.Series(days.times).dt.strftime("%F ") + clock)
    at_fault = days.column if np.isnan(days.keys).any() else column
    return replace(joined, column=at_fault, remarks=(*days.remarks, *joined.remarks))


def _ranks(cells: pl.Series) -> Floats:
    if cells.null_count() == len(cells):
        return np.full(len(cells), np.nan)
    return cells.rank("dense").cast(pl.Float64).to_numpy()


def _times(dates: pl.Series) -> NDArray[np.datetime64]:
    local = dates.dt.replace_time_zone(None) if dates.dtype == pl.Datetime else dates
    return local.cast(pl.Datetime("us")).to_numpy()
