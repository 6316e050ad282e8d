"""Guess which columns are no coordinates, where the settings do not name the coordinates."""

from orchestrator.data.columns.axis_names import (
    LATITUDE_LONGITUDE,
    axis,
    is_only_axis,
    named_axis_pair,
)
from orchestrator.data.columns.column_names import non_coordinate_role
from orchestrator.data.columns.parse_numbers import ColumnKind, ParsedColumns
from orchestrator.data.parsed.table import Table


def reasons_to_leave_out(
    table: Table, values: ParsedColumns, columns: list[int], metric: str
) -> dict[int, str]:
    """For each of the columns that is no coordinate, the reason that a notice gives."""
    if table.place:
        return {column: "not the place" for column in columns if column not in table.place.columns}
    reasons = _reasons_by_kind_and_name(table, values, columns)
    kept = [column for column in columns if column not in reasons]

    if metric == "haversine" and (on_map := _map_columns(values, kept)):
        return reasons | {column: "not on the map" for column in kept if column not in on_map}
    if not table.is_bare_matrix and len(kept) > 2:
        # At most one column is taken for an id. Without a header, only the first can be.
        for column in kept if table.names else kept[:1]:
            if may_be_row_id(table, values, column):
                return reasons | {column: "counts the rows"}
    return reasons


def may_be_row_id(table: Table, values: ParsedColumns, column: int) -> bool:
    """Whether a column numbers the rows, and is not named like an axis."""
    return values.is_row_counter(column) and not axis(table.name(column))


def _reasons_by_kind_and_name(
    table: Table, values: ParsedColumns, columns: list[int]
) -> dict[int, str]:
    reasons = {}
    kinds: dict[int, ColumnKind] = {}
    for column in columns:
        if column in table.set_aside:
            reasons[column] = table.set_aside[column]
        else:
            kinds[column] = "numbers" if table.is_all_numeric else values.kind(column)

    obvious = _obvious_coordinates(table, values, kinds)
    for column, kind in kinds.items():
        if kind != "numbers" and column not in obvious:
            reasons[column] = kind
        elif column == 0 and table.names and not table.names[0]:
            reasons[column] = "an index"
        elif role := non_coordinate_role(table.name(column)):
            reasons[column] = role
    return reasons


def _obvious_coordinates(
    table: Table, values: ParsedColumns, kinds: dict[int, ColumnKind]
) -> set[int]:
    """The columns whose names or cells show that they are coordinates.

    If such a column cannot be parsed, that is an error, and no reason to leave the column out.
    """
    axis_names = {column: table.name(column) for column in kinds if axis(table.name(column))}
    obvious = {
        column
        for column, name in axis_names.items()
        if is_only_axis(name) or kinds[column] == "angles"
    }
    usable_names = [
        name
        for column, name in axis_names.items()
        if kinds[column] == "numbers" or column in obvious
    ]
    if named_axis_pair(usable_names):
        return obvious
    if pair := named_axis_pair(axis_names.values()):
        return obvious | {column for column, name in axis_names.items() if axis(name) in pair}

    # No two names make a pair of axes, but two columns of angles may.
    angles = [column for column, kind in kinds.items() if kind == "angles"]
    with_known_axis = [column for column in angles if values.geographic_axis(column)]
    known_axes = {values.geographic_axis(column) for column in with_known_axis}
    if known_axes == set(LATITUDE_LONGITUDE):
        return obvious | set(with_known_axis)
    if len(angles) == 2 and not with_known_axis:
        return obvious | set(angles)
    return obvious


def _map_columns(values: ParsedColumns, columns: list[int]) -> list[int]:
    """The columns of latitudes and longitudes, if there are at least two. Failing that, x and y."""
    for accept_xy in (False, True):
        on_map = [
            column for column in columns if values.geographic_axis(column, accept_xy=accept_xy)
        ]
        if len(on_map) >= 2:
            return on_map
    return []
