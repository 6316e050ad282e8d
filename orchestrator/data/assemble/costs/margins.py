"""Which rows and columns of a cost table hold costs, and which only describe the others."""

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.columns.axis_names import compass, is_only_axis, named_pair
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_missing, is_number
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.total_row import TOTAL
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError, suggest


def cost_columns(
    table: Table, values: Values, columns: list[int], label_column: int | None, setting: str
) -> list[int]:
    """All but those of text, those that describe the rows, and empty ones at the end."""
    if table.all_coordinates:
        return columns
    while columns and values.kind(columns[-1]) == "empty" and not table.given_name(columns[-1]):
        columns = columns[:-1]
    names = {column: table.given_name(column) for column in columns}
    for name in names.values():
        _refuse_amounts_as_costs(table.label, name, "column", setting)
    left_out = {c for c in columns if holds_words(table, values, c)}
    left_out |= {c for c in columns if is_named(names[c], "capacity") or TOTAL.fullmatch(names[c])}
    if table.names and label_column and is_named(table.names[0], "corner"):
        left_out.add(0)
    left_out |= {c for c in columns if c < (label_column or 0) and _counts_rows(values, c)}
    degrees = [c for c in columns if compass(names[c]) and is_only_axis(names[c])]
    if named_pair(names[c] for c in degrees):
        left_out.update(degrees)
    kept = [column for column in columns if column not in left_out]
    # Ids stand before the costs. Among the costs, ID may be Idaho.
    while len(kept) > 1 and may_be_id(table, values, kept[0]):
        kept = kept[1:]
    return kept


def may_be_id(table: Table, values: Values, column: int) -> bool:
    return is_named(table.name(column), "row id") and not values.has_fractions(column)


def cost_rows(
    table: Table, labels: pl.Series | None, given: object, setting: str
) -> tuple[int | None, Ints]:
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
    headings = [name for name in names[:2] if is_named(name, "to") or is_named(name, "client")]
    if table.height > 2 and any(len(name) > 1 for name in headings):
        raise InputError(
            f"{table.where(0)}: {headings[0]} starts a further row of names; keep one row of "
            "names above the costs, as pandas does if pivot is given its values"
        )
    return named, np.array(rows, np.int64)


def without_margins(
    table: Table, values: Values, labels: pl.Series, rows: Ints, columns: list[int], setting: str
) -> tuple[Ints, list[int]]:
    """Leave out a pivot's last row and column All, and the supplies of a transport table.

    Whatever its margins are called, such a table's corner is its only blank, or their sum.
    """
    last_label, last_name = labels[-1] or "", table.name(columns[-1])
    if table.height < 3 or len(columns) < 3 or not len(rows):
        return rows, columns
    if last_label == last_name == "All":
        return rows[rows < table.height - 1], columns[:-1]
    cells = values.matrix(columns)
    is_only_blank = np.isnan(cells).sum() == 1 and table.cells[columns[-1]][-1] in (None, "")
    is_sum = cells[-1, -1] == cells[-1, :-1].sum() == cells[:-1, -1].sum() and cells[-1].all()
    if not (is_only_blank or (is_sum and np.isfinite(cells[-1, -1]))):
        return rows, columns
    if rows[-1] < table.height - 1:
        return rows, columns[:-1]
    raise InputError(
        f"{table.label}: the row {last_label} and the column {last_name} may hold amounts, as in "
        f'a transport table; if so, set {setting} = "{last_label}". If they hold costs, name all '
        "the columns of costs in columns, or write inf in their corner if it has no route"
    )


def holds_words(table: Table, values: Values, column: int) -> bool:
    """A client with words in most of its cells is still a client, and is refused for them."""
    if values.kind(column) in ("numbers", "empty"):
        return False
    cells = table.cells[column]
    if cells.dtype != pl.String:
        return True
    filled = [cell for cell in cells.drop_nulls().str.strip_chars() if not is_missing(cell)]
    numbers = sum(map(is_number, filled))
    return 2 * numbers < len(filled) if column == 0 else bool(filled) and not numbers


def _counts_rows(values: Values, column: int) -> bool:
    return values.kind(column) == "numbers" and values.counts(column)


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
