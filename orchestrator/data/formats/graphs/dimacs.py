"""DIMACS graphs: `p sp nodes arcs` with lines `a from to length`, or `p edge` with `e from to`."""

import re

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED, Network
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, Words
from orchestrator.errors import InputError

COMMENT = re.compile(r"[cC](\s|$)")
PROBLEM = re.compile(rf"(?i)p\s+(sp|edges?|col)\s+{COUNT}\s+{COUNT}")
ANY_PROBLEM = re.compile(r"(?i)p\s+([a-z]+\s+)+[0-9]+(\s+[0-9]+)*")


def recognizes(source: InputFile) -> bool:
    return ANY_PROBLEM.fullmatch(source.first_line(after=COMMENT)) is not None


def read(source: InputFile) -> Network:
    label = source.label
    (first, text), *lines = (line for line in source.filled_lines() if not COMMENT.match(line[1]))
    if not (problem := PROBLEM.fullmatch(text)):
        raise InputError(
            f"{label}, line {first}: {text[:40]!r} is a DIMACS problem without a graph of lengths; "
            "give a file that starts 'p sp nodes arcs' or 'p edge nodes edges'"
        )
    nodes, edges, directed = int(problem[2]), int(problem[3]), problem[1].lower() == "sp"
    check_nodes(label, nodes)
    measured = directed or (bool(lines) and len(lines[0][1].split()) > 3)
    words = Words(lines, label)
    rows = words.in_rows(f"{'a' if directed else 'e'} from to{' length' * measured}")
    marked = np.array([text[0] in "aeAE" for _, text in lines], bool)
    words.require(marked, rows[:, 0], "starts no edge, as 'a' or 'e' does")
    # Published files count an undirected edge once or twice, whichever way they list it.
    if edges != len(rows) and (directed or edges not in (2 * len(rows), len(rows) / 2)):
        raise InputError(
            f"{label} has {len(rows):,} edges but line {first} says {edges:,}; "
            "get the whole file again, or correct that line"
        )
    tails, heads = words.positions(rows[:, 1:3], nodes, "node").T
    lengths = words.amounts(rows[:, 3], "length") if measured else np.ones(len(rows))
    remarks = ("DIMACS format",) + (DIRECTED,) * directed + ("every length is 1",) * (not measured)
    ids = pl.int_range(1, nodes + 1, eager=True)
    return Network(label, ids, tails, heads, lengths, remarks=remarks)
