"""Read sites or existing facilities from their own table, in the coordinates of the demands."""

from dataclasses import replace

import numpy as np

from orchestrator.data.assemble.context import (
    AssemblyContext,
    Role,
    counted_in_role,
    print_remarks,
    print_warning,
)
from orchestrator.data.assemble.existing import amount_columns
from orchestrator.data.assemble.points.warnings import failed_geocode_warning
from orchestrator.data.columns.axis_names import (
    LATITUDE_LONGITUDE,
    axis,
    geographic_axis,
    named_axis_pair,
    standard_name,
)
from orchestrator.data.columns.column_names import non_coordinate_role
from orchestrator.data.columns.find_columns import has_column
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.pick_points import Points, pick_points
from orchestrator.data.columns.places.coordinate_systems import convert_points, describe_crs
from orchestrator.data.columns.places.find_place_column import unpack_declared_geometry
from orchestrator.data.columns.places.swapped_axes import seem_swapped
from orchestrator.data.parsed.table import Place, Table
from orchestrator.data.settings import Column, DataSettings
from orchestrator.errors import InputError

# Two coordinate systems count as one if converting between them moves no site by more than this.
TOLERANCE_METRES = 5.0
TOLERANCE_DEGREES = 5e-5


def pick_sites(demands: Points, context: AssemblyContext, role: Role) -> Points:
    """Read the table of `sites` or `existing`, with its coordinates in the demands' order."""
    settings = context.settings
    table = context.read_table(role, "points")
    if role == "existing":
        amounts = dict.fromkeys(amount_columns(table, settings), "an amount")
        table = replace(table, set_aside=amounts | table.set_aside)
    table = unpack_declared_geometry(table, settings.columns)
    _refuse_different_crs(demands, table)

    columns = _same_columns(demands, table, settings)
    metric = demands.roles.metric
    is_in_order = columns is not None or metric == "haversine"
    if columns is None and metric != "haversine":
        columns = _named_axes(demands, table)
    site_settings = DataSettings(
        site_cost=settings.site_cost if role == "sites" else None,
        decimal=settings.decimal,
        drop_invalid=settings.drop_invalid,
    ).model_copy(update={"columns": columns, "metric": metric})
    sites = pick_points(table, site_settings)

    axis_order = _match_axes(demands, sites, by_name=not is_in_order)
    if axis_order is None:
        hint = ""
        if len(sites.coordinate_names) == 1 and not table.names:
            hint = ". Give places in a file, or as a list with a row for each, such as [[10, 5]]"
        raise InputError(
            f"{table.label} has the coordinates {', '.join(sites.coordinate_names)}, but "
            f"{demands.table.label} has {', '.join(demands.coordinate_names)}; "
            f"give both the same columns{hint}"
        )
    _check_axis_order(demands, sites)
    if role == "existing" and not is_in_order:
        _refuse_y_before_x(demands, sites)
    if {_is_in_degrees(demands), _is_in_degrees(sites)} == {True, False}:
        raise InputError(
            f"only one of {demands.table.label} and {table.label} is in degrees; "
            "export both in the same coordinate system"
        )

    print_remarks(table.label, [counted_in_role(len(sites.rows), role), *sites.remarks])
    if warning := failed_geocode_warning(sites):
        print_warning(table.label, warning)
    return replace(sites, coordinates=sites.coordinates[:, axis_order].copy(order="C"))


def _refuse_different_crs(demands: Points, site_table: Table) -> None:
    demand_place = _declared_place(demands)
    site_place = site_table.place
    if demand_place is None or site_place is None:
        return
    if not demand_place.crs or not site_place.crs or demand_place.crs == site_place.crs:
        return
    points = ParsedColumns(site_table, None).matrix(list(site_place.columns))
    points = points[np.isfinite(points).all(axis=1)]
    converted = convert_points(points, site_place.crs, demand_place.crs)
    tolerance = TOLERANCE_DEGREES if site_place.is_degrees else TOLERANCE_METRES
    if not np.allclose(converted, points, rtol=0, atol=tolerance):
        raise InputError(
            f"{demands.table.label} is in the coordinate system {describe_crs(demand_place.crs)}, "
            f"but {site_table.label} is in {describe_crs(site_place.crs)}; "
            "convert one to the other's"
        )


def _check_axis_order(demands: Points, sites: Points) -> None:
    """Refuse unnamed degrees that lie near the demands only if the longitude comes first.

    Bare numbers are read latitude first, but GIS tools write them longitude first. If the demands
    are written so, and the places show neither order, this gives a warning.
    """
    if demands.roles.metric != "haversine" or sites.table.names or sites.table.place:
        return
    if seem_swapped(sites.coordinates, demands.coordinates):
        raise InputError(
            f"{sites.table.label} lies far from the demands, and would lie among them with its "
            "columns swapped; give the latitude first, or name the columns lat and lon"
        )
    latitude_column, longitude_column = demands.roles.coordinates
    if longitude_column < latitude_column:
        print_warning(
            sites.table.label,
            f"it is read with the latitude first, although {demands.table.label} has the longitude "
            "first; name its columns lat and lon to be sure",
        )


def _refuse_y_before_x(demands: Points, facilities: Points) -> None:
    """Refuse columns whose names contradict their order, if the demands have no names to match."""
    first_axes = [axis(name) for name in facilities.coordinate_names[:2]]
    if first_axes == ["y", "x"] and not _has_named_coordinates(demands):
        raise InputError(
            f"{facilities.table.label} has y before x, and {demands.table.label} does not say "
            "which comes first; name its columns too, or put x first in both"
        )


def _declared_place(points: Points) -> Place | None:
    """The place that the format gives, if its columns serve as the coordinates."""
    place = points.table.place
    return place if place and set(place.columns) == set(points.roles.coordinates) else None


def _is_in_degrees(points: Points) -> bool | None:
    """Whether the coordinates are degrees, or None if nothing shows it either way."""
    place = _declared_place(points)
    if place and place.is_degrees is not None:
        return place.is_degrees
    if points.coordinates.max() > 360 or points.coordinates.min() < -360:
        return False
    if named_axis_pair(points.coordinate_names) == LATITUDE_LONGITUDE:
        return True
    return None


def _same_columns(
    demands: Points, site_table: Table, settings: DataSettings
) -> list[Column] | None:
    """The demands' coordinate columns, if the table of sites has them too.

    They go by name if both tables have names. They go by index if `columns` is set, the demands
    have no names, the tables have the same width, and no other columns are named as the axes.
    """
    if demands.table.names and site_table.names:
        if all(has_column(site_table, name) for name in demands.coordinate_names):
            return list(demands.coordinate_names)
        return None
    has_same_width = len(site_table.cells) == len(demands.table.cells)
    if settings.columns and not demands.table.names and has_same_width:
        axes = _named_axes(demands, site_table)
        if axes is None or set(axes) == set(demands.roles.coordinates):
            return list(demands.roles.coordinates)
    return None


def _named_axes(demands: Points, site_table: Table) -> list[Column] | None:
    """The table's only two columns that are named as axes, if the demands lie in a plane."""
    if len(demands.coordinate_names) != 2 or site_table.place:
        return None
    names = {column: site_table.name(column) for column in site_table.non_index_columns}
    axes = [
        column
        for column, name in names.items()
        if geographic_axis(name, accept_xy=True) and not non_coordinate_role(name)
    ]
    if len(axes) == 2 and named_axis_pair(names[column] for column in axes):
        return list(axes)
    return None


def _match_axes(demands: Points, sites: Points, *, by_name: bool) -> list[int] | None:
    """For each coordinate of the demands, the index of the same one among those of the sites.

    The result is None if the two do not have the same coordinates.
    """
    count = len(demands.coordinate_names)
    if len(sites.coordinate_names) != count:
        return None
    if not (by_name and _has_named_coordinates(demands) and _has_named_coordinates(sites)):
        return list(range(count))
    demand_axes = [standard_name(name) for name in demands.coordinate_names]
    site_axes = [standard_name(name) for name in sites.coordinate_names]
    if len(set(demand_axes)) == count and set(demand_axes) == set(site_axes):
        return [site_axes.index(name) for name in demand_axes]
    return None


def _has_named_coordinates(points: Points) -> bool:
    return bool(points.table.given_name(points.roles.coordinates[0]))
