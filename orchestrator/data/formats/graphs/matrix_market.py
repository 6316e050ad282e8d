"""Matrix Market files.

One in coordinate format is a graph's adjacency matrix, with nodes from 1. One in array format is a
table of points or costs, and `kind` must say which.

SciPy's reader is not used: it names no lines, and takes "2.0 3.5" for the index 2 and the value 0.
"""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.data.python_objects.sparse_matrices import merge_symmetric_entries
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, NumberStream
from orchestrator.errors import InputError

BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(?P<storage>coordinate|array)"
    r"\s+(?P<values>real|double|integer|pattern)\s+(?P<symmetry>general|symmetric)"
)
SIZE_LINE = re.compile(rf"{COUNT}\s+{COUNT}(?:\s+{COUNT})?")


@dataclass(frozen=True)
class _Header:
    height: int
    width: int
    entries: int | None
    """How many entries a matrix in coordinate format lists. It is None in array format."""
    is_symmetric: bool
    has_values: bool


def recognizes(file: InputFile) -> bool:
    return any(re.search(r"(?i)%MatrixMarket", line) for line in file.head[:5])


def read(file: InputFile) -> Network | Table:
    all_lines = file.numbered_lines()
    _, banner = next(all_lines)
    lines = [(number, text) for number, text in all_lines if not text.startswith("%")]
    _, size_line = lines.pop(0) if lines else (0, "")
    header = _parse_header(banner, size_line, file.label)
    check_nodes(file.label, header.height)
    stream = NumberStream(lines, file.label)
    if header.entries is None:
        return _read_array(stream, header, file)
    return _read_graph(stream, header, header.entries, file.label)


def _parse_header(banner_line: str, size_line: str, label: str) -> _Header:
    banner = BANNER.fullmatch(banner_line.lower())
    if not banner:
        raise InputError(
            f"{label} starts {banner_line[:70]!r}; give a real, integer or pattern matrix that is "
            "general or symmetric"
        )
    is_array = banner["storage"] == "array"
    size = SIZE_LINE.fullmatch(size_line)
    if not size or len(size_line.split()) != (2 if is_array else 3):
        raise InputError(f"{label} has no line with its size below its comments; save it again")
    header = _Header(
        height=int(size[1]),
        width=int(size[2]),
        entries=None if is_array else int(size[3]),
        is_symmetric=banner["symmetry"] == "symmetric",
        has_values=banner["values"] != "pattern",
    )
    if header.height != header.width and (header.is_symmetric or not is_array):
        raise InputError(
            f"{label} is {header.height:,} by {header.width:,}; a graph needs a square matrix, "
            "and a table a general one in array format"
        )
    return header


def _read_array(stream: NumberStream, header: _Header, file: InputFile) -> Table:
    """Read the values column by column. A symmetric matrix stores only one triangle."""
    height = header.height
    width = header.width
    stored = height * (height + 1) // 2 if header.is_symmetric else height * width
    stream.check_length(stored, f"{height:,} rows and {width:,} columns")
    numbers = stream.numbers(stream.indices_by_line("value")[:, 0])
    if file.settings.kind not in ("points", "costs"):
        raise InputError(
            f'{file.label} is a dense matrix; set kind to "points" or "costs", '
            "or save a graph in coordinate format"
        )
    if not header.is_symmetric:
        return from_array(numbers.reshape(width, height).T, file.settings.rows, file.label)
    matrix = np.empty((height, width))
    triangle = np.triu_indices(height)
    matrix[triangle] = numbers
    matrix.T[triangle] = numbers
    return from_array(matrix, file.settings.rows, file.label)


def _read_graph(stream: NumberStream, header: _Header, entries: int, label: str) -> Network:
    rows = stream.indices_by_line("row column length" if header.has_values else "row column")
    stream.check_length(entries * rows.shape[1], f"{entries:,} entries")
    tails, heads = stream.ids_from_zero(rows[:, :2], header.height, "node").T
    lengths = stream.amounts(rows[:, 2], "length") if header.has_values else np.ones(len(rows))
    ids = pl.int_range(1, header.height + 1, eager=True)
    network = Network(label=label, ids=ids, tails=tails, heads=heads, lengths=lengths)
    return network if header.is_symmetric else merge_symmetric_entries(network)
