"""Find the node that each row of a table stands for: by its id, name or place."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.assemble.context import ROLE_NOUNS, Role
from orchestrator.data.assemble.graph.snapping import find_places, node_places, snap_to_nodes
from orchestrator.data.columns.column_names import columns_named, is_named
from orchestrator.data.columns.find_columns import list_names
from orchestrator.data.columns.id_lists import indices_among, row_as_column
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import Check
from orchestrator.data.parsed.network import Network, normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import series
from orchestrator.errors import InputError

NAME_ATTRIBUTES = ("label", "name")
"""The attributes by which a table may refer to a node, besides its id."""


@dataclass(frozen=True)
class RowNodes:
    """The node of each row of a table."""

    table: Table
    """The table, with any remarks on how its nodes were found."""

    check: Check
    """The check that every row has a node. Its numbers are the nodes' indices, or NaN."""

    columns: list[int]
    """The columns that gave the nodes."""


@dataclass(frozen=True)
class _NodeMatches:
    """For each cell of a column, the index of the node that it refers to, or null."""

    by_id: pl.Series
    by_name: pl.Series

    @property
    def indices(self) -> pl.Series:
        return self.by_id.fill_null(self.by_name)


def find_nodes(
    network: Network, table: Table, *, used_columns: list[int], role: Role, decimal: str | None
) -> RowNodes:
    """Find each row's node from the columns other than `used_columns`.

    The first of these that the table has gives the nodes:

    1. Several cells in a single row without a header, which are a list of nodes.
    2. A column that is named like a node.
    3. Places, which are snapped to the nearest nodes, unless a column of ids surely names nodes.
    4. A column that is named like a place or an id.
    5. The only column that is left.
    """
    values = ParsedColumns(table, None)
    unused = [
        column
        for column in range(len(table.cells))
        if column not in used_columns and values.kind(column) != "empty"
    ]
    if table.height == 1 and table.names is None and not used_columns and len(unused) > 1:
        return _nodes_from_column(network, row_as_column(table, unused), 0)

    node_column = _single_column_named(table, unused, ["only node", "node"])
    if node_column is not None:
        return _nodes_from_column(network, table, node_column)

    id_column = _single_column_named(table, unused, ["place", "own id"])
    if places := find_places(table, decimal):
        if len(places.columns) == 1 and _are_ids(network, table.cells[places.columns[0]]):
            return _nodes_from_column(network, table, places.columns[0])
        if id_column in places.columns:
            id_column = None
        if places_of_nodes := node_places(network):
            nearest, remark = snap_to_nodes(places, places_of_nodes, table, network)
            if id_column is None or not _names_nodes(network, table.cells[id_column], nearest):
                message = "is no place on the map"
                check = Check(places.columns[0], nearest, unreadable_message=message)
                return RowNodes(table.with_remarks(remark), check, places.columns)
        elif id_column is not None:
            table = table.with_remarks(
                f"warning: {table.name(id_column)} is taken for nodes, and the places are not "
                f"used, since the nodes of {network.label} have no coordinates to snap them to"
            )
        elif len(unused) > 1:
            raise InputError(
                f"{table.label} has places, but the nodes of {network.label} have no coordinates "
                "to snap them to; give the nodes x and y, or give this table a column called node"
            )
    if id_column is not None:
        return _nodes_from_column(network, table, id_column)

    # A data frame's index counts only if there is no other column.
    remaining = [column for column in unused if column in table.non_index_columns] or unused
    if len(remaining) != 1 or is_named(table.name(remaining[0]), "weight"):
        _, plural = ROLE_NOUNS[role]
        raise InputError(
            f"{table.label}: cannot tell which of {list_names(table, unused or used_columns)} "
            f"holds the nodes of the {plural}; call that column node, or places lat and lon, "
            "or x and y"
        )
    return _nodes_from_column(network, table, remaining[0])


def node_check(network: Network, table: Table, column: int) -> Check:
    """The check that a column refers to nodes. Its numbers are the nodes' indices, or NaN."""
    matches = _match_nodes(network, ParsedColumns(table, None).ids(column))
    return _check_of_matches(network, column, matches)


def ids_and_names(network: Network) -> pl.Series:
    """All the text by which a table may refer to a node."""
    return pl.concat([network.ids.cast(pl.String), *_node_names(network)])


def _check_of_matches(network: Network, column: int, matches: _NodeMatches) -> Check:
    message = f"is no node of {network.label}"
    return Check(column, matches.indices.to_numpy(), unreadable_message=message)


def _single_column_named(table: Table, columns: list[int], meanings: list[str]) -> int | None:
    """The column for the first of the meanings that exactly one of the columns has."""
    for meaning in meanings:
        named = columns_named(table, columns, meaning)
        if len(named) == 1:
            return named[0]
    return None


def _nodes_from_column(network: Network, table: Table, column: int) -> RowNodes:
    matches = _match_nodes(network, ParsedColumns(table, None).ids(column))
    is_ambiguous = matches.by_id != matches.by_name
    if is_ambiguous.any():
        cell = table.cells[column].filter(is_ambiguous)[0]
        table = table.with_remarks(f"warning: {cell} is taken as an id, but names another node")
    return RowNodes(table, _check_of_matches(network, column, matches), [column])


def _are_ids(network: Network, cells: pl.Series) -> bool:
    """Whether cells that look like places are ids, as the (0, 1) of NetworkX's grids is."""
    return cells.dtype == pl.String and not _match_nodes(network, cells).by_id.has_nulls()


def _names_nodes(network: Network, ids: pl.Series, nearest_nodes: Floats) -> bool:
    """Whether a column of ids beside places refers to nodes, and does not just number the rows.

    Every id must be a node. If some ids are numbers, most must also be the nearest node.
    """
    indices = _match_nodes(network, ids).indices
    has_numbers = normalize_ids(ids).str.contains("^[0-9]+$").any()
    if indices.has_nulls():
        return False
    return not has_numbers or bool(np.mean(indices.to_numpy() == nearest_nodes) > 0.5)


def _match_nodes(network: Network, cells: pl.Series) -> _NodeMatches:
    """Look each cell up among the ids, as written or else normalized, and among the names."""
    ids = network.ids.cast(pl.String)
    normalized = normalize_ids(cells)
    as_written = cells.cast(pl.String).str.strip_chars()
    by_id = indices_among(as_written, ids).fill_null(indices_among(normalized, ids))

    by_name = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
    for names in _node_names(network):
        by_name = by_name.fill_null(indices_among(normalized, names))
    return _NodeMatches(by_id, by_name)


def _node_names(network: Network) -> list[pl.Series]:
    """The nodes' values of each of the `NAME_ATTRIBUTES` that the graph has."""
    return [
        normalize_ids(series(np.fromiter(network.attributes[attribute], object)))
        for attribute in NAME_ATTRIBUTES
        if attribute in network.attributes
    ]
