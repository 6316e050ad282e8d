"""Sites from a table of their own, in the coordinates of the demands."""

from dataclasses import replace

import numpy as np

from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.points.warnings import lone_origin
from orchestrator.data.columns.axis_names import axis, compass, named_pair
from orchestrator.data.columns.column_names import has_column
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.pick_points import Points, pick_points
from orchestrator.data.columns.places.coordinate_systems import convert, describe
from orchestrator.data.columns.places.find_place_column import with_geometry
from orchestrator.data.parsed.table import Place, Table, counted
from orchestrator.data.settings import Column, DataSettings
from orchestrator.errors import InputError

SAME_METRES, SAME_DEGREES = 5.0, 5e-5


def pick_sites(demands: Points, reading: AssemblyContext) -> Points:
    main, table = reading.layout, reading.side_table("sites", "points")
    table = with_geometry(table, main.columns)
    _require_one_system(demands, table)
    columns = _same_columns(demands, table, main)
    layout = DataSettings(
        site_cost=main.site_cost, decimal=main.decimal, drop_invalid=main.drop_invalid
    )
    metric = demands.roles.metric
    sites = pick_points(table, layout.model_copy(update={"columns": columns, "metric": metric}))
    order = _matching_order(demands, sites, by_name=columns is None and metric != "haversine")
    if order is None:
        raise InputError(
            f"{table.label} has the coordinates {', '.join(sites.names)}, but "
            f"{demands.table.label} has {', '.join(demands.names)}; give both the same columns"
        )
    _refuse_swapped(demands, sites)
    if (_in_degrees(demands), _in_degrees(sites)) in ((True, False), (False, True)):
        raise InputError(
            f"only one of {demands.table.label} and {table.label} is in degrees; "
            "export both in the same coordinate system"
        )
    reading = replace(reading, quiet=False)
    reading.announce(table.label, counted(len(sites.rows), "site"), *sites.remarks)
    reading.warn(table.label, lone_origin(sites, layout))
    return replace(sites, coordinates=sites.coordinates[:, order].copy(order="C"))


def _refuse_swapped(demands: Points, sites: Points) -> None:
    """Bare numbers are read latitude first, but GIS tools give them longitude first."""
    if demands.roles.metric != "haversine" or sites.table.names or sites.table.place:
        return
    middle, theirs = np.median(sites.coordinates, axis=0), np.median(demands.coordinates, axis=0)
    as_given, swapped = np.abs(middle - theirs).max(), np.abs(middle[::-1] - theirs).max()
    if as_given > max(5 * swapped, 2 * np.ptp(demands.coordinates, axis=0).max()):
        raise InputError(
            f"{sites.table.label} lies far from the demands, and would lie among them with its "
            "columns swapped; give the latitude first, or name the columns lat and lon"
        )


def _require_one_system(demands: Points, sites: Table) -> None:
    """Two systems count as one if no site's coordinates differ by more than a few metres."""
    theirs, ours = _place(demands), sites.place
    if not (theirs and ours and theirs.crs and ours.crs) or theirs.crs == ours.crs:
        return
    points = Values(sites, None).matrix(list(ours.columns))
    points = points[np.isfinite(points).all(axis=1)]
    tolerance = SAME_DEGREES if ours.degrees else SAME_METRES
    if not np.allclose(convert(points, ours.crs, theirs.crs), points, rtol=0, atol=tolerance):
        raise InputError(
            f"{demands.table.label} is in the coordinate system {describe(theirs.crs)}, but "
            f"{sites.label} is in {describe(ours.crs)}; convert one to the other's"
        )


def _place(points: Points) -> Place | None:
    """The place that the format gives, if it serves as the coordinates."""
    place = points.table.place
    return place if place and set(place.columns) == set(points.roles.coordinates) else None


def _in_degrees(points: Points) -> bool | None:
    if (place := _place(points)) and place.degrees is not None:
        return place.degrees
    if max(points.coordinates.max(), -points.coordinates.min()) > 360:
        return False
    return named_pair(points.names) == "compass" or None


def _same_columns(demands: Points, table: Table, layout: DataSettings) -> list[Column] | None:
    """By name where both have names, and by position where both have none and the same width."""
    if demands.table.names and table.names:
        return [*demands.names] if all(has_column(table, n) for n in demands.names) else None
    alike = not demands.table.names and len(table.cells) == len(demands.table.cells)
    return [*demands.roles.coordinates] if alike and layout.columns else None


def _matching_order(demands: Points, sites: Points, by_name: bool) -> list[int] | None:
    """Which of the sites' coordinates is each of the demands'. None if they are not the same."""
    if len(sites.names) != len(demands.names):
        return None
    unnamed = (not p.table.given_name(p.roles.coordinates[0]) for p in (demands, sites))
    if not by_name or any(unnamed):
        return list(range(len(sites.names)))
    wanted, found = ([compass(n, True) or axis(n) or n for n in p.names] for p in (demands, sites))
    if len(set(wanted)) == len(wanted) and set(wanted) == set(found):
        return [found.index(name) for name in wanted]
    return None
