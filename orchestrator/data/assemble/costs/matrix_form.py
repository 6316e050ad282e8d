"""Costs as a table with a row for each site and a column for each client, or the other way."""

import re

import numpy as np
import polars as pl

from orchestrator.data.assemble.costs.instance import read_costs
from orchestrator.data.assemble.costs.long_form import from_pairs, pair_columns
from orchestrator.data.assemble.costs.margins import (
    cost_columns,
    cost_rows,
    holds_words,
    may_be_id,
    without_margins,
)
from orchestrator.data.columns.column_names import (
    find_column,
    find_columns,
    is_named,
    listed,
    purpose,
)
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import amount, valid_rows
from orchestrator.data.columns.total_row import without_totals
from orchestrator.data.columns.weights_and_costs import is_column, only_counts
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import spelled
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


def from_cost_table(table: Table, layout: DataSettings) -> Matrix:
    if layout.drop_invalid:
        raise InputError(f"{table.label}: a cost matrix must be whole; unset drop_invalid")
    if not table.height or not table.cells:
        raise InputError(f"{table.label} has no costs; it needs at least one site and one client")
    table = without_totals(table, layout.decimal)
    values = Values(table, layout.decimal)
    if columns := pair_columns(table, values, layout):
        return from_pairs(table, values, columns, layout)

    chosen = find_columns(table, layout.columns, "columns")
    table, label_column = _label_column(table, values, layout, chosen)
    labels = table.labels
    if label_column is not None:
        labels = table.cells[label_column].alias(table.given_name(label_column))
    table, clients_in_rows = _clients_in_rows(table, labels, layout)
    row_setting, column_setting = "site_cost", "weight"
    if clients_in_rows:
        row_setting, column_setting = "weight", "site_cost"
    labels = None if labels is None else spelled(labels)

    # A column has an amount for each row, and a row has one for each column.
    given, amount_column = getattr(layout, row_setting), None
    if is_column(given):
        amount_column = find_column(table, given, row_setting)
    others = [c for c in table.own_columns if c not in (label_column, amount_column)]
    columns = chosen or cost_columns(table, values, others, label_column, row_setting)
    if not columns:
        raise InputError(f"{table.label} has no costs; it needs a column of them for each client")
    amount_row, rows = cost_rows(table, labels, getattr(layout, column_setting), column_setting)
    if labels is not None and not chosen:
        rows, columns = without_margins(table, values, labels, rows, columns, column_setting)
    costs = read_costs(table, values, columns)[rows]
    amounts = {}
    if amount_column is not None:
        amounts[row_setting] = values[amount_column][rows]
        check = amount(amount_column, amounts[row_setting], row_setting.replace("_", " "))
        valid_rows(table.taking(rows), [check], drop=None)
    if amount_row is not None:
        what = column_setting.replace("_", " ")
        checks = [amount(column, values[column][[amount_row]], what) for column in columns]
        valid_rows(table.taking(np.array([amount_row])), checks, drop=None)
        amounts[column_setting] = values.matrix(columns)[amount_row]
    if layout.header is None and table.names is None and not table.all_coordinates:
        table = _check_first_row(table, values, columns)
    if labels is not None and (idle_rows := sorted({*range(table.height)} - {*rows, amount_row})):
        table = table.remarking(f"left out the row {', '.join(labels[idle_rows])}")
    if doubtful := [c for c in columns if not chosen and may_be_id(table, values, c)]:
        doubt = f"{listed(table, doubtful)} is taken as costs; if it holds ids, remove it"
        table = table.remarking(f"warning: {doubt}")
    if left_out := [c for c in others if c not in columns and values.kind(c) != "empty"]:
        table = table.remarking(f"left out {listed(table, left_out)}")

    row_labels = None if labels is None or only_counts(labels) else labels[rows]
    column_labels = spelled(pl.Series([table.name(c) for c in columns])) if table.names else None
    return Matrix(
        label=table.label,
        costs=costs.T if clients_in_rows else costs,
        opening_costs=amounts.get("site_cost"),
        weights=amounts.get("weight"),
        site_labels=column_labels if clients_in_rows else row_labels,
        client_labels=row_labels if clients_in_rows else column_labels,
        remarks=table.remarks,
    )


def _label_column(
    table: Table, values: Values, layout: DataSettings, chosen: list[int]
) -> tuple[Table, int | None]:
    """The column that names the rows. The table gets a warning if the first one only may."""
    own = [column for column in table.own_columns if column not in chosen]
    if table.all_coordinates or not own:
        return table, None
    words = next((column for column in own if holds_words(table, values, column)), None)
    if table.labels is not None and not only_counts(table.labels):
        is_index_of_rows = table.labels.dtype.is_integer() and not table.labels.name
        return table, words if is_index_of_rows else None
    name = table.given_name(0)
    if own[0] != 0 or words == 0 or name in filter(is_column, (layout.site_cost, layout.weight)):
        return table, words
    other_names = (table.names or [])[1:]
    is_corner = 2 * sum(map(is_number, other_names)) > len(other_names) and not is_number(name)
    if table.names and (is_corner or is_named(name, "corner") or purpose(name) == "an id"):
        second_is_id = not name and len(own) > 2 and purpose(table.name(own[1])) == "an id"
        if words is None:
            return table, own[1] if second_is_id else 0
        return table, words
    if words is None and not chosen and values.kind(0) == "numbers":
        if table.names is None and layout.header is None and values.counts(0):
            raise InputError(
                f"{table.label}: column 0 may number the sites or hold costs; "
                "call it id in a header, or name the clients in columns"
            )
        if _could_be_ids(values[0], values[own[-1]]):
            table = table.remarking(
                f"warning: {table.name(0)} is taken as costs; "
                "if it holds ids, call it id in a header"
            )
    return table, words


def _could_be_ids(numbers: np.ndarray, costs: np.ndarray) -> bool:
    """Whether numbers are whole and distinct, and either rise or stand beside fractions."""
    is_whole = np.isfinite(numbers) & (numbers == numbers.round())
    if len(numbers) < 3 or not is_whole.all() or len(set(numbers)) < len(numbers):
        return False
    return bool((np.diff(numbers) > 0).all() or (np.modf(costs)[0] > 0).any())


def _clients_in_rows(
    table: Table, labels: pl.Series | None, layout: DataSettings
) -> tuple[Table, bool]:
    if layout.clients:
        return table, layout.clients == "rows"
    corner = "" if labels is None else re.split(r"[/\\]", labels.name)[0]
    if is_named(corner, "client"):
        warning = f'warning: {corner} says that rows are clients; if not, set clients = "columns"'
        return table.remarking(warning), True
    if sum(is_named(name, "one site") for name in (table.names or [])[1:]) > 1:
        warning = 'warning: the columns are named like sites; if they are, set clients = "rows"'
        return table.remarking(warning), False
    return table, False


def _check_first_row(table: Table, values: Values, columns: list[int]) -> Table:
    """Without a header, the first row may still be one that numbers the columns."""
    first, last = values.matrix(columns)[[0, -1]]
    could_be_ids = _could_be_ids(first, last)
    ends_at_count = len(first) > 2 and len(first) - first[-1] in (0, 1, 2)
    counts_up = ends_at_count and (np.diff(first[-3:]) == 1).all()
    # Six costs rise by chance once in 720 times. Distances along a line rise from 0.
    rises = could_be_ids and len(first) >= 6 and first[0] > 0 and (np.diff(first) > 0).all()
    if counts_up or (rises and not (np.diff(last) > 0).all()):
        raise InputError(
            f"{table.where(0)} may number the clients or hold costs; set header to true or false"
        )
    if could_be_ids:
        line = table.line_format.format(table.lines[0])
        return table.remarking(f"warning: {line} is taken as costs; if it holds ids, set header")
    return table
