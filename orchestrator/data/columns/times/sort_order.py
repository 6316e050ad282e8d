"""Rank the rows of a table by the columns of `sort_by`, which hold numbers, dates or text."""

from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import MISSING
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import Check
from orchestrator.data.columns.text_cells import matches
from orchestrator.data.columns.times.date_patterns import TIME_OF_DAY
from orchestrator.data.columns.times.dates import looks_like_dates, read_dates
from orchestrator.data.columns.times.numeric_times import numbers_as_times, numbers_as_times_of_day
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError

# "1/31", "31-1" or "31.1."
DATE_WITHOUT_YEAR = r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\."

# "01-31", which sorts rightly as text
PADDED_MONTH_AND_DAY = r"(0\d|1[0-2])[-/]\d\d"


@dataclass(frozen=True)
class Order:
    """The arrival order of a table's rows."""

    column: int
    """The column that an error points to if a row cannot be sorted."""

    sort_values: Floats
    """A number for each row that rises with the order, or NaN if the row cannot be sorted."""

    times: NDArray[np.datetime64] | None = None
    """The times by which the rows are cut into batches, if the column holds times."""

    remarks: tuple[str, ...] = ()

    @property
    def positions(self) -> Ints:
        """The indices of the rows in sorted order. Ties keep the table's order."""
        return np.argsort(self.sort_values, kind="stable")

    @property
    def check(self) -> Check:
        """The check that every row can be sorted."""
        message = "cannot be sorted with the other values"
        if self.times is not None:
            message += ", as a date such as 2024-01-31 13:00 can"
        return Check(self.column, self.sort_values, unreadable_message=message)

    def take_rows(self, rows: Ints) -> Self:
        """The order of only those rows."""
        times = None if self.times is None else self.times[rows]
        return replace(self, sort_values=self.sort_values[rows], times=times)


def read_order(table: Table, values: ParsedColumns, columns: list[int]) -> Order:
    """Order the rows by the first column, and settle ties by the later ones.

    A column of times of day is joined to the column of dates before it.
    """
    orders = [_order_of_column(table, values, columns[0])]
    for column in columns[1:]:
        if joined := _join_time_of_day(table, values, orders[-1], column):
            orders[-1] = joined
        else:
            orders.append(_order_of_column(table, values, column))
    return orders[0] if len(orders) == 1 else _combine(orders)


def _combine(orders: list[Order]) -> Order:
    sort_values = np.array([order.sort_values for order in orders]).T
    _, ranks = np.unique(np.nan_to_num(sort_values), axis=0, return_inverse=True)
    is_missing = np.isnan(sort_values)
    is_unsortable = is_missing.any(axis=1)
    first_unsortable_row = is_unsortable.argmax()
    order_at_fault = orders[int(is_missing[first_unsortable_row].argmax())]
    return Order(
        column=order_at_fault.column,
        sort_values=np.where(is_unsortable, np.nan, ranks),
        times=orders[0].times,
        remarks=tuple(remark for order in orders for remark in order.remarks),
    )


def _order_of_column(table: Table, values: ParsedColumns, column: int) -> Order:
    cells = table.cells[column]
    if cells.dtype.is_nested() or cells.dtype == pl.Object:
        raise InputError(f"{table.label}: {table.name(column)} has no order; sort by another")
    if cells.dtype == pl.Categorical:
        cells = cells.cast(pl.String)

    if cells.dtype == pl.String:
        text = cells.str.strip_chars()
        integers = text.cast(pl.Int64, strict=False)
        if not integers.has_nulls():
            times, remarks = numbers_as_times(integers.cast(pl.Float64))
            return Order(column, _ranks(integers), times, remarks)
        if values.kind(column) != "numbers":
            return _order_of_text(table, column, text.set(matches(text, MISSING), None))
    elif cells.dtype in (pl.Date, pl.Datetime):
        return Order(column, _ranks(cells), _local_times(cells))
    elif not cells.dtype.is_numeric():
        return Order(column, _ranks(cells))

    # Integers are ranked, since a float cannot tell large ones apart.
    sort_values = _ranks(cells) if cells.dtype.is_integer() else values[column]
    times, remarks = numbers_as_times(pl.Series(values[column], nan_to_null=True))
    return Order(column, sort_values, times, remarks)


def _order_of_text(table: Table, column: int, text: pl.Series) -> Order:
    if looks_like_dates(text):
        dates = read_dates(text, lambda row: table.where(row, column))
        times = None if dates.batch_times is None else _local_times(dates.batch_times)
        return Order(column, _ranks(dates.instants), times, dates.remarks)
    _refuse_dates_without_year(table, column, text)

    remarks: tuple[str, ...] = ()
    # Labels such as A007 and A012 sort rightly, since they all have one length.
    is_padded = matches(text, r"\D*\d+").all() and text.str.len_chars().n_unique() == 1
    if text.str.contains("[0-9]").any() and not is_padded:
        remarks = (
            f"warning: {table.name(column)} is sorted as text, which puts 10 before 2; "
            "if it holds times, write them as 2024-01-31 13:00",
        )
    return Order(column, _ranks(text.str.normalize("NFC")), remarks=remarks)


def _refuse_dates_without_year(table: Table, column: int, text: pl.Series) -> None:
    mostly_lacks_year = 2 * matches(text, DATE_WITHOUT_YEAR).sum() > text.count()
    may_sort_wrongly = text.is_not_null() & ~matches(text, PADDED_MONTH_AND_DAY)
    if mostly_lacks_year and may_sort_wrongly.any():
        row = may_sort_wrongly.arg_true()[0]
        raise InputError(
            f"{table.where(row, column)}: {text[row][:40]} looks like a date without a year; "
            "write dates as 2024-01-31"
        )


def _join_time_of_day(
    table: Table, values: ParsedColumns, by_day: Order, column: int
) -> Order | None:
    """The order by date and time, if `by_day` has bare dates and the column has times of day."""
    if by_day.times is None:
        return None
    days = pl.Series(by_day.times)
    if (days.dt.time() != time(0)).any():
        return None
    times_of_day = _times_of_day(table, values, column)
    if times_of_day is None:
        return None
    joined = _order_of_text(table, column, days.dt.strftime("%F ") + times_of_day)
    column_at_fault = by_day.column if np.isnan(by_day.sort_values).any() else column
    return replace(joined, column=column_at_fault, remarks=(*by_day.remarks, *joined.remarks))


def _times_of_day(table: Table, values: ParsedColumns, column: int) -> pl.Series | None:
    """The column as text such as 13:05, or None if it does not hold times of day.

    Numbers must all be such times, under a name that says so. Of other cells, half must be.
    """
    cells = table.cells[column]
    if cells.dtype == pl.Duration:
        cells = (cells + datetime(2000, 1, 1)).dt.time()
    if values.kind(column) == "numbers":
        if not is_named(table.name(column), "time of day"):
            return None
        text = numbers_as_times_of_day(pl.Series(values[column], nan_to_null=True))
        min_matches: float = text.count()
    elif cells.dtype in (pl.String, pl.Time, pl.Datetime):
        # A spreadsheet puts its times on a day of 1899, which is cut off here.
        text = cells.cast(pl.String).str.strip_chars().str.replace(r"^\d{4}-\d\d-\d\d[ T]", "")
        min_matches = text.count() / 2
    else:
        return None
    return text if matches(text, TIME_OF_DAY).sum() >= max(min_matches, 1) else None


def _ranks(cells: pl.Series) -> Floats:
    """Equal cells get the same rank, and null cells get NaN."""
    if cells.null_count() == len(cells):
        return np.full(len(cells), np.nan)
    return cells.rank("dense").cast(pl.Float64).to_numpy()


def _local_times(dates: pl.Series) -> NDArray[np.datetime64]:
    """The times as the clocks of their zone show them."""
    local = dates.dt.replace_time_zone(None) if dates.dtype == pl.Datetime else dates
    return local.cast(pl.Datetime("us")).to_numpy()
