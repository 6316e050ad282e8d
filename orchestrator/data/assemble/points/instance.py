"""Assemble the instance of a table of points."""

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import METRICS
from orchestrator.data.assemble.context import AssemblyContext, print_warning
from orchestrator.data.assemble.existing import distinct_locations
from orchestrator.data.assemble.points.sites import pick_sites
from orchestrator.data.assemble.points.warnings import point_warnings, refuse_other_kinds
from orchestrator.data.columns.axis_names import named_axis_pair
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.pick_points import Points, pick_points
from orchestrator.data.columns.square_tables import refuse_square_table
from orchestrator.data.loaded_data import LoadedData, Standardization
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

COLUMNS_PER_BLOCK = 8


def assemble_points(table: Table, context: AssemblyContext) -> LoadedData:
    settings = context.settings
    has_site_costs = settings.site_cost is not None
    if has_site_costs and settings.sites_are("anywhere"):
        raise InputError(f'{table.label}: site_cost needs sites; set sites to "demands" or a file')
    demands_are_sites = settings.sites_are("demands") or (settings.sites is None and has_site_costs)

    demands = _pick_demands(table, settings, are_sites=demands_are_sites)
    context.announce(table.label, [counted(len(demands.rows), "point"), *demands.remarks])
    if not context.quiet:
        for warning in point_warnings(demands, settings):
            print_warning(table.label, warning)
    context.note_too_few_rows(table.label, demands.table.height)

    if demands_are_sites:
        sites = demands
    elif settings.sites is None or settings.sites_are("anywhere"):
        sites = None
    else:
        sites = pick_sites(demands, context, "sites")
    existing = None if settings.existing is None else pick_sites(demands, context, "existing")
    standardization = _standardize(demands, sites, existing) if settings.standardize else None

    instance = Instance(
        METRICS[demands.roles.metric],
        demands.coordinates,
        weights=demands.amounts.get("weight"),
        sites=_sites_with_costs(sites) if sites else None,
        own_predictions=demands.predictions,
        existing=distinct_locations(existing.coordinates) if existing else None,
    )
    return LoadedData(
        instance=instance,
        rows=demands.rows,
        columns=demands.coordinate_names,
        site_rows=sites.rows if sites else None,
        has_site_costs=has_site_costs,
        sorted_order=demands.order.positions if demands.order else None,
        times=demands.order.times if demands.order else None,
        standardization=standardization,
    )


def _pick_demands(table: Table, settings: DataSettings, *, are_sites: bool) -> Points:
    """Read the points. If nothing says that the table holds points, it must look as if it does."""
    is_kind_assumed = settings.kind is None and not settings.columns and not table.is_bare_matrix
    if is_kind_assumed and not named_axis_pair(table.names or []):
        values = ParsedColumns(table, settings.decimal)
        refuse_square_table(table, values, min_unlabelled_size=4, remedy='set kind = "points"')
    if not are_sites:  # Then site_cost belongs to the table of sites.
        settings = settings.model_copy(update={"site_cost": None})
    demands = pick_points(table, settings)
    if is_kind_assumed:
        refuse_other_kinds(demands)
    return demands


def _sites_with_costs(sites: Points) -> Sites:
    return Sites(sites.coordinates, sites.amounts.get("site_cost", np.ones(len(sites.rows))))


def _standardize(demands: Points, sites: Points | None, existing: Points | None) -> Standardization:
    """Give each coordinate of the demands mean 0 and standard deviation 1.

    The predictions, sites and existing facilities move with them. The work is done in place, and
    the statistics are taken a few columns at a time, so that a large table is never copied whole.
    """
    other_arrays = []
    if demands.predictions is not None:
        other_arrays.append(demands.predictions)
    if sites is not None and sites is not demands:
        other_arrays.append(sites.coordinates)
    if existing is not None:
        other_arrays.append(existing.coordinates)

    block_count = max(demands.coordinates.shape[1] // COLUMNS_PER_BLOCK, 1)
    blocks = np.array_split(demands.coordinates, block_count, axis=1)
    means, deviations = np.hstack([_means_and_deviations(block) for block in blocks])
    for array in (demands.coordinates, *other_arrays):
        with np.errstate(over="ignore"):
            array -= means
            array /= deviations
    if any(np.abs(array).max() > MAX_MAGNITUDE for array in other_arrays):
        raise InputError(
            f"{demands.table.label}: standardize takes a site, facility or prediction beyond "
            "1e150; correct it"
        )
    return Standardization(means=means, scales=deviations)


def _means_and_deviations(coordinates: Floats) -> tuple[Floats, Floats]:
    """Each column's mean and standard deviation.

    A constant column gets its own value and 1, so that it becomes exactly 0. Other columns are
    divided by their range first, so that tiny values do not underflow when they are squared.
    """
    coordinates = np.ascontiguousarray(coordinates)
    ranges = np.ptp(coordinates, axis=0)
    is_constant = ranges == 0
    means = np.where(is_constant, coordinates[0], coordinates.mean(axis=0))
    units = np.where(is_constant, 1.0, ranges)
    deviations = ((coordinates - means) / units).std(axis=0) * units
    return means, np.where(is_constant, 1.0, deviations)
