"""OR-Library's p-median files: `nodes edges p`, then `from to length` with nodes from 1."""

import re

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, NumberStream
from orchestrator.errors import InputError

COUNTS_LINE = re.compile(rf"{COUNT}\s+{COUNT}\s+{COUNT}")
EDGE_LINE = re.compile(rf"{COUNT}\s+{COUNT}\s+\S+")
MIN_EDGES_TO_ALLOW_A_FLAW = 8
MAX_LINES_READ_AHEAD = 200_000


def recognizes(file: InputFile) -> bool:
    """Whether the counts in the first line fit the rest, since three columns could be points.

    A file with one flaw is recognized too, so that it is refused rather than read as points.
    """
    if file.must_be_table or file.settings.kind == "costs" or len(file.head) < 2:
        return False
    counts = COUNTS_LINE.fullmatch(file.head[0])
    if not counts:
        return False
    nodes, edges, medians = map(int, counts.groups())
    if not 1 <= medians <= nodes:
        return False

    lines = file.read_ahead_nonblank(min(4 * edges + 8, MAX_LINES_READ_AHEAD))[1:]
    ends = [(int(edge[1]), int(edge[2])) for edge in map(EDGE_LINE.fullmatch, lines) if edge]
    valid_lines = sum(1 <= tail <= nodes and 1 <= head <= nodes for tail, head in ends)
    flawed_lines = len(lines) - valid_lines
    may_have_a_flaw = len(lines) >= MIN_EDGES_TO_ALLOW_A_FLAW
    if len(lines) == edges:
        return flawed_lines == 0 or (may_have_a_flaw and flawed_lines == 1)
    return may_have_a_flaw and flawed_lines <= 1 and edges > nodes and _look_like_edges(ends)


def read(file: InputFile) -> Network:
    label = file.label
    lines = file.numbered_lines()
    _, counts = next(lines)
    nodes, edges, medians = map(int, counts.split())
    stream = NumberStream(lines, label)
    rows = stream.indices_by_line("from to length")
    if len(rows) != edges:
        raise InputError(
            f"{label} starts like a p-median file of {edges:,} edges, but has {len(rows):,}; "
            "get the whole file again, or set columns if it is a plain table"
        )
    check_nodes(label, nodes)
    ends = np.sort(stream.ids_from_zero(rows[:, :2], nodes, "node"), axis=1)
    lengths = stream.amounts(rows[:, 2], "length")

    # The published optima hold only if the last of repeated edges counts. np.unique finds the
    # first, so it gets the edges in reverse.
    distinct_ends, kept = np.unique(ends[::-1], axis=0, return_index=True)
    remarks = [f"p-median format, whose p = {medians} is not used"]
    if len(kept) < edges:
        remarks.append(f"of repeated edges the last counts ({edges - len(kept):,} left out)")
    return Network(
        label=label,
        ids=pl.int_range(1, nodes + 1, eager=True),
        tails=distinct_ends[:, 0],
        heads=distinct_ends[:, 1],
        lengths=lengths[::-1][kept],
        remarks=tuple(remarks),
    )


def _look_like_edges(ends: list[tuple[int, int]]) -> bool:
    """Whether nodes recur as they do among edges, and no pair is a loop."""
    nodes = {node for pair in ends for node in pair}
    return len(nodes) <= 1.5 * len(ends) and all(tail != head for tail, head in ends)
