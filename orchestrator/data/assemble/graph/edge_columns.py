"""Decide which columns of an edge list hold the two ends and the length."""

from dataclasses import dataclass

from orchestrator.data.columns.column_names import (
    columns_named,
    is_named,
    is_named_length_or_cost,
    non_coordinate_role,
)
from orchestrator.data.columns.find_columns import find_columns, list_names
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.square_tables import refuse_square_table
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


@dataclass(frozen=True)
class EdgeColumns:
    tail: int
    head: int

    length: int | None
    """The column of lengths, or None if every edge has the length 1."""


def choose_edge_columns(table: Table, values: ParsedColumns, settings: DataSettings) -> EdgeColumns:
    """Take the columns that `columns` names, or else guess them.

    `columns` may name the length alone, if two other columns are named like from and to.
    """
    columns = find_columns(table, settings.columns, "columns")
    if not columns:
        remedy = "set columns to from, to and length"
        refuse_square_table(table, values, min_unlabelled_size=3, remedy=remedy)
        columns = _guess_columns(table, values)
    elif len(columns) == 1:
        columns = _from_and_to_columns(table) + columns
    if len(columns) not in (2, 3):
        names = list_names(table, columns) or "no columns"
        raise InputError(
            f"{table.label}: cannot tell the edges among {names}; "
            "if each row is an edge, set columns to from, to and, if there is one, the length"
        )
    length = columns[2] if len(columns) == 3 else None
    return EdgeColumns(tail=columns[0], head=columns[1], length=length)


def describe_edge_columns(
    table: Table, values: ParsedColumns, columns: EdgeColumns, settings: DataSettings
) -> list[str]:
    """Remarks that say which columns were taken and which were left out."""
    remarks = [f"ends in {table.name(columns.tail)} and {table.name(columns.head)}"]
    if columns.length is None:
        remarks.append("every length is 1")
    else:
        name = table.name(columns.length)
        remarks.append(f"lengths from {name}")
        if table.names and not settings.columns and not is_named_length_or_cost(name):
            remarks.append(f"warning: if {name} is not the length, set columns")
    used = (columns.tail, columns.head, columns.length)
    left_out = [
        column
        for column in table.non_index_columns
        if column not in used and values.kind(column) != "empty"
    ]
    if left_out:
        remarks.append(f"left out {list_names(table, left_out)}")
    return remarks


def _from_and_to_columns(table: Table) -> list[int]:
    """The one column named like from and the one named like to, or else an empty list."""
    all_columns = range(len(table.cells))
    tails = columns_named(table, all_columns, "from")
    heads = columns_named(table, all_columns, "to")
    return tails + heads if len(tails) == len(heads) == 1 else []


def _guess_columns(table: Table, values: ParsedColumns) -> list[int]:
    """The columns that the names point to, or else all but a first that numbers the edges."""
    columns = [
        column
        for column in table.non_index_columns
        if values.kind(column) != "empty" or table.given_name(column)
    ]
    if ends := _from_and_to_columns(table):
        others = [column for column in columns if column not in ends]
        return ends + _length_candidates(table, values, others)
    if table.geometry:
        raise InputError(
            f"{table.label} has no columns named like from and to; "
            "set columns to each line's two end nodes and its length"
        )
    if not columns:
        return []
    first = columns[0]
    first_counts_rows = values.kind(first) == "numbers" and values.is_row_counter(first)
    if len(columns) == 4 and first_counts_rows:
        return columns[1:]
    if len(columns) == 3 and table.names and is_named(table.name(first), "edge"):
        return columns[1:]
    return columns


def _length_candidates(table: Table, values: ParsedColumns, columns: list[int]) -> list[int]:
    """The columns named like a length, or else like a cost, or else all that could be one."""
    for meaning in ("length", "cost"):
        if named := columns_named(table, columns, meaning):
            return named
    return [
        column
        for column in columns
        if table.given_name(column)
        and not non_coordinate_role(table.name(column))
        and values.kind(column) == "numbers"
    ]
