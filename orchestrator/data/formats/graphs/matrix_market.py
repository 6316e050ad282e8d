"""Matrix Market: a graph's adjacency matrix, with nodes from 1, unless `kind` says otherwise."""

import re

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.data.python_objects.sparse_matrices import undirected
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT, Words
from orchestrator.errors import InputError

BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
    r"\s+(general|symmetric)"
)
SIZE = re.compile(rf"{COUNT}\s+{COUNT}(?:\s+{COUNT})?")


def recognizes(source: InputFile) -> bool:
    return any(re.search(r"(?i)%MatrixMarket", line) for line in source.filled_head[:5])


def read(source: InputFile) -> Network | Table:
    label = source.label
    (_, banner), *lines = source.filled_lines()
    lines = [line for line in lines if not line[1].startswith("%")]
    if not (form := BANNER.fullmatch(banner.lower())):
        raise InputError(
            f"{label} starts {banner[:70]!r}; give a real, integer or pattern matrix that is "
            "general or symmetric"
        )
    storage, field, symmetry = form.groups()
    size = SIZE.fullmatch(lines[0][1]) if lines else None
    if not size or (size[3] is None) != (storage == "array"):
        raise InputError(f"{label} has no line with its size below its comments; save it again")
    height, width = int(size[1]), int(size[2])
    if height != width and (symmetry == "symmetric" or storage == "coordinate"):
        raise InputError(
            f"{label} is {height:,} by {width:,}; a graph needs a square matrix, "
            "and a table a general one in array format"
        )
    check_nodes(label, height)
    words = Words(lines[1:], label)
    if storage == "array":
        stored = height * width if symmetry == "general" else height * (height + 1) // 2
        words.expect(stored, f"{height:,} rows and {width:,} columns")
        numbers = words.numbers(words.in_rows("value")[:, 0])
        if symmetry == "general":
            return _dense(source, numbers.reshape(width, height).T)
        matrix, upper = np.empty((height, width)), np.triu_indices(height)
        matrix[upper] = matrix.T[upper] = numbers
        return _dense(source, matrix)
    # SciPy's reader names no lines, and takes "2.0 3.5" for the index 2 and the value 0.
    rows = words.in_rows("row column" if field == "pattern" else "row column length")
    words.expect(int(size[3]) * rows.shape[1], f"{int(size[3]):,} entries")
    tails, heads = words.positions(rows[:, :2], height, "node").T
    lengths = np.ones(len(rows)) if field == "pattern" else words.amounts(rows[:, 2], "length")
    ids = pl.int_range(1, height + 1, eager=True)
    network = Network(label, ids, tails, heads, lengths)
    return network if symmetry == "symmetric" else undirected(network)


def _dense(source: InputFile, matrix: Floats) -> Table:
    if source.layout.kind not in ("points", "costs"):
        raise InputError(
            f'{source.label} is a dense matrix; set kind to "points" or "costs", '
            "or save a graph in coordinate format"
        )
    return from_array(matrix, source.layout.rows, source.label)
