"""Which columns are no coordinates, where the settings do not say."""

from orchestrator.data.columns.axis_names import axis, is_only_axis, named_pair
from orchestrator.data.columns.column_names import purpose
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.parsed.table import Table


def reasons_to_leave_out(
    table: Table, values: Values, columns: list[int], metric: str
) -> dict[int, str]:
    if table.place:
        return {c: "not the place" for c in columns if c not in table.place.columns}
    reasons = {c: table.set_aside[c] for c in columns if c in table.set_aside}
    kinds = {c: "numbers" if table.typed else values.kind(c) for c in columns if c not in reasons}
    obvious = _obvious(table, values, kinds)
    for column, kind in kinds.items():
        if kind != "numbers" and column not in obvious:
            reasons[column] = kind
        elif table.names and column == 0 and not table.names[0]:
            reasons[column] = "an index"
        elif what := purpose(table.name(column)):
            reasons[column] = what
    kept = [column for column in columns if column not in reasons]

    if metric == "haversine":
        for by_axis in (False, True):
            if len(named := [c for c in kept if values.compass(c, by_axis)]) >= 2:
                return reasons | {c: "not on the map" for c in kept if c not in named}
    if not table.all_coordinates and len(kept) > 2:
        for column in kept if table.names else kept[:1]:
            if values.counts(column) and not axis(table.name(column)):
                return reasons | {column: "counts the rows"}
    return reasons


def _obvious(table: Table, values: Values, kinds: dict[int, str]) -> set[int]:
    """Coordinates by name or form. If they cannot be parsed, that is an error and no reason."""
    axes = {column: table.name(column) for column in kinds if axis(table.name(column))}
    obvious = {c for c, name in axes.items() if is_only_axis(name) or kinds[c] == "angles"}
    if named_pair(name for c, name in axes.items() if kinds[c] == "numbers" or c in obvious):
        return obvious
    if pair := named_pair(axes.values()):
        wanted = ("x", "y") if pair == "plane" else ("latitude", "longitude")
        return obvious | {column for column, name in axes.items() if axis(name) in wanted}
    angles = [column for column, kind in kinds.items() if kind == "angles"]
    lettered = [column for column in angles if values.compass(column)]
    if {values.compass(column) for column in lettered} == {"latitude", "longitude"}:
        return obvious | set(lettered)
    return obvious | set(angles if len(angles) == 2 and not lettered else ())
