"""Warnings about points that are legal but probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from orchestrator.data.columns.axis_names import axis, named_pair
from orchestrator.data.columns.column_names import is_named, listed, named_ends
from orchestrator.data.columns.pick_points import Points
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError

SAMPLE_ROWS = 20_000
DWARFING = 30
"""So many times the next column's spread leaves that a thousandth of a squared distance."""

OPEN_SEA = 3.0
"""No land is within so many degrees of 0,0."""


def doubts(points: Points, layout: DataSettings) -> Iterator[str]:
    for doubt in (_declared_distance, lone_origin, _count_line, _edges):
        yield from doubt(points, layout)
    yield from [*_degrees(points, layout), *_dwarfing(points, layout), *_extras(points, layout)][:1]


def _declared_distance(points: Points, layout: DataSettings) -> Iterator[str]:
    declared, metric = points.table.distance or (None, points.roles.metric)
    if metric != points.roles.metric:
        remedy = f'set metric = "{metric}"' if metric else "no metric gives it, so optima differ"
        yield f"it declares the distance {declared}, but metric is {points.roles.metric}; {remedy}"


def _degrees(points: Points, layout: DataSettings) -> Iterator[str]:
    table, columns = points.table, points.roles.coordinates
    degrees = [c for c in columns if points.values.compass(c)]
    others = [c for c in columns if c not in degrees]
    if points.roles.metric == "haversine":
        said = any(points.values.compass(c, by_axis=True) for c in columns)
        if table.names and not said and not layout.columns:
            yield f"nothing says that {listed(table, columns)} are degrees; if not, set columns"
    elif len(degrees) >= 2 and others and not layout.standardize:
        yield (
            f"the degrees in {listed(table, degrees)} are mixed with {listed(table, others)} in "
            'one distance; set metric = "haversine", or columns to the coordinates, and weight '
            "to a column that counts demand"
        )
    elif layout.metric is None and not others and len(degrees) == 2 and not table.distance:
        yield f'{listed(table, degrees)} are taken as flat; for kilometres set metric = "haversine"'
    elif layout.metric is None and table.origins and _could_be_degrees(points):
        yield 'the places are taken as flat; if they are degrees, set metric = "haversine"'


def _could_be_degrees(points: Points) -> bool:
    place = points.table.place
    return bool(place and place.degrees is None and np.abs(points.coordinates).max() <= 180)


def _dwarfing(points: Points, layout: DataSettings) -> Iterator[str]:
    if layout.standardize or points.roles.metric == "haversine" or all(map(axis, points.names)):
        return
    sample = points.coordinates[:: 1 + len(points.rows) // SAMPLE_ROWS]
    spreads = (sample / max(np.abs(sample).max(), 1e-300)).std(axis=0)
    if len(spreads) > 1 and len(sample) > 2:
        second, first = np.argsort(spreads)[-2:]
        if spreads[first] > DWARFING * spreads[second] > 1e-12 * spreads[first]:
            yield (
                f"{points.names[first]} varies {spreads[first] / spreads[second]:,.0f} times as "
                "much as any other coordinate, so it alone decides the distances; set standardize, "
                "or leave it out with columns, or make it the weight"
            )


def _extras(points: Points, layout: DataSettings) -> Iterator[str]:
    others = [c for c in points.roles.coordinates if not axis(points.table.name(c))]
    if others and named_pair(points.names) and not layout.columns and not layout.standardize:
        yield (
            f"the distance takes in {listed(points.table, others)} as well as the axes; "
            "if it should not, set columns, and weight to a column that counts demand"
        )


def refuse_other_kinds(points: Points) -> None:
    """Refuse a table that no setting calls points, if it shows that it is something else."""
    table, columns = points.table, points.roles.coordinates
    if named_pair(points.names) or table.place:
        return
    index = [c for c in range(len(table.cells)) if c not in table.own_columns]
    if named_pair(map(table.name, index)):
        raise InputError(f"{table.label} has its places in its index; call reset_index() first")
    ends = named_ends(table)
    lengths = [c for c in columns if any(is_named(table.name(c), m) for m in ("length", "cost"))]
    are_intervals = [table.name(c).lower() for c in ends] == ["start", "end"] and not lengths
    if ends and not are_intervals and (len(columns) == 1 or set(columns) <= {*ends, *lengths}):
        raise InputError(
            f"{table.label} looks like a row for each pair of {listed(table, ends)}; set kind to "
            '"graph" for edges, to "costs" for the costs of sites and clients, or else to "points"'
        )


def _edges(points: Points, layout: DataSettings) -> Iterator[str]:
    is_unsaid = layout.kind is None and not layout.columns and not named_pair(points.names)
    if is_unsaid and named_ends(points.table):
        yield 'its columns are named like edges; if it is a graph, set kind = "graph"'


def lone_origin(points: Points, layout: DataSettings) -> Iterator[str]:
    axes = [at for at, name in enumerate(points.names) if axis(name)]
    if len(points.names) != 2 and len(axes) != 2:
        return
    plane = points.coordinates if len(points.names) == 2 else points.coordinates[:, axes]
    sizes = np.abs(plane).max(axis=1)
    count = int((sizes == 0).sum())
    if not count or len(sizes) < max(3 * count, 4):
        return
    on_globe = points.roles.metric == "haversine" or named_pair(points.names) == "compass"
    if sizes[sizes > 0].min() > (OPEN_SEA if on_globe else np.ptp(plane[sizes > 0], axis=0).max()):
        line = points.table.line_format.format(points.table.lines[points.rows[sizes.argmin()]])
        yield (
            f"{line}{f' (and {count - 1:,} more)' * (count > 1)} lies at 0,0, far from all other "
            "points, as a failed geocode does; if so, remove it, or empty its cells and set "
            "drop_invalid"
        )


def _count_line(points: Points, layout: DataSettings) -> Iterator[str]:
    table = points.table
    if table.names or table.all_coordinates or layout.header is not None or table.height < 5:
        return
    first = points.coordinates[0].tolist()
    if first in ([table.height - 1, len(first)], [len(first), table.height - 1]):
        yield "its first row may count the rows and columns; if so, set header to true"
