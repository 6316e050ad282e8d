"""DIMACS graphs: `p sp nodes arcs` with lines `a from to length`, or `p edge` with `e from to`."""

import re

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED_REMARK, UNIT_LENGTHS_REMARK, Network
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, NumberStream
from orchestrator.errors import InputError

COMMENT = re.compile(r"[cC](\s|$)")
GRAPH_PROBLEM = re.compile(rf"(?i)p\s+(sp|edges?|col)\s+{COUNT}\s+{COUNT}")
ANY_PROBLEM = re.compile(r"(?i)p\s+([a-z]+\s+)+[0-9]+(\s+[0-9]+)*")


def recognizes(file: InputFile) -> bool:
    return ANY_PROBLEM.fullmatch(file.first_content_line(COMMENT)) is not None


def read(file: InputFile) -> Network:
    label = file.label
    lines = [(number, text) for number, text in file.numbered_lines() if not COMMENT.match(text)]
    problem_line, problem_text = lines.pop(0)
    problem = GRAPH_PROBLEM.fullmatch(problem_text)
    if not problem:
        raise InputError(
            f"{label}, line {problem_line}: {problem_text[:40]!r} is a DIMACS problem without a "
            "graph of lengths; give a file that starts 'p sp nodes arcs' or 'p edge nodes edges'"
        )
    is_directed = problem[1].lower() == "sp"
    nodes = int(problem[2])
    stated_edges = int(problem[3])
    check_nodes(label, nodes)

    texts = [text for _, text in lines]
    has_lengths = is_directed or (bool(texts) and len(texts[0].split()) > 3)
    line_form = "a from to" if is_directed else "e from to"
    if has_lengths:
        line_form += " length"
    stream = NumberStream(lines, label)
    rows = stream.indices_by_line(line_form)
    is_edge = np.array([text[0] in "aeAE" for text in texts], bool)
    stream.require(is_edge, rows[:, 0], "starts no edge, as 'a' or 'e' does")

    edges = len(rows)
    # Published files count an undirected edge once or twice, whichever way they list it.
    acceptable_counts = [edges] if is_directed else [edges, 2 * edges, edges / 2]
    if stated_edges not in acceptable_counts:
        raise InputError(
            f"{label} has {edges:,} edges but line {problem_line} says {stated_edges:,}; "
            "get the whole file again, or correct that line"
        )

    tails, heads = stream.ids_from_zero(rows[:, 1:3], nodes, "node").T
    remarks = ["DIMACS format"]
    if is_directed:
        remarks.append(DIRECTED_REMARK)
    if has_lengths:
        lengths = stream.amounts(rows[:, 3], "length")
    else:
        lengths = np.ones(edges)
        remarks.append(UNIT_LENGTHS_REMARK)
    return Network(
        label=label,
        ids=pl.int_range(1, nodes + 1, eager=True),
        tails=tails,
        heads=heads,
        lengths=lengths,
        remarks=tuple(remarks),
    )
