"""Finding a column that holds a whole place, and unpacking it."""

from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.columns.axis_names import axis, named_pair
from orchestrator.data.columns.column_names import find_columns, has_column, is_named, listed
from orchestrator.data.columns.number_patterns import MISSING
from orchestrator.data.columns.parse_numbers import SAMPLE_ROWS, Values, matches
from orchestrator.data.columns.places.geometry import with_points
from orchestrator.data.columns.places.pair_in_one_cell import as_text, with_pair
from orchestrator.data.columns.places.patterns import GEOMETRY, KEYED, LOOSE_PAIR, PAIR, WKB
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.settings import Column, DataSettings
from orchestrator.errors import InputError

KEYED_PAIR = rf"(?s).*{KEYED.format('lat(?:itude)?|x')}.*"
FINE_NUMBERS = r"(?s).*\d[.,]\d{3}.*[^\d.:]\d{1,7}[.,]\d{3}.*"
FRAGMENT = r"[(\[]\s*-?\d+\.\d+,?|(?i:POINT)\s*(?:\(.*)?"


def with_geometry(table: Table, columns: list[Column] | None) -> Table:
    """Unpack the geometry that the format declares, unless `columns` names other coordinates."""
    if table.geometry is None or table.place:
        return table
    is_chosen = columns and all(has_column(table, column) for column in columns)
    if is_chosen and find_columns(table, columns, "columns") != [table.geometry.column]:
        return table
    return with_points(table, table.geometry)


def with_places(table: Table, layout: DataSettings, taken: set[int]) -> tuple[Table, DataSettings]:
    """Where `columns` or `predictions` names such a column, it then names what was unpacked."""
    changes: dict[str, list[int]] = {}
    for setting in ("predictions", "columns"):
        named = find_columns(table, getattr(layout, setting), setting)
        taken = taken | set(named)
        if len(named) != 1:
            continue
        unpacked = table
        if named[0] not in table.origins.values():
            if _form(table, named[0]) not in ("geometry", "pair"):
                continue
            unpacked = _unpack(table, named[0], layout)
        changes[setting] = [c for c, origin in unpacked.origins.items() if origin == named[0]][:2]
        table = unpacked if setting == "columns" else replace(unpacked, place=table.place)
    if not layout.columns and not table.place:
        table = _with_found_place(table, layout, taken)
    return table, layout.model_copy(update=changes)


def _with_found_place(table: Table, layout: DataSettings, taken: set[int]) -> Table:
    """Columns named as axes come first, and other numbers never stand in for a place."""
    free = [c for c in range(len(table.cells)) if c not in {*taken, *table.origins}]
    forms = {c: form for c in free if c not in table.set_aside and (form := _form(table, c))}
    if not forms:
        return table
    values = Values(table, layout.decimal)
    filled = [
        table.name(c)
        for c in free
        if axis(table.name(c)) and c not in forms and values.kind(c) != "empty"
    ]
    axes, pairs = named_pair(filled), [c for c in forms if forms[c] == "pair"]
    if axes == "compass" or (axes and not (pairs and layout.metric == "haversine")):
        return table
    readable = pairs if axes else [c for c in forms if forms[c] != "unreadable"]
    if readable:
        readable.sort(key=lambda column: forms[column] != "geometry")
        first, *others = (_unpack(table, column, layout) for column in readable)
        if all(_agree(first, other) for other in others):
            return first
        raise InputError(
            f"{table.label}: each of {listed(table, readable)} holds a place; set columns to one"
        )
    column = min(forms)
    if values.kind(column) == "empty":
        raise InputError(f"{table.label}: {table.name(column)} is empty; fill it, or set columns")
    row = int(table.cells[column].is_not_null().arg_max() or 0)
    raise InputError(
        f"{table.where(row, column)}: {str(table.cells[column][row])[:60]!r} looks like a place "
        'but cannot be read; write it as "(47.1, 8.06)" in quotes or as POINT (8.06 47.1), '
        "or set columns to the coordinates"
    )


def _form(table: Table, column: int) -> str | None:
    """Whether most cells are a "geometry", a "pair", or some "unreadable" place."""
    cells, name = table.cells[column], table.name(column)
    if cells.dtype.is_numeric():
        return None
    cells = cells.drop_nulls()
    cells = cells.gather_every(1 + len(cells) // SAMPLE_ROWS)
    text = cells.bin.encode("hex") if cells.dtype == pl.Binary else as_text(cells)
    if text is None or not text.str.contains("[0-9]").any():
        return "unreadable" if is_named(name, "geometry") else None
    text = text.filter(~matches(text, MISSING))

    def mostly(pattern: str) -> bool:
        return bool(2 * matches(text, pattern).sum() > len(text))

    if mostly(WKB if cells.dtype == pl.Binary else GEOMETRY):
        return "geometry"
    if not text.cast(pl.Float64, strict=False).has_nulls():
        return None
    if Values(replace(table, cells=[text], lines=np.arange(len(text))), None).kind(0) != "text":
        return None
    called = is_named(name, "geometry") or is_named(name, "location")
    if mostly(PAIR) or mostly(KEYED_PAIR) or (called and mostly(LOOSE_PAIR)):
        return "pair"
    suspect = is_named(name, "geometry") or (called and mostly(r"(?s).*\d\.\d.*"))
    return "unreadable" if suspect or mostly(FINE_NUMBERS) or mostly(FRAGMENT) else None


def _agree(one: Table, other: Table) -> bool:
    """Portals often export the same place twice, in two forms."""
    found = [[t.cells[c].to_numpy() for c in t.place.columns] for t in (one, other) if t.place]
    ours, theirs = np.sort(found, axis=1)
    return np.allclose(ours, theirs, rtol=0, atol=1e-5, equal_nan=True)


def _unpack(table: Table, column: int, layout: DataSettings) -> Table:
    if _form(table, column) == "pair" and (text := as_text(table.cells[column])) is not None:
        return with_pair(table, column, text, layout.metric == "haversine")
    return with_points(table, Geometry(column, crs=None))
