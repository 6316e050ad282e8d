"""Which node each row of a table of demands or sites stands for: by id, by name or by place."""

from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.assemble.graph.snapping import find_places, node_places, snap
from orchestrator.data.columns.column_names import is_named, listed
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.row_checks import Check
from orchestrator.data.parsed.network import Network, spelled
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import series
from orchestrator.errors import InputError

NAMING_ATTRIBUTES = "label", "name"


def find_nodes(
    network: Network, table: Table, taken: list[int], role: str, decimal: str | None
) -> tuple[Table, Check, list[int]]:
    """The table with its remarks, each row's position among the nodes, and the columns used."""
    values = Values(table, None)
    free = [c for c in range(len(table.cells)) if c not in taken and values.kind(c) != "empty"]
    if table.height == 1 and table.names is None and not taken and len(free) > 1:
        ids = pl.concat([spelled(values.ids(column)) for column in free])
        table = replace(table, cells=[ids], lines=table.lines.repeat(len(ids)), labels=None)
        return _by_id(network, table, 0)
    named = {
        meaning: found[0]
        for meaning in ("own node", "node", "place", "own id")
        if len(found := [c for c in free if is_named(table.name(c), meaning)]) == 1
    }
    if (column := named.get("own node", named.get("node"))) is not None:
        return _by_id(network, table, column)
    column = next(iter(named.values()), None)
    if places := find_places(table, decimal):
        column = None if column in places.columns else column
        if nodes := node_places(network):
            positions, remark = snap(places, nodes, table, network)
            if column is None or not _are_nodes(network, table.cells[column], positions):
                check = Check(places.columns[0], positions, unreadable="is no place on the map")
                return table.remarking(remark), check, places.columns
        elif column is None and len(free) > 1:
            raise InputError(
                f"{table.label} has places, but the nodes of {network.label} have no coordinates "
                "to snap them to; give the nodes x and y, or give this table a column called node"
            )
        elif column is not None:
            table = table.remarking(
                f"warning: {table.name(column)} is taken for nodes, and the places are not used, "
                f"since the nodes of {network.label} have no coordinates to snap them to"
            )
    if column is None:
        own = [c for c in free if c in table.own_columns] or free
        if len(own) != 1 or is_named(table.name(own[0]), "weight"):
            raise InputError(
                f"{table.label}: cannot tell which of {listed(table, free or taken)} holds the "
                f"nodes of the {role}; call that column node, or places lat and lon, or x and y"
            )
        column = own[0]
    return _by_id(network, table, column)


def node_check(network: Network, table: Table, column: int) -> Check:
    by_id, by_name = _look_up(network, Values(table, None).ids(column))
    positions = by_id.fill_null(by_name).to_numpy()
    return Check(column, positions, unreadable=f"is no node of {network.label}")


def _by_id(network: Network, table: Table, column: int) -> tuple[Table, Check, list[int]]:
    by_id, by_name = _look_up(network, Values(table, None).ids(column))
    if (by_id != by_name).any():
        unclear = table.cells[column].filter(by_id != by_name)[0]
        table = table.remarking(f"warning: {unclear} is taken as an id, but names another node")
    return table, node_check(network, table, column), [column]


def _are_nodes(network: Network, ids: pl.Series, nearest: Floats) -> bool:
    """Whether a column of ids beside places names nodes, as against numbering the customers."""
    by_id, by_name = _look_up(network, ids)
    positions = by_id.fill_null(by_name)
    are_words = not spelled(ids).str.contains("^[0-9]+$").any()
    return not positions.has_nulls() and (
        are_words or np.mean(positions.to_numpy() == nearest) > 0.5
    )


def _look_up(network: Network, cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The position of the node with each cell as its id, and of the only one with it as a name."""
    positions = pl.int_range(len(network.ids), eager=True).cast(pl.Float64)
    ids, mentions = network.ids.cast(pl.String), spelled(cells)

    def find(wanted: pl.Series, keys: pl.Series) -> pl.Series:
        is_clear = keys.is_unique() & keys.is_not_null()
        keys, found = keys.filter(is_clear), positions.filter(is_clear)
        return wanted.replace_strict(keys, found, default=None, return_dtype=pl.Float64)

    by_id = find(cells.cast(pl.String).str.strip_chars(), ids).fill_null(find(mentions, ids))
    by_name = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
    for attribute in NAMING_ATTRIBUTES:
        if attribute in network.attributes:
            names = spelled(series(np.fromiter(network.attributes[attribute], object)))
            by_name = by_name.fill_null(find(mentions, names))
    return by_id, by_name
