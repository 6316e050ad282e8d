"""Read a graph's demands, sites or existing facilities: every node, a list of ids, or a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.context import AssemblyContext, Role, counted_in_role, print_remarks
from orchestrator.data.assemble.existing import amount_columns, with_checked_header
from orchestrator.data.assemble.graph.node_ids import (
    RowNodes,
    find_nodes,
    ids_and_names,
    node_check,
)
from orchestrator.data.columns.find_columns import find_column, has_column, list_names
from orchestrator.data.columns.listed_predictions import as_columns
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import setting_check, valid_rows
from orchestrator.data.columns.times.sort_order import Order, read_order
from orchestrator.data.columns.weights_and_costs import find_or_add_amounts, is_column
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import series
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError, suggest


@dataclass(frozen=True)
class Nodes:
    """The nodes that a table gives. Each array has an entry for each of `rows`."""

    rows: Ints
    """The indices of the valid rows of their table."""

    node_indices: Ints

    amounts: dict[str, Floats]
    """The weights or site costs, by the name of their setting."""

    predictions: Ints | None
    """The index of each predicted node."""

    order: Order | None


@dataclass(frozen=True)
class _NodeTable:
    """A table of demands or sites, in which every setting that applies has a column."""

    table: Table
    row_nodes: RowNodes

    setting_columns: dict[str, int]
    """The columns of `weight`, `predictions` and `site_cost`, where those are set."""

    sort_columns: list[int]


def pick_nodes(
    network: Network, context: AssemblyContext, role: Role, setting_names: list[str]
) -> Nodes:
    """Read the nodes that `role` gives, with the values of the settings in `setting_names`."""
    settings = context.settings
    node_table = _build_node_table(network, context, role, setting_names)
    table = node_table.table
    values = ParsedColumns(table, settings.decimal)
    order = read_order(table, values, node_table.sort_columns) if node_table.sort_columns else None

    checks = {"node": node_table.row_nodes.check}
    for setting, column in node_table.setting_columns.items():
        if setting == "predictions":
            checks[setting] = node_check(network, table, column)
        else:
            checks[setting] = setting_check(column, values[column], setting)
    if order:
        checks["sort_by"] = order.check
    rows = valid_rows(table, list(checks.values()), drop=settings.drop_invalid)

    size = counted_in_role(len(rows), role)
    remarks = [*table.remarks, *(order.remarks if order else ())]
    is_file = isinstance(getattr(settings, role), str) and not _is_every_node(settings, role)
    if is_file:
        print_remarks(table.label, [*_describe_columns(node_table, size), *remarks])
    elif remarks:
        print_remarks(table.label, [size, *remarks])
    if role == "demands":
        context.note_too_few_rows(table.label, table.height)

    numbers = {name: check.numbers[rows] for name, check in checks.items()}
    return Nodes(
        rows=rows,
        node_indices=numbers["node"].astype(np.int64),
        amounts={name: numbers[name] for name in ("weight", "site_cost") if name in numbers},
        predictions=numbers["predictions"].astype(np.int64) if "predictions" in numbers else None,
        order=order.take_rows(rows) if order else None,
    )


def has_attribute(network: Network, name: object) -> bool:
    """Whether the nodes have an attribute of this name, in upper or lower case."""
    return any(str(name).lower() == attribute.lower() for attribute in network.attributes)


def _is_every_node(settings: DataSettings, role: Role) -> bool:
    return getattr(settings, role) is None or (role == "sites" and settings.sites_are("anywhere"))


def _build_node_table(
    network: Network, context: AssemblyContext, role: Role, setting_names: list[str]
) -> _NodeTable:
    """Read the table, find its nodes, and find or add a column for each setting.

    A setting may name a column of the table, name an attribute of the nodes, or list its values.
    """
    settings = context.settings
    sort_by = settings.sort_columns if "sort_by" in setting_names else []
    max_rows = settings.rows if role == "demands" else None
    table = _read_table(network, context, role, max_rows)
    given_by_setting = _given_values(network, table, settings, setting_names)

    columns_in_table = {
        given: find_column(table, given, role)
        for given in (*given_by_setting.values(), *sort_by)
        if is_column(given) and has_column(table, given)
    }
    used_columns = list(columns_in_table.values())
    if role == "existing":
        used_columns += amount_columns(table, settings)
    row_nodes = find_nodes(
        network, table, used_columns=used_columns, role=role, decimal=settings.decimal
    )
    table = row_nodes.table
    # A row without a node borrows node 0 here. Its check refuses or drops it later.
    node_indices = np.nan_to_num(row_nodes.check.numbers).astype(np.int64)

    def find_or_add_column(table: Table, given: Any, setting: str) -> tuple[Table, int]:
        if not is_column(given):
            ids = network.ids[node_indices]
            return find_or_add_amounts(table, given, setting, max_rows=max_rows, ids=ids)
        may_be_attribute = _is_every_node(settings, role) or has_attribute(network, given)
        if given not in columns_in_table and may_be_attribute:
            cells = _attribute_values(network, given, setting)[node_indices]
            return table.with_column(str(given), cells), len(table.cells)
        return table, find_column(table, given, setting)

    setting_columns = {}
    for setting, given in given_by_setting.items():
        table, column = find_or_add_column(table, given, setting)
        setting_columns[setting] = column
    sort_columns = []
    for given in sort_by:
        table, column = find_or_add_column(table, given, "sort_by")
        sort_columns.append(column)
    return _NodeTable(table, row_nodes, setting_columns, sort_columns)


def _given_values(
    network: Network, table: Table, settings: DataSettings, setting_names: list[str]
) -> dict[str, Any]:
    """The value of each of those settings that is set and takes one column, so not of `sort_by`."""
    given_by_setting = {}
    for setting in setting_names:
        given = getattr(settings, setting)
        if given is None or setting == "sort_by":
            continue
        if setting == "predictions":
            given = _column_or_predicted_nodes(network, table, given)
        given_by_setting[setting] = given
    return given_by_setting


def _column_or_predicted_nodes(network: Network, table: Table, given: Any) -> Any:
    """The one column or node attribute that `predictions` names, or else the ids that it lists."""
    if columns := as_columns(given, max_count=1):
        is_one_demand_alone = table.height == 1 and len(table.cells) == 1
        if not is_one_demand_alone or has_attribute(network, columns[0]):
            return columns[0]
    columns = as_columns(given, max_count=len(table.cells))
    if columns and set(columns) <= set(table.names or []):
        raise InputError(f"{network.label}: on a graph, predictions names one column of node ids")
    return _with_tuples_as_ids(network, given)


def _read_table(
    network: Network, context: AssemblyContext, role: Role, max_rows: int | None
) -> Table:
    """The table that the setting `role` gives, or else one with a row for each node."""
    if _is_every_node(context.settings, role):
        ids = network.ids[:max_rows]
        return Table(
            label=network.label,
            cells=[ids],
            names=["node"],
            line_numbers=ids.to_numpy(),
            line_format="node {}",
        )
    given = getattr(context.settings, role)
    context = context.with_settings(**{role: _with_tuples_as_ids(network, given)})
    table = context.read_table(role, "graph", max_rows)
    if role == "existing" and isinstance(given, str):
        return with_checked_header(table, ids_and_names(network))
    return table


def _with_tuples_as_ids(network: Network, given: Any) -> Any:
    """Spell out a list of ids such as the (0, 1) of NetworkX's grids, which are no rows."""
    starts_with_tuple = isinstance(given, list) and given and isinstance(given[0], tuple)
    if starts_with_tuple and str(given[0]) in network.ids.cast(pl.String):
        return [str(node) for node in given]
    return given


def _attribute_values(network: Network, name: object, setting: str) -> pl.Series:
    """The value at each node of the attribute that `setting` names."""
    if not has_attribute(network, name):
        if network.attributes:
            advice = suggest(str(name), network.attributes)
        else:
            role = "sites" if setting == "site_cost" else "demands"
            advice = f"give {role} a table with that column"
        raise InputError(
            f"{network.label} has no node attribute {name}, which {setting} names; {advice}"
        )
    by_lower_case = {attribute.lower(): cells for attribute, cells in network.attributes.items()}
    cells = network.attributes.get(str(name)) or by_lower_case[str(name).lower()]
    return series(np.fromiter(cells, object))


def _describe_columns(node_table: _NodeTable, size: str) -> list[str]:
    """Remarks that say what each column of a file was used for. `size` is such as "3 sites"."""
    table = node_table.table
    node_columns = node_table.row_nodes.columns
    remarks = [f"{size}, at the nodes from {list_names(table, node_columns)}"]
    for setting, column in node_table.setting_columns.items():
        remarks.append(f"{setting} from {table.name(column)}")
    if node_table.sort_columns:
        remarks.append(f"sort_by from {list_names(table, node_table.sort_columns)}")
    used = {*node_columns, *node_table.setting_columns.values(), *node_table.sort_columns}
    if left_out := [column for column in table.non_index_columns if column not in used]:
        remarks.append(f"left out {list_names(table, left_out)}")
    return remarks
