"""Making a network of a SciPy sparse matrix. Each stored entry is an edge, even a stored 0."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.parsed.network import DIRECTED_REMARK, Network
from orchestrator.data.size_limits import MAX_MAGNITUDE, check_nodes
from orchestrator.errors import InputError


def from_sparse(matrix: Any, label: str) -> Network:
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{label} has {matrix.dtype} values of shape {matrix.shape}; a graph needs a square "
            "matrix of lengths, and points or costs a dense array"
        )
    nodes = matrix.shape[0]
    entries = matrix.tocoo()
    check_nodes(label, nodes)
    tails = entries.row.astype(np.int64)
    heads = entries.col.astype(np.int64)
    lengths = entries.data.astype(np.float64)
    if matrix.format == "bsr":  # Its blocks are padded with zeros.
        is_edge = lengths != 0
        tails = tails[is_edge]
        heads = heads[is_edge]
        lengths = lengths[is_edge]

    is_valid = (lengths >= 0) & (lengths <= MAX_MAGNITUDE)
    if not is_valid.all():
        i = is_valid.argmin()
        raise InputError(
            f"{label}, row {tails[i]}, column {heads[i]}: {lengths[i]:g} is no length, which is "
            "a number from 0 to 1e150, never negative; correct it"
        )
    ids = pl.int_range(nodes, eager=True)
    network = Network(label=label, ids=ids, tails=tails, heads=heads, lengths=lengths)
    return merge_symmetric_entries(network)


def merge_symmetric_entries(network: Network) -> Network:
    """Keep each edge of a symmetric matrix once, or remark that the matrix is not symmetric."""
    tails = network.tails
    heads = network.heads
    lengths = network.lengths
    by_tail = np.lexsort((lengths, heads, tails))
    by_head = np.lexsort((lengths, tails, heads))
    is_symmetric = (
        np.array_equal(tails[by_tail], heads[by_head])
        and np.array_equal(heads[by_tail], tails[by_head])
        and np.array_equal(lengths[by_tail], lengths[by_head])
    )
    if not is_symmetric:
        return replace(network, remarks=(DIRECTED_REMARK,))
    is_kept = tails <= heads
    return replace(network, tails=tails[is_kept], heads=heads[is_kept], lengths=lengths[is_kept])
