"""Find the columns that a setting names, and list columns in a message."""

from collections import Counter
from collections.abc import Sequence

from orchestrator.data.columns.column_names import normalize_name
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import Column
from orchestrator.errors import InputError, suggest

MAX_NAMES_LISTED = 6


def find_column(table: Table, wanted: Column, setting: str) -> int:
    """The index of the column that `setting` gives by name or by index.

    A name matches exactly if it can, and otherwise whatever its case and spacing.
    """
    width = len(table.cells)
    not_found = f"{table.label} has no column {wanted}, which {setting} names"
    if isinstance(wanted, str):
        columns = _columns_with_name(table, wanted)
        if len(columns) == 1:
            return columns[0]
        if columns:
            raise InputError(
                f"{table.label}: {len(columns)} columns are named {wanted}; "
                f"in {setting}, give one of the positions {', '.join(map(str, columns))}"
            )
        if not wanted.strip().isdecimal():
            if table.names:
                advice = suggest(wanted, map(table.name, range(width)))
            else:
                advice = f"it has no header, so give positions from 0 to {width - 1}"
            raise InputError(f"{not_found}; {advice}")
    if not 0 <= int(wanted) < width:
        raise InputError(f"{not_found}; positions run from 0 to {width - 1}")
    return int(wanted)


def find_columns(table: Table, wanted: Sequence[Column] | None, setting: str) -> list[int]:
    """The indices of the columns that `setting` lists. A column may be listed only once."""
    columns = [find_column(table, column, setting) for column in wanted or []]
    for column, count in Counter(columns).items():
        if count > 1:
            raise InputError(f"{table.label}: {setting} names {table.name(column)} twice; drop one")
    return columns


def has_column(table: Table, wanted: Column) -> bool:
    is_valid_index = str(wanted).strip().isdecimal() and int(wanted) < len(table.cells)
    return is_valid_index or bool(_columns_with_name(table, str(wanted)))


def list_names(table: Table, columns: Sequence[int]) -> str:
    """The names of the columns for a message. A long list is shortened."""
    names = [table.name(column) for column in columns]
    if len(names) > MAX_NAMES_LISTED:
        return f"{names[0]}, {names[1]}, ..., {names[-1]} [{len(names)} columns]"
    return ", ".join(names)


def _columns_with_name(table: Table, wanted: str) -> list[int]:
    names = [table.name(column) for column in range(len(table.cells))]
    if wanted in names:
        return [column for column, name in enumerate(names) if name == wanted]
    normalized = normalize_name(wanted)
    return [column for column, name in enumerate(names) if normalize_name(name) == normalized]
