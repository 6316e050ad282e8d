"""Any table as a graph: a row for each edge, with its two ends and perhaps its length."""

from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.columns.column_names import find_columns, is_named, listed, purpose
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.columns.places.geometry import line_ends
from orchestrator.data.columns.row_checks import amount, present, valid_rows
from orchestrator.data.columns.square_tables import refuse_square
from orchestrator.data.parsed.network import GROUPED, Network, numbered, spelled
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


def from_edge_list(table: Table, layout: DataSettings) -> Network:
    values = Values(table, layout.decimal)
    columns = find_columns(table, layout.columns, "columns")
    if not columns:
        refuse_square(table, values, "set columns to from, to and length", least_bare=3)
        columns = _choose(table, values)
    elif len(columns) == 1 and (named_ends := _named_ends(table)):
        columns = named_ends + columns
    if len(columns) not in (2, 3):
        raise InputError(
            f"{table.label}: cannot tell the edges among {listed(table, columns) or 'no columns'}; "
            "if each row is an edge, set columns to from, to and, if there is one, the length"
        )
    written = pl.concat([values.ids(column).cast(pl.String) for column in columns[:2]])
    ends = _ends(values, columns[:2])
    checks = [present(column, cells) for column, cells in zip(columns, ends, strict=False)]
    checks += [amount(column, values[column], "length") for column in columns[2:]]
    rows = valid_rows(table, checks, layout.drop_invalid)
    mentions = pl.concat([cells[rows] for cells in ends])
    if table.names and layout.header is None and not table.is_edge_list:
        _refuse_edge_as_header(table, columns, mentions)
    ids, positions = numbered(mentions)
    if not table.names and layout.header is None and len(columns) == 2 and len(rows) > 2:
        _refuse_header_as_edge(table, mentions, len(ids))
    lengths = values[columns[2]][rows] if columns[2:] else np.ones(len(rows))
    remarks = [f"ends in {table.name(columns[0])} and {table.name(columns[1])}"]
    remarks += [f"lengths from {table.name(columns[2])}" if columns[2:] else "every length is 1"]
    is_guess = len(columns) == 3 and table.names and not layout.columns
    if is_guess and not any(is_named(table.name(columns[2]), m) for m in ("length", "cost")):
        remarks.append(f"warning: if {table.name(columns[2])} is not the length, set columns")
    if others := [c for c in table.own_columns if c not in columns and values.kind(c) != "empty"]:
        remarks.append(f"left out {listed(table, others)}")
    remarks += [*_near_twins(ids), *_merged_ids(written), *table.remarks]
    tails, heads = np.split(positions, 2)
    network = Network(table.label, ids, tails, heads, lengths, remarks=(*remarks,))
    return _with_line_ends(network, table.taking(rows)) if table.geometry else network


def _ends(values: Values, columns: list[int]) -> list[pl.Series]:
    """Text is spelled for both columns at once, since one id may show how another is meant."""
    tails, heads = map(values.ids, columns)
    if tails.dtype != pl.String or heads.dtype != pl.String:
        return [spelled(tails), spelled(heads)]
    both = spelled(pl.concat([tails, heads]))
    return [both[: len(tails)], both[len(tails) :]]


def _named_ends(table: Table) -> list[int]:
    every = range(len(table.cells))
    tails, heads = ([c for c in every if is_named(table.name(c), end)] for end in ("from", "to"))
    return tails + heads if len(tails) == len(heads) == 1 else []


def _choose(table: Table, values: Values) -> list[int]:
    """The columns that the names point to, or else all but a first that numbers the edges."""
    columns = [c for c in table.own_columns if values.kind(c) != "empty" or table.given_name(c)]
    if ends := _named_ends(table):
        rest = [c for c in columns if c not in ends]
        lengths = [c for c in rest if is_named(table.name(c), "length")]
        lengths = lengths or [c for c in rest if is_named(table.name(c), "cost")]
        unnamed = [c for c in rest if table.given_name(c) and not purpose(table.name(c))]
        return ends + (lengths or [c for c in unnamed if values.kind(c) == "numbers"])
    if table.geometry:
        raise InputError(
            f"{table.label} has no columns named like from and to; "
            "set columns to each line's two end nodes and its length"
        )
    counted = bool(columns) and values.kind(columns[0]) == "numbers" and values.counts(columns[0])
    if len(columns) == 4 and counted:
        return columns[1:]
    if len(columns) == 3 and table.names and is_named(table.name(columns[0]), "edge"):
        return columns[1:]
    return columns


def _with_line_ends(network: Network, table: Table) -> Network:
    """Each node lies where its lines end. A line may be drawn against its edge's direction."""
    if not table.geometry or table.cells[table.geometry.column].dtype.is_nested():
        return network
    first, last = line_ends(table, table.geometry.column)
    ends = np.tile(np.r_[first, last], (2, 1))
    nodes = np.r_[network.tails, network.heads, network.heads, network.tails]
    votes = np.repeat([2.1, 2.1, 2.0, 2.0], len(first))  # The direction settles a tie.
    frame = pl.DataFrame({"node": nodes, "x": ends[:, 0], "y": ends[:, 1], "votes": votes})
    counts = frame.drop_nans().group_by("node", "x", "y", maintain_order=True).sum()
    best = counts.sort("votes", maintain_order=True).unique("node", keep="last")
    places = np.full((len(network.ids), 2), np.nan)
    places[best["node"].to_numpy()] = best.select("x", "y").to_numpy()
    attributes = {"x": places[:, 0].tolist(), "y": places[:, 1].tolist()}
    return replace(network, attributes=attributes, crs=table.geometry.crs)


def _merged_ids(written: pl.Series) -> list[str]:
    """Warn if 1.100 and 1100 both occur, and are one node."""
    written = written.str.strip_chars().unique(maintain_order=True)
    ids = spelled(written)
    merged = written.str.contains(GROUPED) & ids.is_duplicated()
    if not merged.any():
        return []
    first, node = written.filter(merged)[0], ids.filter(merged)[0]
    return [f"warning: {first} and {node} are taken as one node; if they are two, rename one"]


def _near_twins(ids: pl.Series) -> list[str]:
    if ids.dtype != pl.String:
        return []
    plain = ids.str.normalize("NFKC").str.to_lowercase().str.strip_chars_end(".")
    if not (repeated := plain.is_duplicated()).any():
        return []
    first, second, *_ = ids.filter(plain == plain.filter(repeated)[0])
    return [f"{first} and {second} are two nodes: if they are one, spell them alike"]


def _refuse_edge_as_header(table: Table, columns: list[int], mentions: pl.Series) -> None:
    names = [table.name(column) for column in columns[:2]]
    if mentions.is_in(names).any():
        raise InputError(
            f"{table.label}: {', '.join(names)} may be column names or an edge; "
            "set header to true or false"
        )


def _refuse_header_as_edge(table: Table, mentions: pl.Series, nodes: int) -> None:
    """Two words that never recur may be names, and two numbers may count the nodes and edges."""
    first = [mentions[0], mentions[len(mentions) // 2]]
    words = not any(map(is_number, first)) and mentions.is_in(first).sum() == 2
    counts = first == [str(nodes), str(table.height - 1)] and table.height > 8
    if words or counts:
        raise InputError(
            f"{table.where(0)}: {', '.join(first)} may be a heading or an edge; "
            "set header to true or false"
        )
