"""OR-Library's p-median files: `nodes edges p`, then `from to length` with nodes from 1."""

import re

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, Words
from orchestrator.errors import InputError

COUNTS = re.compile(rf"{COUNT}\s+{COUNT}\s+{COUNT}")
EDGE = re.compile(rf"{COUNT}\s+{COUNT}\s+\S+")
CONVINCING_EDGES = 8
MOST_LINES_AHEAD = 200_000


def recognizes(source: InputFile) -> bool:
    """Three columns could be points, so the first line must fit the rest.

    A file with one flaw is recognized too, so that it is refused rather than read as points.
    """
    head = source.filled_head
    if source.is_plain_table or source.layout.kind == "costs":
        return False
    if len(head) < 2 or not (counts := COUNTS.fullmatch(head[0])):
        return False
    nodes, edges, medians = map(int, counts.groups())
    if not 1 <= medians <= nodes:
        return False
    ahead = source.read_ahead(min(4 * edges + 8, MOST_LINES_AHEAD))
    lines = [text for line in ahead if (text := line.strip())][1:]
    ends = [(int(edge[1]), int(edge[2])) for edge in map(EDGE.fullmatch, lines) if edge]
    misfits = len(lines) - sum(1 <= min(pair) <= max(pair) <= nodes for pair in ends)
    if len(lines) == edges:
        return misfits <= (edges >= CONVINCING_EDGES)
    return edges > nodes and len(lines) >= CONVINCING_EDGES and misfits <= 1 and _is_walk(ends)


def read(source: InputFile) -> Network:
    lines, label = source.filled_lines(), source.label
    nodes, edges, medians = map(int, next(lines)[1].split())
    words = Words(lines, label)
    rows = words.in_rows("from to length")
    if len(rows) != edges:
        raise InputError(
            f"{label} starts like a p-median file of {edges:,} edges, but has {len(rows):,}; "
            "get the whole file again, or set columns if it is a plain table"
        )
    check_nodes(label, nodes)
    ends = np.sort(words.positions(rows[:, :2], nodes, "node"), axis=1)[::-1]
    lengths = words.amounts(rows[:, 2], "length")[::-1]
    # The published optima hold only if the last of repeated edges counts.
    ends, last = np.unique(ends, axis=0, return_index=True)
    remarks = [f"p-median format, whose p = {medians} is not used"]
    remarks += [f"of repeated edges the last counts ({edges - len(last):,} left out)"] * (
        len(last) < edges
    )
    ids = pl.int_range(1, nodes + 1, eager=True)
    return Network(label, ids, ends[:, 0], ends[:, 1], lengths[last], remarks=(*remarks,))


def _is_walk(ends: list[tuple[int, int]]) -> bool:
    """Whether nodes recur as they do among edges, and no pair is a loop."""
    nodes = {node for pair in ends for node in pair}
    return len(nodes) <= 1.5 * len(ends) and all(tail != head for tail, head in ends)
