"""Read checked points from a table, with their weights, costs and arrival order."""

from dataclasses import dataclass

from algorithms.arrays import Floats, Ints
from orchestrator.data.columns.choose_coordinates import ColumnRoles, assign_roles
from orchestrator.data.columns.find_columns import find_columns
from orchestrator.data.columns.listed_predictions import add_listed_predictions, prediction_columns
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.places.find_place_column import (
    unpack_declared_geometry,
    unpack_place_columns,
)
from orchestrator.data.columns.places.hemispheres import apply_hemisphere_letters
from orchestrator.data.columns.row_checks import NOT_A_NUMBER, Check, setting_check, valid_rows
from orchestrator.data.columns.times.sort_order import Order, read_order
from orchestrator.data.columns.total_row import without_totals
from orchestrator.data.columns.weights_and_costs import find_or_add_amounts
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

# Each limit is the largest absolute value, and what to say of a value beyond it.
COORDINATE_LIMIT = (MAX_MAGNITUDE, "is beyond 1e150, where distances overflow; rescale the column")
LATITUDE_LIMIT = (90.0, "is not a latitude (-90 to 90); give columns in degrees, latitude first")
LONGITUDE_LIMIT = (360.0, "is not a longitude (-360 to 360); give columns in degrees")


@dataclass(frozen=True)
class Points:
    """The demands or sites in a table. Each array has an entry for each of `rows`."""

    table: Table
    values: ParsedColumns
    roles: ColumnRoles

    rows: Ints
    """The indices of the table's valid rows."""

    coordinates: Floats
    predictions: Floats | None

    amounts: dict[str, Floats]
    """The weights or site costs, by the name of their setting."""

    order: Order | None

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return tuple(self.table.name(column) for column in self.roles.coordinates)

    @property
    def remarks(self) -> tuple[str, ...]:
        order_remarks = self.order.remarks if self.order else ()
        return self.roles.summary, *self.table.remarks, *order_remarks


def pick_points(table: Table, settings: DataSettings) -> Points:
    if not table.height or not table.cells:
        raise InputError(f"{table.label} has no data; it needs a row of coordinates for each point")
    table = unpack_declared_geometry(table, settings.columns)
    table = without_totals(table, settings.decimal)
    table = apply_hemisphere_letters(table, settings.decimal)

    named_predictions = prediction_columns(table, settings.predictions)
    listed_predictions = None if named_predictions else settings.predictions
    settings = settings.model_copy(update={"predictions": named_predictions})

    amount_columns: dict[str, int] = {}
    for setting in ("weight", "site_cost"):
        given = getattr(settings, setting)
        if given is not None:
            table, column = find_or_add_amounts(table, given, setting, max_rows=settings.rows)
            amount_columns[setting] = column
    sort_columns = find_columns(table, settings.sort_columns, "sort_by")
    used_columns = {*amount_columns.values(), *sort_columns}
    table, settings = unpack_place_columns(table, settings, used_columns)

    values = ParsedColumns(table, settings.decimal)
    roles = assign_roles(
        table, values, settings, amount_columns=amount_columns, sort_columns=sort_columns
    )
    order = read_order(table, values, sort_columns) if sort_columns else None
    coordinates = values.matrix(roles.coordinates)
    if listed_predictions is None:
        checked_table = table
        predictions = values.matrix(roles.predictions)
        predicted_columns = roles.predictions
    else:
        checked_table, predictions = add_listed_predictions(
            table, roles, coordinates, listed_predictions, max_rows=settings.rows
        )
        predicted_columns = list(range(len(table.cells), len(checked_table.cells)))

    checks = _coordinate_checks(table, roles.coordinates, coordinates, roles.metric)
    checks += _coordinate_checks(checked_table, predicted_columns, predictions, roles.metric)
    for setting, column in amount_columns.items():
        checks.append(setting_check(column, values[column], setting))
    if order:
        checks.append(order.check)
    rows = valid_rows(checked_table, checks, drop=settings.drop_invalid)
    if len(rows) < table.height:
        coordinates = coordinates[rows]
        predictions = predictions[rows]

    # Adding 0.0 turns -0.0 into 0.0.
    amounts = {setting: values[column][rows] + 0.0 for setting, column in amount_columns.items()}
    return Points(
        table=table,
        values=values,
        roles=roles,
        rows=rows,
        coordinates=coordinates,
        predictions=predictions if predicted_columns else None,
        amounts=amounts,
        order=order.take_rows(rows) if order else None,
    )


def _coordinate_checks(
    table: Table, columns: list[int], matrix: Floats, metric: str
) -> list[Check]:
    """A check for each of the columns that has a NaN or a value out of range.

    One pass over the rows finds those columns, which is far faster than a check of every column.
    """
    if metric == "haversine":
        limits = [LATITUDE_LIMIT, LONGITUDE_LIMIT]
    else:
        limits = [COORDINATE_LIMIT] * len(columns)
    lows = matrix.min(axis=0)
    highs = matrix.max(axis=0)
    checks = []
    for index, column in enumerate(columns):
        limit, out_of_range_message = limits[index]
        if -limit <= lows[index] <= highs[index] <= limit:
            continue
        # The error for an unpacked coordinate points to the cell that it came from.
        is_unpacked = column in table.unpacked_from
        checks.append(
            Check(
                column=table.unpacked_from[column] if is_unpacked else column,
                numbers=matrix[:, index],
                low=-limit,
                high=limit,
                out_of_range_message=out_of_range_message,
                unreadable_message="is not a point" if is_unpacked else NOT_A_NUMBER,
            )
        )
    return checks
