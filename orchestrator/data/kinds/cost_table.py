"""Costs as a table with a row for each site and a column for each client, or the other way."""

import re

import numpy as np
import polars as pl

from orchestrator.data.columns.amounts import is_column, only_counts
from orchestrator.data.columns.axes import compass, is_only_axis
from orchestrator.data.columns.checks import amount, valid_rows
from orchestrator.data.columns.names import find_column, find_columns, is_named, listed, purpose
from orchestrator.data.columns.spelling import is_missing, is_number
from orchestrator.data.columns.totals import TOTAL, without_totals
from orchestrator.data.columns.values import Values
from orchestrator.data.kinds.cost_pairs import from_pairs, pair_columns
from orchestrator.data.kinds.costs import read_costs
from orchestrator.data.layout import Layout
from orchestrator.data.matrix import Matrix
from orchestrator.data.network import spelled
from orchestrator.data.table import Table
from orchestrator.errors import InputError, suggest


def from_cost_table(table: Table, layout: Layout) -> Matrix:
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
    columns = chosen or _cost_columns(table, values, others, row_setting)
    if not columns:
        raise InputError(f"{table.label} has no costs; it needs a column of them for each client")
    amount_row, rows = _cost_rows(table, labels, getattr(layout, column_setting), column_setting)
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
    table: Table, values: Values, layout: Layout, chosen: list[int]
) -> tuple[Table, int | None]:
    """The column that names the rows. The table gets a warning if the first one only may."""
    own = [column for column in table.own_columns if column not in chosen]
    if table.all_coordinates or not own:
        return table, None
    words = next((column for column in own if _holds_words(table, values, column)), None)
    if table.labels is not None and not only_counts(table.labels):
        is_index_of_rows = table.labels.dtype.is_integer() and not table.labels.name
        return table, words if is_index_of_rows else None
    name = table.given_name(0)
    if own[0] != 0 or words == 0 or name in filter(is_column, (layout.site_cost, layout.weight)):
        return table, words
    other_names = (table.names or [])[1:]
    is_corner = bool(other_names) and all(map(is_number, other_names)) and not is_number(name)
    if table.names and (is_corner or is_named(name, "corner") or purpose(name) == "an id"):
        return table, 0 if words is None else words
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


def _clients_in_rows(table: Table, labels: pl.Series | None, layout: Layout) -> tuple[Table, bool]:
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


def _cost_columns(table: Table, values: Values, columns: list[int], setting: str) -> list[int]:
    """All but those of text, those that describe the rows, and empty ones at the end."""
    if table.all_coordinates:
        return columns
    while columns and values.kind(columns[-1]) == "empty" and not table.given_name(columns[-1]):
        columns = columns[:-1]
    for column in columns:
        _refuse_amounts_as_costs(table.label, table.name(column), "column", setting)
    return [
        column
        for column in columns
        if not _holds_words(table, values, column)
        and not is_named(table.name(column), "capacity")
        and not TOTAL.fullmatch(table.name(column))
        and not (compass(table.name(column)) and is_only_axis(table.name(column)))
    ]


def _cost_rows(
    table: Table, labels: pl.Series | None, given: object, setting: str
) -> tuple[int | None, np.ndarray]:
    """The row that `setting` names, if it names one, and the rows of costs."""
    names = [""] * table.height if labels is None else labels.fill_null("").to_list()
    named = None
    if isinstance(given, str) and labels is not None:
        if given.casefold() not in (folded := [name.casefold() for name in names]):
            raise InputError(
                f"{table.label} has no row {given}, which {setting} names; {suggest(given, names)}"
            )
        named = folded.index(given.casefold())
    rows = [r for r in range(table.height) if r != named and not is_named(names[r], "capacity")]
    for row in rows:
        _refuse_amounts_as_costs(table.label, names[row], "row", setting)
    return named, np.array(rows, np.int64)


def _refuse_amounts_as_costs(label: str, name: str, line: str, setting: str) -> None:
    """`setting` is the one that may name such a row or column, as the table is being read."""
    for meaning, what in (("site_cost", "the opening costs"), ("weight", "the clients' weights")):
        if is_named(name, meaning):
            turned = "rows" if (line == "column") == (meaning == "weight") else "columns"
            also = "" if meaning == setting else f' and clients = "{turned}"'
            raise InputError(
                f"{label}: the {line} {name} may hold costs or {what}; "
                f'set {meaning} = "{name}"{also}, or else remove or rename it'
            )


def _holds_words(table: Table, values: Values, column: int) -> bool:
    """A client with words in most of its cells is still a client, and is refused for them."""
    if values.kind(column) in ("numbers", "empty"):
        return False
    cells = table.cells[column]
    if cells.dtype != pl.String:
        return True
    filled = [cell for cell in cells.drop_nulls().str.strip_chars() if not is_missing(cell)]
    numbers = sum(map(is_number, filled))
    return 2 * numbers < len(filled) if column == 0 else bool(filled) and not numbers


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
