"""Read costs from a table with a row for each site and a column for each client, or the reverse."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.costs.cost_cells import read_costs
from orchestrator.data.assemble.costs.labels import check_first_row, find_label_column
from orchestrator.data.assemble.costs.long_form import find_long_form_columns, from_long_form
from orchestrator.data.assemble.costs.margins import (
    find_amount_row,
    find_cost_rows,
    guess_cost_columns,
    may_hold_ids,
    without_last_margins,
)
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.find_columns import find_column, find_columns, list_names
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import setting_check, valid_rows
from orchestrator.data.columns.total_row import without_totals
from orchestrator.data.columns.weights_and_costs import is_column, is_default_index
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


@dataclass(frozen=True)
class _MatrixParts:
    """Where a table has its costs, and its weights and opening costs."""

    cost_rows: Ints
    cost_columns: list[int]

    unused_columns: list[int]
    """The columns that hold neither costs, nor amounts, nor the labels."""

    column_setting: str
    """The setting that may name a column, which has an amount for each row."""

    amount_column: int | None

    row_setting: str
    """The setting that may name a row, which has an amount for each column."""

    amount_row: int | None


def from_cost_table(table: Table, settings: DataSettings) -> Matrix:
    """Read a table of costs, whether it is a matrix or in long form."""
    if settings.drop_invalid:
        raise InputError(f"{table.label}: a cost matrix must be whole; unset drop_invalid")
    if not table.height or not table.cells:
        raise InputError(f"{table.label} has no costs; it needs at least one site and one client")
    table = without_totals(table, settings.decimal)
    values = ParsedColumns(table, settings.decimal)
    if columns := find_long_form_columns(table, values, settings):
        return from_long_form(table, values, columns, settings)
    return _from_matrix_form(table, values, settings)


def _from_matrix_form(table: Table, values: ParsedColumns, settings: DataSettings) -> Matrix:
    chosen_columns = find_columns(table, settings.columns, "columns")
    table, label_column = find_label_column(table, values, settings, chosen_columns)
    labels = table.row_labels
    if label_column is not None:
        labels = table.cells[label_column].alias(table.given_name(label_column))
    table, clients_in_rows = _are_clients_in_rows(table, labels, settings)
    if labels is not None:
        labels = normalize_ids(labels)

    parts = _find_parts(
        table,
        values,
        settings,
        chosen_columns=chosen_columns,
        labels=labels,
        label_column=label_column,
        clients_in_rows=clients_in_rows,
    )
    costs = read_costs(table, values, parts.cost_columns)[parts.cost_rows]
    amounts = _read_amounts(table, values, parts)
    if settings.header is None and table.names is None and not table.is_bare_matrix:
        table = check_first_row(table, values, parts.cost_columns)
    remarks = _describe_parts(table, values, parts, labels, are_columns_guessed=not chosen_columns)

    row_labels = None
    if labels is not None and not is_default_index(labels):
        row_labels = labels[parts.cost_rows]
    column_labels = None
    if table.names:
        column_labels = normalize_ids(
            pl.Series([table.name(column) for column in parts.cost_columns])
        )
    return Matrix(
        label=table.label,
        costs=costs.T if clients_in_rows else costs,
        opening_costs=amounts.get("site_cost"),
        weights=amounts.get("weight"),
        site_labels=column_labels if clients_in_rows else row_labels,
        client_labels=row_labels if clients_in_rows else column_labels,
        remarks=(*table.remarks, *remarks),
    )


def _are_clients_in_rows(
    table: Table, labels: pl.Series | None, settings: DataSettings
) -> tuple[Table, bool]:
    """Return the table, with a warning if the answer is in doubt, and the answer."""
    if settings.clients:
        return table, settings.clients == "rows"
    # In a corner such as "customer/depot", the first part says what the rows are.
    heading = "" if labels is None else re.split(r"[/\\]", labels.name)[0]
    if is_named(heading, "client"):
        warning = f'warning: {heading} says that rows are clients; if not, set clients = "columns"'
        return table.with_remarks(warning), True
    column_names = table.names[1:] if table.names else []
    if sum(is_named(name, "one site") for name in column_names) > 1:
        warning = 'warning: the columns are named like sites; if they are, set clients = "rows"'
        return table.with_remarks(warning), False
    return table, False


def _find_parts(
    table: Table,
    values: ParsedColumns,
    settings: DataSettings,
    *,
    chosen_columns: list[int],
    labels: pl.Series | None,
    label_column: int | None,
    clients_in_rows: bool,
) -> _MatrixParts:
    column_setting = "weight" if clients_in_rows else "site_cost"
    row_setting = "site_cost" if clients_in_rows else "weight"

    given = getattr(settings, column_setting)
    amount_column = find_column(table, given, column_setting) if is_column(given) else None
    candidates = [
        column for column in table.non_index_columns if column not in (label_column, amount_column)
    ]
    columns = chosen_columns or guess_cost_columns(
        table, values, candidates, label_column=label_column, setting=column_setting
    )
    if not columns:
        raise InputError(f"{table.label} has no costs; it needs a column of them for each client")

    amount_row = find_amount_row(table, labels, getattr(settings, row_setting), row_setting)
    rows = find_cost_rows(table, labels, amount_row, row_setting)
    if labels is not None and not chosen_columns:
        rows, columns = without_last_margins(
            table, values, labels=labels, rows=rows, columns=columns, setting=row_setting
        )
    return _MatrixParts(
        cost_rows=rows,
        cost_columns=columns,
        unused_columns=[column for column in candidates if column not in columns],
        column_setting=column_setting,
        amount_column=amount_column,
        row_setting=row_setting,
        amount_row=amount_row,
    )


def _read_amounts(table: Table, values: ParsedColumns, parts: _MatrixParts) -> dict[str, Floats]:
    """The checked weights and opening costs in the table, by the name of their setting."""
    amounts = {}
    if parts.amount_column is not None:
        numbers = values[parts.amount_column][parts.cost_rows]
        check = setting_check(parts.amount_column, numbers, parts.column_setting)
        valid_rows(table.take_rows(parts.cost_rows), [check], drop=None)
        amounts[parts.column_setting] = numbers
    if parts.amount_row is not None:
        only_amount_row = np.array([parts.amount_row])
        checks = [
            setting_check(column, values[column][only_amount_row], parts.row_setting)
            for column in parts.cost_columns
        ]
        valid_rows(table.take_rows(only_amount_row), checks, drop=None)
        amounts[parts.row_setting] = values.matrix(parts.cost_columns)[parts.amount_row]
    return amounts


def _describe_parts(
    table: Table,
    values: ParsedColumns,
    parts: _MatrixParts,
    labels: pl.Series | None,
    *,
    are_columns_guessed: bool,
) -> list[str]:
    """Remarks on the rows and columns that were left out, and on those that perhaps should be."""
    remarks = []
    unused_rows = sorted(set(range(table.height)) - {*parts.cost_rows, parts.amount_row})
    if labels is not None and unused_rows:
        remarks.append(f"left out the row {', '.join(labels[unused_rows])}")
    if are_columns_guessed:
        possible_ids = [
            column for column in parts.cost_columns if may_hold_ids(table, values, column)
        ]
        if possible_ids:
            names = list_names(table, possible_ids)
            remarks.append(f"warning: {names} is taken as costs; if it holds ids, remove it")
    if left_out := [column for column in parts.unused_columns if values.kind(column) != "empty"]:
        remarks.append(f"left out {list_names(table, left_out)}")
    return remarks
