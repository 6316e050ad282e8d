"""Read a table as a graph: a row for each edge, with its two ends and perhaps its length."""

from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.data.assemble.graph.edge_columns import choose_edge_columns, describe_edge_columns
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.places.geometry import line_ends
from orchestrator.data.columns.row_checks import amount_check, not_null_check, valid_rows
from orchestrator.data.parsed.network import GROUPED_THOUSANDS, Network, index_ids, normalize_ids
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError

# A line's ends vote on where its edge's nodes lie. The line's direction settles a tie.
VOTE_IF_DRAWN_FORWARDS = 2.1
VOTE_IF_DRAWN_BACKWARDS = 2.0


def from_edge_list(table: Table, settings: DataSettings) -> Network:
    values = ParsedColumns(table, settings.decimal)
    columns = choose_edge_columns(table, values, settings)
    tail_cells = values.ids(columns.tail)
    head_cells = values.ids(columns.head)
    ids_as_written = pl.concat([tail_cells.cast(pl.String), head_cells.cast(pl.String)])
    tail_ids, head_ids = _normalize_ends(tail_cells, head_cells)

    checks = [not_null_check(columns.tail, tail_ids), not_null_check(columns.head, head_ids)]
    if columns.length is not None:
        checks.append(amount_check(columns.length, values[columns.length], noun="length"))
    rows = valid_rows(table, checks, drop=settings.drop_invalid)

    end_ids = pl.concat([tail_ids[rows], head_ids[rows]])
    node_ids, end_indices = index_ids(end_ids)
    if settings.header is None:
        if table.names and not table.is_edge_list:
            _refuse_edge_as_header(table, [columns.tail, columns.head], end_ids)
        if not table.names and columns.length is None and len(rows) > 2:
            _refuse_header_as_edge(table, end_ids, node_count=len(node_ids))

    tails, heads = np.split(end_indices, 2)
    lengths = np.ones(len(rows)) if columns.length is None else values[columns.length][rows]
    remarks = (
        *describe_edge_columns(table, values, columns, settings),
        *_similar_ids_remarks(node_ids),
        *_merged_ids_remarks(ids_as_written),
        *table.remarks,
    )
    network = Network(
        label=table.label, ids=node_ids, tails=tails, heads=heads, lengths=lengths, remarks=remarks
    )
    if table.geometry and not table.cells[table.geometry.column].dtype.is_nested():
        return _with_node_coordinates(network, table.take_rows(rows), table.geometry)
    return network


def _normalize_ends(tails: pl.Series, heads: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Give each id one spelling.

    Text is normalized in both columns at once, since one id may show how another is meant.
    """
    if tails.dtype != pl.String or heads.dtype != pl.String:
        return normalize_ids(tails), normalize_ids(heads)
    both = normalize_ids(pl.concat([tails, heads]))
    return both[: len(tails)], both[len(tails) :]


def _with_node_coordinates(network: Network, edges: Table, geometry: Geometry) -> Network:
    """Give each node the attributes x and y of the point where most of its lines end.

    A line may be drawn against its edge's direction, so both of its ends count for both nodes.
    """
    first_points, last_points = line_ends(edges, geometry.column)

    def votes(nodes: Ints, points: Floats, weight: float) -> pl.DataFrame:
        frame = pl.DataFrame({"node": nodes, "x": points[:, 0], "y": points[:, 1]})
        return frame.with_columns(votes=pl.lit(weight, pl.Float64))

    all_votes = pl.concat(
        [
            votes(network.tails, first_points, VOTE_IF_DRAWN_FORWARDS),
            votes(network.heads, last_points, VOTE_IF_DRAWN_FORWARDS),
            votes(network.heads, first_points, VOTE_IF_DRAWN_BACKWARDS),
            votes(network.tails, last_points, VOTE_IF_DRAWN_BACKWARDS),
        ],
        rechunk=True,
    )
    totals = all_votes.drop_nans().group_by("node", "x", "y", maintain_order=True).sum()
    winners = totals.sort("votes", maintain_order=True).unique("node", keep="last")
    coordinates = np.full((len(network.ids), 2), np.nan)
    coordinates[winners["node"].to_numpy()] = winners.select("x", "y").to_numpy()
    attributes = {"x": coordinates[:, 0].tolist(), "y": coordinates[:, 1].tolist()}
    return replace(network, attributes=attributes, crs=geometry.crs)


def _merged_ids_remarks(ids_as_written: pl.Series) -> list[str]:
    """Warn if ids such as 1.100 and 1100 both occur, since they are taken as one node."""
    spellings = ids_as_written.str.strip_chars().unique(maintain_order=True)
    ids = normalize_ids(spellings)
    is_merged = spellings.str.contains(GROUPED_THOUSANDS) & ids.is_duplicated()
    if not is_merged.any():
        return []
    spelling = spellings.filter(is_merged)[0]
    node = ids.filter(is_merged)[0]
    return [f"warning: {spelling} and {node} are taken as one node; if they are two, rename one"]


def _similar_ids_remarks(ids: pl.Series) -> list[str]:
    """Remark on two ids that differ only in case or a final dot, as "Elm St." and "elm st" do."""
    if ids.dtype != pl.String:
        return []
    simplified = ids.str.normalize("NFKC").str.to_lowercase().str.strip_chars_end(".")
    repeated = simplified.filter(simplified.is_duplicated())
    if repeated.is_empty():
        return []
    similar = ids.filter(simplified == repeated[0])
    return [f"{similar[0]} and {similar[1]} are two nodes: if they are one, spell them alike"]


def _refuse_edge_as_header(table: Table, end_columns: list[int], end_ids: pl.Series) -> None:
    """Refuse a detected header that may be an edge, since one of its names is also a node."""
    names = [table.name(column) for column in end_columns]
    if end_ids.is_in(names).any():
        raise InputError(
            f"{table.label}: {', '.join(names)} may be column names or an edge; "
            "set header to true or false"
        )


def _refuse_header_as_edge(table: Table, end_ids: pl.Series, node_count: int) -> None:
    """Refuse a first edge that may be a heading. `end_ids` has all the tails, then all the heads.

    Two words that never recur may be names, and two numbers may count the nodes and the edges.
    """
    first_edge = [end_ids[0], end_ids[len(end_ids) // 2]]
    are_words = not any(is_number(end) for end in first_edge)
    may_be_names = are_words and end_ids.is_in(first_edge).sum() == 2
    may_be_counts = first_edge == [str(node_count), str(table.height - 1)] and table.height > 8
    if may_be_names or may_be_counts:
        raise InputError(
            f"{table.where(0)}: {', '.join(first_edge)} may be a heading or an edge; "
            "set header to true or false"
        )
