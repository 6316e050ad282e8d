"""Deciding which columns are the coordinates."""

from dataclasses import dataclass

from orchestrator.data.columns.axis_names import axis
from orchestrator.data.columns.column_names import find_columns, listed
from orchestrator.data.columns.non_coordinates import reasons_to_leave_out
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


@dataclass(frozen=True)
class Roles:
    coordinates: list[int]
    predictions: list[int]
    metric: str
    summary: str
    """What was taken, and what was left out and why."""


def assign_roles(
    table: Table,
    values: Values,
    layout: DataSettings,
    amounts: dict[str, int],
    sort_columns: list[int],
) -> Roles:
    """`amounts` has the columns of `weight` and `site_cost`, where those are set."""
    coordinates = find_columns(table, layout.columns, "columns")
    predictions = find_columns(table, layout.predictions, "predictions")
    used = {*coordinates, *predictions}
    others = [column for column in range(len(table.cells)) if column not in used]
    taken = [*amounts.items(), *(("sort_by", column) for column in sort_columns)]
    reasons = {column: setting for setting, column in taken if column not in used}
    metric, doubts = _metric(table, layout, coordinates), []
    if coordinates:
        reasons = dict.fromkeys(others, "not in columns") | reasons
    else:
        free = [column for column in others if column not in reasons]
        reasons |= reasons_to_leave_out(table, values, free, metric)
        coordinates = [c for c in others if c not in reasons]
        doubts = [c for c in coordinates if values.counts(c) and not axis(table.name(c))]
    unpacked = {table.origins[c] for c in coordinates + predictions if c in table.origins}
    left_out = _left_out(
        table, {c: why for c, why in reasons.items() if why not in amounts and c not in unpacked}
    )
    if not coordinates:
        raise InputError(f"{table.label} has no coordinates: {left_out}; name some in columns")
    if predictions and len(predictions) != len(coordinates):
        raise InputError(
            f"{table.label}: predictions names {listed(table, predictions)}, but the coordinates "
            f"are {listed(table, coordinates)}; give one for each, or set columns"
        )
    if metric == "haversine":
        coordinates, predictions = _latitude_first(table, values, coordinates, predictions)

    role = "latitude and longitude" if metric == "haversine" else "coordinates"
    parts = [f"{role} {listed(table, coordinates)}"]
    if coordinates[0] in table.origins:
        parts = [f"{parts[0]} from {table.name(table.origins[coordinates[0]])}"]
    parts += [f"predictions {listed(table, predictions)}"] * bool(predictions)
    parts += [f"{setting} from {table.name(column)}" for setting, column in amounts.items()]
    parts += [left_out] * bool(left_out)
    parts += [f"{listed(table, doubts)} counts the rows: if an id, set columns"] * bool(doubts)
    return Roles(coordinates, predictions, metric, "; ".join(parts))


def _metric(table: Table, layout: DataSettings, coordinates: list[int]) -> str:
    place = table.place
    degrees = place.degrees if place and set(coordinates) in (set(), set(place.columns)) else None
    if degrees is False and layout.metric == "haversine":
        raise InputError(
            f"{table.label} has projected coordinates, and haversine needs degrees; "
            "drop metric, or export it in degrees (EPSG:4326)"
        )
    if degrees and layout.metric is None and layout.standardize:
        raise InputError(
            f"{table.label} is in degrees, which cannot go with standardize; "
            'drop that, or set metric = "euclidean"'
        )
    return layout.metric or ("haversine" if degrees else "euclidean")


def _latitude_first(
    table: Table, values: Values, coordinates: list[int], predictions: list[int]
) -> tuple[list[int], list[int]]:
    if len(coordinates) != 2:
        raise InputError(
            f"{table.label}: haversine needs exactly two columns, but the coordinates are "
            f"{listed(table, coordinates)}; set columns to the latitude and the longitude"
        )
    step = _direction(table, values, coordinates) or 1
    return coordinates[::step], predictions and predictions[
        :: _direction(table, values, predictions) or step
    ]


def _direction(table: Table, values: Values, pair: list[int]) -> int | None:
    """1 if the names put latitude first, -1 if second, None if they do not say."""
    # TSPLIB has no convention that x is the longitude.
    first, second = (values.compass(column, not table.all_coordinates) for column in pair)
    if first and first == second:
        raise InputError(
            f"{table.label}: {listed(table, pair)} are both a {first}; "
            "name a latitude and a longitude"
        )
    if first == "longitude" or second == "latitude":
        return -1
    return 1 if first or second else None


def _left_out(table: Table, reasons: dict[int, str]) -> str:
    groups: dict[str, list[int]] = {}
    for column, reason in sorted(reasons.items()):
        if reason != "empty" or table.given_name(column):
            groups.setdefault(reason, []).append(column)
    parts = [f"{listed(table, columns)} ({reason})" for reason, columns in groups.items()]
    return f"left out {', '.join(parts)}" if parts else ""
