"""A graph's demands or sites: every node, a list of ids, or a table with a column of them."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.graph.node_ids import find_nodes, node_check
from orchestrator.data.columns.column_names import find_column, has_column, listed
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import amount, valid_rows
from orchestrator.data.columns.times.sort_order import Order, read_order
from orchestrator.data.columns.weights_and_costs import is_column, with_amounts
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table, counted
from orchestrator.data.python_objects.arrays import series
from orchestrator.errors import InputError, suggest


@dataclass(frozen=True)
class Nodes:
    positions: Ints
    rows: Ints
    amounts: dict[str, Floats]
    """The weights or site costs, by the name of their setting."""

    predictions: Ints | None
    order: Order | None


def pick_nodes(network: Network, reading: AssemblyContext, role: str, settings: list[str]) -> Nodes:
    """`settings` are those that may name a column of the table, or else a node attribute."""
    layout = reading.layout
    wanted = {s: given for s in settings if (given := getattr(layout, s)) is not None}
    wanted.pop("sort_by", None)
    if len(wanted.get("predictions", [0])) != 1:
        raise InputError(f"{network.label}: on a graph, predictions names one column of node ids")
    wanted |= {"predictions": wanted["predictions"][0]} if "predictions" in wanted else {}
    most = layout.rows if role == "demands" else None
    every_node = getattr(layout, role) is None or (role == "sites" and layout.sites_are("anywhere"))
    if every_node:
        ids = network.ids[:most]
        table = Table(network.label, [ids], ["node"], ids.to_numpy(), "node {}")
    else:
        given = getattr(layout, role)
        if (
            isinstance(given, list)
            and given
            and isinstance(given[0], tuple)
            and str(given[0]) in network.ids.cast(pl.String)
        ):
            reading = reading.changed(**{role: list(map(str, given))})  # NetworkX's grids.
        table = reading.side_table(role, "graph", most)
    sort_by = layout.sort_columns if "sort_by" in settings else []
    named = [given for given in (*wanted.values(), *sort_by) if is_column(given)]
    own = {given: find_column(table, given, role) for given in named if has_column(table, given)}
    table, nodes, where = find_nodes(network, table, list(own.values()), role, layout.decimal)
    node_ids = network.ids[np.nan_to_num(nodes.numbers).astype(np.int64)]

    def column_of(given: object, setting: str) -> int:
        """The table's own column, or one that is added for a node attribute or a list."""
        nonlocal table
        if not is_column(given):
            table, _ = with_amounts(table, given, setting, most, node_ids)
        elif given not in own and (every_node or has_attribute(network, given)):
            table = table.adding(str(given), _attribute(network, given, setting, nodes.numbers))
        else:
            return find_column(table, given, setting)
        return len(table.cells) - 1

    columns = {setting: column_of(given, setting) for setting, given in wanted.items()}
    sort_columns = [column_of(given, "sort_by") for given in sort_by]
    values = Values(table, layout.decimal)
    order = read_order(table, values, sort_columns) if sort_columns else None
    checks = {"node": nodes}
    for setting, column in columns.items():
        if setting == "predictions":
            checks[setting] = node_check(network, table, column)
        else:
            checks[setting] = amount(column, values[column], setting.replace("_", " "))
    if order:
        checks["sort_by"] = order.check
    rows = valid_rows(table, list(checks.values()), layout.drop_invalid)

    remarks = [*table.remarks, *(order.remarks if order else ())]
    side_reading = replace(reading, quiet=False)
    if isinstance(getattr(layout, role), str) and not every_node:
        used = [f"{setting} from {table.name(column)}" for setting, column in columns.items()]
        if sort_columns:
            used.append(f"sort_by from {listed(table, sort_columns)}")
        busy = {*where, *columns.values(), *sort_columns}
        if idle := [column for column in table.own_columns if column not in busy]:
            used.append(f"left out {listed(table, idle)}")
        size = f"{counted(len(rows), role[:-1])}, at the nodes from {listed(table, where)}"
        side_reading.announce(table.label, size, *used, *remarks)
    elif remarks:
        side_reading.announce(table.label, counted(len(rows), role[:-1]), *remarks)
    if role == "demands":
        reading.note_shortfall(table.label, table.height)
    taken = {setting: check.numbers[rows] for setting, check in checks.items()}
    return Nodes(
        taken["node"].astype(np.int64),
        rows,
        {setting: taken[setting] for setting in ("weight", "site_cost") if setting in taken},
        taken["predictions"].astype(np.int64) if "predictions" in taken else None,
        order and order.taking(rows),
    )


def has_attribute(network: Network, name: object) -> bool:
    return str(name).lower() in map(str.lower, network.attributes)


def _attribute(network: Network, name: object, setting: str, positions: Floats) -> pl.Series:
    if not has_attribute(network, name):
        hint = f"give {'sites' if setting == 'site_cost' else 'demands'} a table with that column"
        raise InputError(
            f"{network.label} has no node attribute {name}, which {setting} names; "
            f"{suggest(str(name), network.attributes) if network.attributes else hint}"
        )
    by_lower_case = {key.lower(): cells for key, cells in network.attributes.items()}
    cells = network.attributes.get(str(name)) or by_lower_case[str(name).lower()]
    return series(np.fromiter(cells, object))[np.nan_to_num(positions).astype(np.int64)]
