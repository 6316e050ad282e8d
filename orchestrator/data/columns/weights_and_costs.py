"""Weights and site costs, which a setting names as a column or lists itself."""

from typing import Any, TypeGuard

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.console import notice
from orchestrator.data.columns.column_names import find_column
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import amount, valid_rows
from orchestrator.data.parsed.network import spelled
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.data.python_objects.data_frames import index_labels
from orchestrator.data.settings import Column
from orchestrator.errors import InputError


def is_column(given: Any) -> TypeGuard[Column]:
    return isinstance(given, str | int)


def with_amounts(
    table: Table, given: Any, setting: str, rows: int | None = None, ids: pl.Series | None = None
) -> tuple[Table, int | None]:
    """The table, with a column added if the amounts are listed, and the column that has them.

    `ids` are what the rows stand for, such as their nodes.
    """
    if given is None:
        return table, None
    if is_column(given):
        return table, find_column(table, given, setting)
    if hasattr(given, "iloc"):
        texts = [cells for cells in table.cells if cells.dtype == pl.String]
        index = table.labels
        for column, cells in enumerate(table.cells):
            if table.name(column) == given.index.name:
                index = cells
        given = _in_order_of(given, index, [ids, *texts], setting)
    cells = _listed(given, table.height, setting, cut=table.height == rows).cells[0]
    return table.adding(setting, cells), len(table.cells)


def listed_amounts(given: Any, count: int, setting: str, labels: pl.Series | None) -> Floats:
    if hasattr(given, "iloc"):
        given = _in_order_of(given, None, [labels], setting)
    table = _listed(given, count, setting, cut=False)
    amounts = Values(table, ".")[0]
    valid_rows(table, [amount(0, amounts, setting)], drop=None)
    return np.array(amounts)


def _in_order_of(
    series: Any, index: pl.Series | None, ids: list[pl.Series | None], setting: str
) -> Any:
    """A pandas series in the order of the table's index, or of the first ids that it has all of.

    One that shares no labels with them, or only counts its rows, keeps its own order.
    """
    labels = spelled(index_labels(series))
    if only_counts(labels):
        ids = []
    shared = None
    for wanted in (spelled(each) for each in (index, *ids) if each is not None):
        if labels.head(len(wanted)).equals(wanted):
            return series if len(labels) == len(wanted) else series.iloc[: len(wanted)]
        is_known = wanted.is_in(labels.implode()).fill_null(False)
        if is_known.all() and labels.is_unique().all():
            return series.iloc[wanted.replace_strict(labels, range(len(labels))).to_numpy()]
        if shared is None and ids and is_known.any() and not only_counts(wanted):
            shared = "a repeated label" if is_known.all() else wanted.filter(~is_known)[0]
    if shared is not None:
        raise InputError(
            f"{setting} is a Series with labels of the table, but has no one value for {shared}; "
            "give it each label once, or pass its .to_numpy() to match by position"
        )
    if not only_counts(labels):
        notice(f"warning: {setting} shares no labels with the table, so is matched by position")
    return series


def only_counts(labels: pl.Series) -> bool:
    """Whether the labels are the index that pandas gives a frame by default."""
    counts = pl.int_range(len(labels), eager=True).cast(pl.String)
    return not labels.name and spelled(labels).equals(counts)


def _listed(given: Any, count: int, setting: str, cut: bool) -> Table:
    """`cut` is whether `rows` has taken the first of more rows."""
    table = from_array(given, count if cut else None, setting)
    if len(table.cells) != 1 or table.height != count:
        raise InputError(
            f"{setting} lists {table.height * len(table.cells):,} values, but {count:,} are "
            "needed; give one for each, in a flat list"
        )
    return table
