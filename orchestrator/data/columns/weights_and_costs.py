"""Read the settings `weight` and `site_cost`, which either name a column or list the amounts."""

from typing import Any, TypeGuard

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.console import notice
from orchestrator.data.columns.find_columns import find_column
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import amount_check, valid_rows
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.data.python_objects.data_frames import index_labels
from orchestrator.data.settings import Column
from orchestrator.errors import InputError


def is_column(given: Any) -> TypeGuard[Column]:
    """Whether the value of a setting is the name or index of a column."""
    return isinstance(given, str | int)


def find_or_add_amounts(
    table: Table, given: Any, setting: str, *, max_rows: int | None, ids: pl.Series | None = None
) -> tuple[Table, int]:
    """Return the table and its column of amounts. Amounts that are listed become a new column.

    `given` is the value of `setting`, and `max_rows` is that of `rows`. `ids` are what the rows
    stand for, such as their nodes.
    """
    if is_column(given):
        return table, find_column(table, given, setting)
    given = align_to_table(table, given, setting, ids)
    may_be_cut_short = table.height == max_rows
    amounts = _one_column_table(given, table.height, setting, allow_more=may_be_cut_short)
    return table.with_column(setting, amounts.cells[0]), len(table.cells)


def align_to_table(table: Table, given: Any, setting: str, ids: pl.Series | None = None) -> Any:
    """Put a pandas Series or frame in the order of a table's rows. Other values keep theirs."""
    if not _is_pandas(given):
        return given
    table_index = table.row_labels
    for column, cells in enumerate(table.cells):
        if table.name(column) == given.index.name:
            table_index = cells
    text_columns = [cells for cells in table.cells if cells.dtype == pl.String]
    return _align_series(given, setting, table_index, id_columns=[ids, *text_columns])


def read_listed_values(
    given: Any, count: int, setting: str, labels: pl.Series | None, *, allow_more: bool = False
) -> Table:
    """Read a list of `count` values as one column. A pandas Series is matched to `labels`."""
    if _is_pandas(given):
        given = _align_series(given, setting, table_index=None, id_columns=[labels])
    return _one_column_table(given, count, setting, allow_more=allow_more)


def read_listed_amounts(given: Any, count: int, setting: str, labels: pl.Series | None) -> Floats:
    """Read and check a list of `count` amounts. A pandas Series is matched to `labels`."""
    table = read_listed_values(given, count, setting, labels)
    amounts = ParsedColumns(table, ".")[0]
    valid_rows(table, [amount_check(0, amounts, noun=setting)], drop=None)
    return np.array(amounts)


def is_default_index(labels: pl.Series) -> bool:
    """Whether the labels are the unnamed 0, 1, 2, ... that pandas gives a frame by default."""
    row_numbers = pl.int_range(len(labels), eager=True).cast(pl.String)
    return not labels.name and normalize_ids(labels).equals(row_numbers)


def _is_pandas(given: Any) -> bool:
    return hasattr(given, "iloc")


def _align_series(
    series: Any, setting: str, table_index: pl.Series | None, id_columns: list[pl.Series | None]
) -> Any:
    """Put the values of a pandas Series in the order of a table's rows.

    The Series's labels are matched to the table's index, or else to the first of `id_columns`
    that they cover. A Series with the default index is matched only to the table's index.
    A Series that shares no labels with any of these keeps its order.
    """
    labels = normalize_ids(index_labels(series))
    has_labels = not is_default_index(labels)
    candidates = [table_index, *id_columns] if has_labels else [table_index]
    unmatched_label = None
    for candidate in candidates:
        if candidate is None:
            continue
        row_ids = normalize_ids(candidate)
        if labels.head(len(row_ids)).equals(row_ids):
            return series if len(labels) == len(row_ids) else series.iloc[: len(row_ids)]
        is_in_series = row_ids.is_in(labels.implode()).fill_null(False)
        if is_in_series.all() and labels.is_unique().all():
            return series.iloc[row_ids.replace_strict(labels, range(len(labels))).to_numpy()]
        shares_labels = has_labels and is_in_series.any() and not is_default_index(row_ids)
        if shares_labels and unmatched_label is None:
            if is_in_series.all():
                unmatched_label = "a repeated label"
            else:
                unmatched_label = row_ids.filter(~is_in_series)[0]

    if unmatched_label is not None:
        raise InputError(
            f"{setting} has labels of the table in its index, but no one value for "
            f"{unmatched_label}; give it each label once, or pass its .to_numpy() to match by "
            "position"
        )
    if has_labels:
        notice(f"warning: {setting} shares no labels with the table, so is matched by position")
    return series


def _one_column_table(given: Any, count: int, setting: str, *, allow_more: bool) -> Table:
    """Make a table of `count` listed values. With `allow_more`, further values are ignored."""
    table = from_array(given, count if allow_more else None, setting)
    if len(table.cells) != 1 or table.height != count:
        raise InputError(
            f"{setting} lists {table.height * len(table.cells):,} values, but {count:,} are "
            "needed; give one for each, in a flat list"
        )
    return table
