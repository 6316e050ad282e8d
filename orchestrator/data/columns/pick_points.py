"""From a table to checked points, with their weights, costs and order."""

from dataclasses import dataclass

from algorithms.arrays import Floats, Ints
from orchestrator.data.columns.choose_coordinates import Roles, assign_roles
from orchestrator.data.columns.column_names import find_columns
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.places.find_place_column import with_geometry, with_places
from orchestrator.data.columns.places.hemispheres import with_hemispheres
from orchestrator.data.columns.row_checks import Check, amount, valid_rows
from orchestrator.data.columns.times.sort_order import Order, read_order
from orchestrator.data.columns.total_row import without_totals
from orchestrator.data.columns.weights_and_costs import with_amounts
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

ANY_COORDINATE = [(MAX_MAGNITUDE, "is beyond 1e150, where distances overflow; rescale the column")]
DEGREES = [
    (90, "is not a latitude (-90 to 90); give columns in degrees, latitude first"),
    (360, "is not a longitude (-360 to 360); give columns in degrees"),
]


@dataclass(frozen=True)
class Points:
    table: Table
    values: Values
    roles: Roles
    rows: Ints
    coordinates: Floats
    predictions: Floats | None
    amounts: dict[str, Floats]
    """The weights or site costs, by the name of their setting."""

    order: Order | None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.table.name(column) for column in self.roles.coordinates)

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.roles.summary, *self.table.remarks, *(self.order.remarks if self.order else ())


def pick_points(table: Table, layout: DataSettings) -> Points:
    if not table.height or not table.cells:
        raise InputError(f"{table.label} has no data; it needs a row of coordinates for each point")
    table = with_geometry(table, layout.columns)
    table = with_hemispheres(without_totals(table, layout.decimal), layout.decimal)
    amounts: dict[str, int] = {}
    for setting in ("weight", "site_cost"):
        table, column = with_amounts(table, getattr(layout, setting), setting, layout.rows)
        amounts |= {} if column is None else {setting: column}
    sort_columns = find_columns(table, layout.sort_columns, "sort_by")
    table, layout = with_places(table, layout, {*amounts.values(), *sort_columns})
    values = Values(table, layout.decimal)
    roles = assign_roles(table, values, layout, amounts, sort_columns)
    order = read_order(table, values, sort_columns) if sort_columns else None

    coordinates, predictions = values.matrix(roles.coordinates), values.matrix(roles.predictions)
    checks = _checks(table, roles.coordinates, coordinates, roles.metric)
    checks += _checks(table, roles.predictions, predictions, roles.metric)
    checks += [amount(c, values[c], setting.replace("_", " ")) for setting, c in amounts.items()]
    rows = valid_rows(table, checks + ([order.check] if order else []), layout.drop_invalid)
    if len(rows) < table.height:
        coordinates, predictions = coordinates[rows], predictions[rows]
    return Points(
        table,
        values,
        roles,
        rows,
        coordinates,
        predictions if roles.predictions else None,
        {setting: values[column][rows] + 0.0 for setting, column in amounts.items()},
        order and order.taking(rows),
    )


def _checks(table: Table, columns: list[int], matrix: Floats, metric: str) -> list[Check]:
    """Of the columns that have a flaw. One pass by rows is far faster than one for each column."""
    bounds = DEGREES if metric == "haversine" else ANY_COORDINATE * len(columns)
    lows, highs = matrix.min(axis=0), matrix.max(axis=0)
    return [
        Check(
            table.origins.get(column, column),
            matrix[:, at],
            -bound,
            bound,
            problem,
            "is not a point" if column in table.origins else "is not a number",
        )
        for at, (column, (bound, problem)) in enumerate(zip(columns, bounds, strict=False))
        if not -bound <= lows[at] <= highs[at] <= bound
    ]
