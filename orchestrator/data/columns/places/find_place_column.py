"""Find a column that holds a whole place in each cell, and unpack it into columns of numbers."""

from dataclasses import replace
from typing import Literal

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.axis_names import LATITUDE_LONGITUDE, X_Y, axis, named_axis_pair
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.find_columns import find_columns, has_column, list_names
from orchestrator.data.columns.number_patterns import MISSING
from orchestrator.data.columns.parse_numbers import ParsedColumns, kind_of_cells
from orchestrator.data.columns.places.geometry import unpack_geometry
from orchestrator.data.columns.places.pair_in_one_cell import as_text, unpack_pair
from orchestrator.data.columns.places.patterns import GEOMETRY, LOOSE_PAIR, PAIR, WKB, keyed_number
from orchestrator.data.columns.text_cells import matches, mostly_matches, sample_cells
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.settings import Column, DataSettings
from orchestrator.errors import InputError

PlaceForm = Literal["geometry", "pair", "unreadable"]

# Text with a latitude or an x after its key: "lat=47.1 lon=8.06"
KEYED_PAIR = rf"(?s).*{keyed_number('lat(?:itude)?|x')}.*"

# Text with two numbers of at least three decimals: "near 47.123 and 8.061"
TWO_PRECISE_NUMBERS = r"(?s).*\d[.,]\d{3}.*[^\d.:]\d{1,7}[.,]\d{3}.*"

# The start of a place that a delimiter has cut in two: "(47.1" or "POINT (8.06"
PLACE_FRAGMENT = r"[(\[]\s*-?\d+\.\d+,?|(?i:POINT)\s*(?:\(.*)?"

# Text with a decimal point between two digits: "about 47.1"
HAS_DECIMAL = r"(?s).*\d\.\d.*"


def unpack_declared_geometry(table: Table, columns: list[Column] | None) -> Table:
    """Unpack the geometry that the format declares, unless `columns` names other coordinates."""
    if table.geometry is None or table.place:
        return table
    has_all_columns = columns and all(has_column(table, column) for column in columns)
    if has_all_columns and find_columns(table, columns, "columns") != [table.geometry.column]:
        return table
    return unpack_geometry(table, table.geometry)


def unpack_place_columns(
    table: Table, settings: DataSettings, used_columns: set[int]
) -> tuple[Table, DataSettings]:
    """Unpack the columns of places that `predictions` and `columns` name, or else look for one.

    In the settings that are returned, the two unpacked columns stand instead of such a column.
    `used_columns` have other roles, so are not searched.
    """
    changes: dict[str, list[int]] = {}
    for setting in ("predictions", "columns"):
        named = find_columns(table, getattr(settings, setting), setting)
        used_columns = used_columns | set(named)
        if len(named) != 1:
            continue
        place_column = named[0]
        is_unpacked = place_column in table.unpacked_from.values()
        if not is_unpacked:
            if _place_form(table, place_column) not in ("geometry", "pair"):
                continue
            unpacked = _unpack(table, place_column, settings)
            # The predictions must not become the table's own place.
            table = unpacked if setting == "columns" else replace(unpacked, place=table.place)
        axes = [column for column, origin in table.unpacked_from.items() if origin == place_column]
        changes[setting] = axes[:2]  # A third is the height.
    if not settings.columns and not table.place:
        table = _find_and_unpack_place(table, settings, used_columns)
    return table, settings.model_copy(update=changes)


def _find_and_unpack_place(table: Table, settings: DataSettings, used_columns: set[int]) -> Table:
    """Unpack the table's column of places, unless two other columns are named as axes.

    A place that cannot be read is an error, so that other numbers never stand in for it.
    """
    unused = [
        column
        for column in range(len(table.cells))
        if column not in used_columns and column not in table.unpacked_from
    ]
    forms: dict[int, PlaceForm] = {}
    for column in unused:
        if column in table.set_aside:
            continue
        if form := _place_form(table, column):
            forms[column] = form
    if not forms:
        return table

    values = ParsedColumns(table, settings.decimal)
    named_axes = named_axis_pair(
        table.name(column)
        for column in unused
        if axis(table.name(column)) and column not in forms and values.kind(column) != "empty"
    )
    geometries = [column for column, form in forms.items() if form == "geometry"]
    pairs = [column for column, form in forms.items() if form == "pair"]
    if named_axes == LATITUDE_LONGITUDE:
        return table
    if named_axes == X_Y:
        # Haversine needs degrees, which a pair is more likely to hold than x and y are.
        if pairs and settings.metric == "haversine":
            return _unpack_first(table, pairs, settings)
        return table
    if geometries or pairs:
        return _unpack_first(table, geometries + pairs, settings)
    raise _unreadable_place_error(table, values, min(forms))


def _place_form(table: Table, column: int) -> PlaceForm | None:
    """How most of a column's cells write a place, or None if the column holds no places."""
    cells = table.cells[column]
    if cells.dtype.is_numeric():
        return None
    name = table.name(column)
    is_named_geometry = is_named(name, "geometry")
    is_binary = cells.dtype == pl.Binary
    sample = sample_cells(cells)
    text = sample.bin.encode("hex") if is_binary else as_text(sample)
    if text is None or not text.str.contains("[0-9]").any():
        return "unreadable" if is_named_geometry else None

    text = text.filter(~matches(text, MISSING))
    if mostly_matches(text, WKB if is_binary else GEOMETRY):
        return "geometry"
    if kind_of_cells(text) != "text":
        return None

    is_named_like_place = is_named_geometry or is_named(name, "location")
    if (
        mostly_matches(text, PAIR)
        or mostly_matches(text, KEYED_PAIR)
        or (is_named_like_place and mostly_matches(text, LOOSE_PAIR))
    ):
        return "pair"
    if (
        is_named_geometry
        or (is_named_like_place and mostly_matches(text, HAS_DECIMAL))
        or mostly_matches(text, TWO_PRECISE_NUMBERS)
        or mostly_matches(text, PLACE_FRAGMENT)
    ):
        return "unreadable"
    return None


def _unpack(table: Table, column: int, settings: DataSettings) -> Table:
    if _place_form(table, column) == "pair":
        text = as_text(table.cells[column])
        if text is not None:
            return unpack_pair(table, column, text, on_globe=settings.metric == "haversine")
    return unpack_geometry(table, Geometry(column, crs=None))


def _unpack_first(table: Table, columns: list[int], settings: DataSettings) -> Table:
    """Unpack the first of the columns, provided that they all hold the same places.

    Data portals often export the same place twice, in two forms.
    """
    first, *others = [_unpack(table, column, settings) for column in columns]
    if not all(_have_same_places(first, other) for other in others):
        raise InputError(
            f"{table.label}: each of {list_names(table, columns)} holds a place; set columns to one"
        )
    return first


def _have_same_places(first: Table, second: Table) -> bool:
    return np.allclose(
        _sorted_coordinates(first), _sorted_coordinates(second), rtol=0, atol=1e-5, equal_nan=True
    )


def _sorted_coordinates(table: Table) -> Floats:
    """Each place's two coordinates, the smaller first, since the forms order them differently."""
    assert table.place is not None
    return np.sort([table.cells[column].to_numpy() for column in table.place.columns], axis=0)


def _unreadable_place_error(table: Table, values: ParsedColumns, column: int) -> InputError:
    if values.kind(column) == "empty":
        return InputError(f"{table.label}: {table.name(column)} is empty; fill it, or set columns")
    cells = table.cells[column]
    row = cells.is_not_null().arg_true()[0]
    return InputError(
        f"{table.where(row, column)}: {str(cells[row])[:60]!r} looks like a place "
        'but cannot be read; write it as "(47.1, 8.06)" in quotes or as POINT (8.06 47.1), '
        "or set columns to the coordinates"
    )
