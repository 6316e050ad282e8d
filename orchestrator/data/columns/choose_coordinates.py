"""Decide which columns are the coordinates and the predictions, and which metric applies."""

from dataclasses import dataclass

from orchestrator.data.columns.find_columns import find_columns, list_names
from orchestrator.data.columns.non_coordinates import may_be_row_id, reasons_to_leave_out
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


@dataclass(frozen=True)
class ColumnRoles:
    coordinates: list[int]
    predictions: list[int]
    metric: str

    summary: str
    """A remark that says which columns were taken, and which were left out and why."""

    is_longitude_first: bool
    """Whether the source gives the longitude first, so that `coordinates` reverses its order."""


def assign_roles(
    table: Table,
    values: ParsedColumns,
    settings: DataSettings,
    *,
    amount_columns: dict[str, int],
    sort_columns: list[int],
) -> ColumnRoles:
    """Take the coordinates that the settings name, or else every column that could be one.

    `amount_columns` has the columns of `weight` and `site_cost`, where those are set.
    """
    coordinates = find_columns(table, settings.columns, "columns")
    predictions = find_columns(table, settings.predictions, "predictions")
    metric = _choose_metric(table, settings, coordinates)

    named = {*coordinates, *predictions}
    others = [column for column in range(len(table.cells)) if column not in named]
    setting_of = {column: setting for setting, column in amount_columns.items()}
    setting_of |= dict.fromkeys(sort_columns, "sort_by")
    reasons = {column: setting_of[column] for column in others if column in setting_of}
    unused = [column for column in others if column not in setting_of]
    possible_ids = []
    if coordinates:
        reasons |= dict.fromkeys(unused, "not in columns")
    else:
        reasons |= reasons_to_leave_out(table, values, unused, metric)
        coordinates = [column for column in others if column not in reasons]
        possible_ids = [column for column in coordinates if may_be_row_id(table, values, column)]

    left_out = _describe_left_out(table, reasons, used=coordinates + predictions)
    if not coordinates:
        raise InputError(f"{table.label} has no coordinates: {left_out}; name some in columns")
    if predictions and len(predictions) != len(coordinates):
        raise InputError(
            f"{table.label}: predictions names {list_names(table, predictions)}, but the "
            f"coordinates are {list_names(table, coordinates)}; give one for each, or set columns"
        )
    first_as_given = coordinates[0]
    if metric == "haversine":
        coordinates, predictions = _put_latitude_first(table, values, coordinates, predictions)

    summary = [_describe_coordinates(table, coordinates, metric)]
    if predictions:
        summary.append(f"predictions {list_names(table, predictions)}")
    for setting, column in amount_columns.items():
        summary.append(f"{setting} from {table.name(column)}")
    if left_out:
        summary.append(left_out)
    if possible_ids:
        summary.append(f"{list_names(table, possible_ids)} counts the rows: if an id, set columns")
    return ColumnRoles(
        coordinates=coordinates,
        predictions=predictions,
        metric=metric,
        summary="; ".join(summary),
        is_longitude_first=coordinates[0] != first_as_given,
    )


def _choose_metric(table: Table, settings: DataSettings, coordinates: list[int]) -> str:
    """The metric that is set, or else haversine if the format says that it has degrees."""
    in_degrees = None  # None means that the format does not say.
    if table.place and (not coordinates or set(coordinates) == set(table.place.columns)):
        in_degrees = table.place.is_degrees
    if in_degrees is False and settings.metric == "haversine":
        raise InputError(
            f"{table.label} has projected coordinates, and haversine needs degrees; "
            "drop metric, or export it in degrees (EPSG:4326)"
        )
    if settings.metric:
        return settings.metric
    if in_degrees and settings.standardize:
        raise InputError(
            f"{table.label} is in degrees, which cannot go with standardize; "
            'drop that, or set metric = "euclidean"'
        )
    return "haversine" if in_degrees else "euclidean"


def _put_latitude_first(
    table: Table, values: ParsedColumns, coordinates: list[int], predictions: list[int]
) -> tuple[list[int], list[int]]:
    """Reorder both pairs of columns. Predictions that do not say follow the coordinates."""
    if len(coordinates) != 2:
        raise InputError(
            f"{table.label}: haversine needs exactly two columns, but the coordinates are "
            f"{list_names(table, coordinates)}; set columns to the latitude and the longitude"
        )
    first_axis = _first_axis(table, values, coordinates)
    if first_axis == "longitude":
        coordinates = coordinates[::-1]
    if predictions:
        first_predicted_axis = _first_axis(table, values, predictions) or first_axis
        if first_predicted_axis == "longitude":
            predictions = predictions[::-1]
    return coordinates, predictions


def _first_axis(table: Table, values: ParsedColumns, pair: list[int]) -> str | None:
    """Which of "latitude" and "longitude" comes first in two columns, if either column says."""
    # TSPLIB has no convention that x is the longitude.
    accept_xy = not table.is_bare_matrix
    first = values.geographic_axis(pair[0], accept_xy=accept_xy)
    second = values.geographic_axis(pair[1], accept_xy=accept_xy)
    if first and first == second:
        raise InputError(
            f"{table.label}: {list_names(table, pair)} are both a {first}; "
            "name a latitude and a longitude"
        )
    if second == "latitude":
        return "longitude"
    if second == "longitude":
        return "latitude"
    return first


def _describe_coordinates(table: Table, coordinates: list[int], metric: str) -> str:
    role = "latitude and longitude" if metric == "haversine" else "coordinates"
    description = f"{role} {list_names(table, coordinates)}"
    if coordinates[0] in table.unpacked_from:
        description += f" from {table.name(table.unpacked_from[coordinates[0]])}"
    return description


def _describe_left_out(table: Table, reasons: dict[int, str], used: list[int]) -> str:
    """A remark such as "left out id (an id), name, town (text)", or "" if there is no column."""
    unpacked_from = {
        table.unpacked_from[column] for column in used if column in table.unpacked_from
    }
    columns_by_reason: dict[str, list[int]] = {}
    for column, reason in sorted(reasons.items()):
        is_mentioned_elsewhere = reason in ("weight", "site_cost") or column in unpacked_from
        is_blank = reason == "empty" and not table.given_name(column)
        if not is_mentioned_elsewhere and not is_blank:
            columns_by_reason.setdefault(reason, []).append(column)
    groups = [
        f"{list_names(table, columns)} ({reason})" for reason, columns in columns_by_reason.items()
    ]
    return f"left out {', '.join(groups)}" if groups else ""
