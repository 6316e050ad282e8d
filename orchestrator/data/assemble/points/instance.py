"""The instance of a table of points."""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import METRICS
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.points.sites import pick_sites
from orchestrator.data.assemble.points.warnings import doubts, refuse_other_kinds
from orchestrator.data.columns.axis_names import named_pair
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.pick_points import Points, pick_points
from orchestrator.data.columns.square_tables import refuse_square
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

COLUMNS_AT_ONCE = 8


def assemble_points(table: Table, reading: AssemblyContext) -> LoadedData:
    layout, priced = reading.layout, reading.layout.site_cost is not None
    if priced and layout.sites_are("anywhere"):
        raise InputError(f'{table.label}: site_cost needs sites; set sites to "demands" or a file')
    at_demands = layout.sites_are("demands") or (layout.sites is None and priced)
    is_unsaid = layout.kind is None and not layout.columns and not table.all_coordinates
    if is_unsaid and not named_pair(table.names or []):
        refuse_square(table, Values(table, layout.decimal), 'set kind = "points"', least_bare=4)
    points = pick_points(table, layout if at_demands else reading.changed(site_cost=None).layout)
    if is_unsaid:
        refuse_other_kinds(points)
    reading.announce(table.label, counted(len(points.rows), "point"), *points.remarks)
    reading.warn(table.label, doubts(points, layout))
    reading.note_shortfall(table.label, points.table.height)
    anywhere = not at_demands and (layout.sites is None or layout.sites_are("anywhere"))
    sites = None if anywhere else points if at_demands else pick_sites(points, reading)

    if layout.standardize:
        others = [points.predictions, sites.coordinates if sites and not at_demands else None]
        _standardize(points.coordinates, [array for array in others if array is not None], table)
    instance = Instance(
        METRICS[points.roles.metric],
        points.coordinates,
        weights=points.amounts.get("weight"),
        sites=_priced(sites) if sites else None,
        own_predictions=points.predictions,
    )
    return LoadedData(
        instance,
        points.rows,
        points.names,
        site_rows=sites.rows if sites else None,
        has_site_costs=priced,
        sorted_order=points.order.positions if points.order else None,
        times=points.order.times if points.order else None,
    )


def _priced(sites: Points) -> Sites:
    return Sites(sites.coordinates, sites.amounts.get("site_cost", np.ones(len(sites.rows))))


def _standardize(coordinates: Floats, others: list[Floats], table: Table) -> None:
    """In place, and a few columns at a time, so that a large table is never copied whole."""
    groups = np.array_split(coordinates, max(coordinates.shape[1] // COLUMNS_AT_ONCE, 1), axis=1)
    center, scale = np.hstack([_center_and_scale(group) for group in groups])
    for array in (coordinates, *others):
        with np.errstate(over="ignore"):
            array -= center
            array /= scale
    if any(np.abs(array).max() > MAX_MAGNITUDE for array in others):
        raise InputError(
            f"{table.label}: standardize takes a site or prediction beyond 1e150; correct it"
        )


def _center_and_scale(coordinates: Floats) -> tuple[Floats, Floats]:
    """A constant column becomes exactly 0, and tiny values do not underflow when squared."""
    coordinates = np.ascontiguousarray(coordinates)
    spread = np.ptp(coordinates, axis=0)
    constant = spread == 0
    center = np.where(constant, coordinates[0], coordinates.mean(axis=0))
    unit = np.where(constant, 1.0, spread)
    return center, np.where(constant, 1.0, ((coordinates - center) / unit).std(axis=0) * unit)
