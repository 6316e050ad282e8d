"""Tell the rows and columns of costs in a matrix from its margins, which only describe them."""

from typing import Literal

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.assemble.costs.labels import holds_words
from orchestrator.data.columns.axis_names import geographic_axis, is_only_axis, named_axis_pair
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.total_row import TOTAL_LABEL
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError, suggest

AMOUNT_DESCRIPTIONS = {"site_cost": "the opening costs", "weight": "the clients' weights"}


def guess_cost_columns(
    table: Table,
    values: ParsedColumns,
    columns: list[int],
    *,
    label_column: int | None,
    setting: str,
) -> list[int]:
    """All the columns but those of text, those that describe the rows, and blank ones at the end.

    `setting` is the one of `site_cost` and `weight` that may name a column.
    """
    if table.is_bare_matrix:
        return columns
    while columns and values.kind(columns[-1]) == "empty" and not table.given_name(columns[-1]):
        columns = columns[:-1]
    names = {column: table.given_name(column) for column in columns}
    for name in names.values():
        _refuse_amounts_as_costs(table.label, name, "column", setting)

    left_out = set()
    for column, name in names.items():
        is_amount = is_named(name, "capacity") or TOTAL_LABEL.fullmatch(name)
        if is_amount or holds_words(table, values, column):
            left_out.add(column)
    if label_column is not None:
        left_out.update(_ids_before_labels(table, values, columns, label_column))
    degrees = {
        column: name
        for column, name in names.items()
        if geographic_axis(name) and is_only_axis(name)
    }
    if named_axis_pair(degrees.values()):
        left_out.update(degrees)

    kept = [column for column in columns if column not in left_out]
    # Ids stand before the costs. Among the costs, ID may be Idaho.
    while len(kept) > 1 and may_hold_ids(table, values, kept[0]):
        kept = kept[1:]
    return kept


def may_hold_ids(table: Table, values: ParsedColumns, column: int) -> bool:
    return is_named(table.name(column), "row id") and not values.has_fractions(column)


def _ids_before_labels(
    table: Table, values: ParsedColumns, columns: list[int], label_column: int
) -> list[int]:
    """The columns to the left of the labels that number the rows, or are named like a corner."""
    ids = []
    for column in columns:
        if column >= label_column:
            continue
        counts_rows = values.kind(column) == "numbers" and values.is_row_counter(column)
        is_corner = column == 0 and table.names and is_named(table.names[0], "corner")
        if counts_rows or is_corner:
            ids.append(column)
    return ids


def find_amount_row(
    table: Table, labels: pl.Series | None, given: object, setting: str
) -> int | None:
    """The row that `setting` names by its label, if its value `given` is a name."""
    if not isinstance(given, str) or labels is None:
        return None
    names = labels.fill_null("").to_list()
    for row, name in enumerate(names):
        if name.casefold() == given.casefold():
            return row
    raise InputError(
        f"{table.label} has no row {given}, which {setting} names; {suggest(given, names)}"
    )


def find_cost_rows(
    table: Table, labels: pl.Series | None, amount_row: int | None, setting: str
) -> Ints:
    """All the rows but `amount_row` and those of capacities.

    `setting` is the one of `site_cost` and `weight` that may name a row.
    """
    names = [""] * table.height if labels is None else labels.fill_null("").to_list()
    rows = [
        row
        for row in range(table.height)
        if row != amount_row and not is_named(names[row], "capacity")
    ]
    for row in rows:
        _refuse_amounts_as_costs(table.label, names[row], "row", setting)
    headings = [name for name in names[:2] if is_named(name, "to") or is_named(name, "client")]
    # A single letter, such as j, may well be the label of a row.
    if table.height > 2 and any(len(name) > 1 for name in headings):
        raise InputError(
            f"{table.where(0)}: {headings[0]} starts a further row of names; keep one row of "
            "names above the costs, as pandas does if pivot is given its values"
        )
    return np.array(rows, np.int64)


def without_last_margins(
    table: Table,
    values: ParsedColumns,
    *,
    labels: pl.Series,
    rows: Ints,
    columns: list[int],
    setting: str,
) -> tuple[Ints, list[int]]:
    """Leave out a pivot table's last row and column All, and a transport table's supplies.

    A transport table has amounts in its last row and column. Whatever those are called, their
    common corner is the table's only blank, or is the sum of each. `setting` is the one that may
    name a row.
    """
    if table.height < 3 or len(columns) < 3 or not len(rows):
        return rows, columns
    last_row = table.height - 1
    last_row_label = labels[last_row] or ""
    last_column_name = table.name(columns[-1])
    if last_row_label == last_column_name == "All":
        return rows[rows < last_row], columns[:-1]
    if not _is_transport_table(table, values, columns):
        return rows, columns
    if last_row not in rows:  # It is already known to hold amounts.
        return rows, columns[:-1]
    raise InputError(
        f"{table.label}: the row {last_row_label} and the column {last_column_name} may hold "
        f'amounts, as in a transport table; if so, set {setting} = "{last_row_label}". If they '
        "hold costs, name all the columns of costs in columns, or write inf in their corner if it "
        "has no route"
    )


def _is_transport_table(table: Table, values: ParsedColumns, columns: list[int]) -> bool:
    numbers = values.matrix(columns)
    corner = numbers[-1, -1]
    is_only_blank = np.isnan(numbers).sum() == 1 and table.cells[columns[-1]][-1] in (None, "")
    is_sum_of_both = corner == numbers[-1, :-1].sum() == numbers[:-1, -1].sum()
    last_row_has_no_zero = numbers[-1].all()
    return bool(is_only_blank or (is_sum_of_both and last_row_has_no_zero and np.isfinite(corner)))


def _refuse_amounts_as_costs(
    label: str, name: str, row_or_column: Literal["row", "column"], expected_setting: str
) -> None:
    """Refuse a row or column of costs that is named like opening costs or weights.

    `expected_setting` is the one that may name such a row or column, as the table is being read.
    The other setting would need the table to be read the other way round.
    """
    for setting, description in AMOUNT_DESCRIPTIONS.items():
        if not is_named(name, setting):
            continue
        remedy = f'set {setting} = "{name}"'
        if setting != expected_setting:
            if row_or_column == "column":
                clients = "rows" if setting == "weight" else "columns"
            else:
                clients = "columns" if setting == "weight" else "rows"
            remedy += f' and clients = "{clients}"'
        raise InputError(
            f"{label}: the {row_or_column} {name} may hold costs or {description}; "
            f"{remedy}, or else remove or rename it"
        )
