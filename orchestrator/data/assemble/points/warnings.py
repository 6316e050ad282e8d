"""Warn of points that are legal but probably not what was meant, and refuse other kinds of data."""

import numpy as np

from orchestrator.data.columns.axis_names import LATITUDE_LONGITUDE, axis, named_axis_pair
from orchestrator.data.columns.column_names import is_named_length_or_cost, named_ends
from orchestrator.data.columns.find_columns import list_names
from orchestrator.data.columns.pick_points import Points
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError

SAMPLE_ROWS = 20_000

DOMINANT_SPREAD_RATIO = 30
"""A column with so many times the spread of another leaves it 0.1% of a squared distance."""

OPEN_SEA_DEGREES = 3.0
"""No land is within so many degrees of 0,0."""


def refuse_other_kinds(points: Points) -> None:
    """Refuse a table that no setting calls points, if it shows that it is something else."""
    table = points.table
    if named_axis_pair(points.coordinate_names) or table.place:
        return
    index_columns = set(range(len(table.cells))) - set(table.non_index_columns)
    if named_axis_pair(table.name(column) for column in index_columns):
        raise InputError(f"{table.label} has its places in its index; call reset_index() first")

    ends = named_ends(table)
    if not ends:
        return
    coordinates = points.roles.coordinates
    lengths = [column for column in coordinates if is_named_length_or_cost(table.name(column))]
    end_names = [table.name(column).lower() for column in ends]
    are_intervals = end_names == ["start", "end"] and not lengths
    has_only_edge_columns = len(coordinates) == 1 or set(coordinates) <= {*ends, *lengths}
    if has_only_edge_columns and not are_intervals:
        raise InputError(
            f"{table.label} looks like a row for each pair of {list_names(table, ends)}; "
            'set kind to "graph" for edges, to "costs" for the costs of sites and clients, '
            'or else to "points"'
        )


def point_warnings(points: Points, settings: DataSettings) -> list[str]:
    """All the warnings about the demands. At most one is about the choice of coordinates."""
    coordinates_warning = (
        _degrees_warning(points, settings)
        or _dominant_column_warning(points, settings)
        or _extra_columns_warning(points, settings)
    )
    warnings = [
        _declared_distance_warning(points),
        failed_geocode_warning(points),
        _size_line_warning(points, settings),
        _edge_names_warning(points, settings),
        coordinates_warning,
    ]
    return [warning for warning in warnings if warning]


def failed_geocode_warning(points: Points) -> str | None:
    """Warn if a few points lie at 0,0 and all the others lie far from it."""
    names = points.coordinate_names
    axis_indices = [index for index, name in enumerate(names) if axis(name)]
    if len(names) == 2:
        plane = points.coordinates
    elif len(axis_indices) == 2:
        plane = points.coordinates[:, axis_indices]
    else:
        return None

    distances = np.abs(plane).max(axis=1)  # From 0,0, in the maximum norm.
    count_at_origin = int((distances == 0).sum())
    if count_at_origin == 0 or len(distances) < max(3 * count_at_origin, 4):
        return None
    is_elsewhere = distances > 0
    on_globe = points.roles.metric == "haversine" or named_axis_pair(names) == LATITUDE_LONGITUDE
    far_distance = OPEN_SEA_DEGREES if on_globe else np.ptp(plane[is_elsewhere], axis=0).max()
    if distances[is_elsewhere].min() <= far_distance:
        return None

    first_row = points.rows[distances.argmin()]
    lines = points.table.line_format.format(points.table.line_numbers[first_row])
    if count_at_origin > 1:
        lines += f" (and {count_at_origin - 1:,} more)"
    return (
        f"{lines} lies at 0,0, far from all other points, as a failed geocode does; "
        "if so, remove it, or empty its cells and set drop_invalid"
    )


def _declared_distance_warning(points: Points) -> str | None:
    if not points.table.declared_distance:
        return None
    declared, matching_metric = points.table.declared_distance
    if matching_metric == points.roles.metric:
        return None
    if matching_metric:
        remedy = f'set metric = "{matching_metric}"'
    else:
        remedy = "no metric gives it, so optima differ"
    return f"it declares the distance {declared}, but metric is {points.roles.metric}; {remedy}"


def _size_line_warning(points: Points, settings: DataSettings) -> str | None:
    """Warn if the first point is the number of the other points and of their coordinates."""
    table = points.table
    if table.names or table.is_bare_matrix or settings.header is not None or table.height < 5:
        return None
    first_point = points.coordinates[0].tolist()
    size = [table.height - 1, len(first_point)]
    if first_point in (size, size[::-1]):
        return "its first row may count the rows and columns; if so, set header to true"
    return None


def _edge_names_warning(points: Points, settings: DataSettings) -> str | None:
    are_surely_points = (
        settings.kind or settings.columns or named_axis_pair(points.coordinate_names)
    )
    if not are_surely_points and named_ends(points.table):
        return 'its columns are named like edges; if it is a graph, set kind = "graph"'
    return None


def _degrees_warning(points: Points, settings: DataSettings) -> str | None:
    """Warn if degrees are measured as a plane, or if other numbers are measured as degrees."""
    table = points.table
    columns = points.roles.coordinates
    if points.roles.metric == "haversine":
        shows_degrees = any(
            points.values.geographic_axis(column, accept_xy=True) for column in columns
        )
        if table.names and not shows_degrees and not settings.columns:
            names = list_names(table, columns)
            return f"nothing says that {names} are degrees; if not, set columns"
        return None

    degrees = [column for column in columns if points.values.geographic_axis(column)]
    others = [column for column in columns if column not in degrees]
    if len(degrees) >= 2 and others and not settings.standardize:
        return (
            f"the degrees in {list_names(table, degrees)} are mixed with "
            f'{list_names(table, others)} in one distance; set metric = "haversine", '
            "or columns to the coordinates, and weight to a column that counts demand"
        )
    if settings.metric is not None:
        return None
    if len(degrees) == 2 and not others and not table.declared_distance:
        names = list_names(table, degrees)
        return f'{names} are taken as flat; for kilometres set metric = "haversine"'
    has_place_of_unknown_unit = (
        table.unpacked_from and table.place and table.place.is_degrees is None
    )
    if has_place_of_unknown_unit and np.abs(points.coordinates).max() <= 180:
        return 'the places are taken as flat; if they are degrees, set metric = "haversine"'
    return None


def _dominant_column_warning(points: Points, settings: DataSettings) -> str | None:
    """Warn if one coordinate varies so much more than the rest that it decides the distances."""
    names = points.coordinate_names
    are_all_axes = all(axis(name) for name in names)
    if settings.standardize or points.roles.metric == "haversine" or are_all_axes:
        return None
    sample = points.coordinates[:: 1 + len(points.rows) // SAMPLE_ROWS]
    if len(names) < 2 or len(sample) < 3:
        return None
    # The values are scaled to at most 1, so that their squares neither overflow nor underflow.
    spreads = (sample / max(np.abs(sample).max(), 1e-300)).std(axis=0)
    second, widest = np.argsort(spreads)[-2:]
    threshold = DOMINANT_SPREAD_RATIO * spreads[second]
    are_others_constant = threshold <= 1e-12 * spreads[widest]
    if spreads[widest] <= threshold or are_others_constant:
        return None
    return (
        f"{names[widest]} varies {spreads[widest] / spreads[second]:,.0f} times as "
        "much as any other coordinate, so it alone decides the distances; set standardize, "
        "or leave it out with columns, or make it the weight"
    )


def _extra_columns_warning(points: Points, settings: DataSettings) -> str | None:
    """Warn if other columns were taken as coordinates beside a named pair of axes."""
    if settings.columns or settings.standardize or not named_axis_pair(points.coordinate_names):
        return None
    extras = [column for column in points.roles.coordinates if not axis(points.table.name(column))]
    if not extras:
        return None
    return (
        f"the distance takes in {list_names(points.table, extras)} as well as the axes; "
        "if it should not, set columns, and weight to a column that counts demand"
    )
