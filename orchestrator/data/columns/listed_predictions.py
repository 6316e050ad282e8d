"""Read the setting `predictions` where it has a row for each demand, and names no columns."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from algorithms.arrays import Floats
from orchestrator.data.columns.axis_names import LATITUDE_LONGITUDE, standard_name
from orchestrator.data.columns.choose_coordinates import ColumnRoles
from orchestrator.data.columns.column_names import normalize_name
from orchestrator.data.columns.find_columns import list_names
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.places.swapped_axes import seem_swapped
from orchestrator.data.columns.weights_and_costs import align_to_table
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.python_objects.read_object import read_object
from orchestrator.data.settings import Column, DataSettings
from orchestrator.errors import InputError


def as_columns(given: Any, max_count: int) -> list[Column] | None:
    """The columns that `predictions` names, or None unless it has up to `max_count` of them."""
    is_flat = isinstance(given, list) or len(getattr(given, "shape", ())) == 1
    if not is_flat or len(given) > max_count:
        return None
    columns: list[Column] = []
    for item in given:
        if isinstance(item, str):
            columns.append(str(item))
        elif isinstance(item, Real) and item % 1 == 0:
            columns.append(int(float(item)))
        else:
            return None
    return columns


def prediction_columns(table: Table, given: Any) -> list[Column] | None:
    """The columns of a table of points that `predictions` names, or None if it names none.

    A flat list of integers or strings always names columns. An array of whole numbers does so only
    if the table has that many columns, since it may hold predictions on a line.
    """
    if isinstance(given, list) and all(isinstance(item, str | Integral) for item in given):
        return as_columns(given, max_count=len(given))
    return as_columns(given, max_count=len(table.cells))


def add_listed_predictions(
    table: Table, roles: ColumnRoles, coordinates: Floats, given: Any, max_rows: int | None
) -> tuple[Table, Floats]:
    """Return the table with the predictions as its last columns, and their numbers.

    Both are in the order of `coordinates`. Columns whose names say nothing are taken to be in the
    order in which the source has its coordinates. `max_rows` is the setting `rows`.
    """
    may_be_cut_short = table.height == max_rows
    settings = DataSettings(rows=max_rows if may_be_cut_short else None)
    listed = read_object(align_to_table(table, given, "predictions"), settings, "predictions")
    if not isinstance(listed, Table):
        raise InputError("predictions must be columns, an array, a data frame or nested lists")

    named_columns = _match_by_name(table, roles, listed)
    columns = named_columns or listed.non_index_columns
    if listed.height != table.height or len(columns) != len(roles.coordinates):
        raise InputError(
            f"predictions has {counted(listed.height, 'row')} of {counted(len(columns), 'value')}, "
            f"but {table.label} has {counted(table.height, 'row')} with the coordinates "
            f"{list_names(table, roles.coordinates)}; give a row for each, with those coordinates"
        )
    if not named_columns and roles.is_longitude_first:
        columns = columns[::-1]
    predictions = ParsedColumns(listed, ".").matrix(columns)
    if not named_columns and roles.metric == "haversine":
        _refuse_swapped_axes(predictions, coordinates)

    for coordinate, column in zip(roles.coordinates, columns, strict=True):
        table = table.with_column(f"{table.name(coordinate)} of predictions", listed.cells[column])
    return table, predictions


def _refuse_swapped_axes(predictions: Floats, coordinates: Floats) -> None:
    is_complete = np.isfinite(predictions).all(axis=1) & np.isfinite(coordinates).all(axis=1)
    if is_complete.any() and seem_swapped(predictions[is_complete], coordinates[is_complete]):
        raise InputError(
            "predictions lies far from the demands, and would lie among them with its columns "
            "swapped; give them in the order of the demands' columns, or name them lat and lon"
        )


def _match_by_name(table: Table, roles: ColumnRoles, listed: Table) -> list[int] | None:
    """The column of `listed` for each coordinate: of the same name, or else of the same axis."""
    if not listed.names:
        return None
    names = [table.given_name(column) for column in roles.coordinates]
    axes = LATITUDE_LONGITUDE if roles.metric == "haversine" else map(standard_name, names)
    attempts = [
        (list(map(normalize_name, names)), list(map(normalize_name, listed.names))),
        (list(axes), list(map(standard_name, listed.names))),
    ]
    for wanted, offered in attempts:
        are_distinct = all(wanted) and len(set(wanted)) == len(wanted)
        if are_distinct and all(offered.count(name) == 1 for name in wanted):
            return [offered.index(name) for name in wanted]
    return None
