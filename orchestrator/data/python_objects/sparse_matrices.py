"""A SciPy sparse matrix as a graph: each stored entry is an edge, even a stored 0."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.parsed.network import DIRECTED, Network
from orchestrator.data.size_limits import MAX_MAGNITUDE, check_nodes
from orchestrator.errors import InputError


def from_sparse(matrix: Any, label: str) -> Network:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{label} has {matrix.dtype} values of shape {matrix.shape}; a graph needs a square "
            "matrix of lengths, and points or costs a dense array"
        )
    nodes, entries = matrix.shape[0], matrix.tocoo()
    check_nodes(label, nodes)
    tails, heads = entries.row.astype(np.int64), entries.col.astype(np.int64)
    lengths = entries.data.astype(np.float64)
    if matrix.format == "bsr":  # Its blocks are padded with zeros.
        tails, heads, lengths = (part[lengths != 0] for part in (tails, heads, lengths))
    if (wrong := ~((lengths >= 0) & (lengths <= MAX_MAGNITUDE))).any():
        at = wrong.argmax()
        raise InputError(
            f"{label}, row {tails[at]}, column {heads[at]}: {lengths[at]:g} is no length, which is "
            "a number from 0 to 1e150, never negative; correct it"
        )
    return undirected(Network(label, pl.int_range(nodes, eager=True), tails, heads, lengths))


def undirected(network: Network) -> Network:
    """Keep each edge of a symmetric matrix once, and remark on a matrix that is not symmetric."""
    tails, heads, lengths = network.tails, network.heads, network.lengths
    there, back = np.lexsort((lengths, heads, tails)), np.lexsort((lengths, tails, heads))
    pairs = (tails, heads), (heads, tails), (lengths, lengths)
    if not all(np.array_equal(one[there], other[back]) for one, other in pairs):
        return replace(network, remarks=(DIRECTED,))
    kept = tails <= heads
    return replace(network, tails=tails[kept], heads=heads[kept], lengths=lengths[kept])
