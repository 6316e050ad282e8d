"""Choosing the reader for an object that Python passes in place of a file."""

import polars as pl

from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.data.python_objects.data_frames import from_arrow, from_pandas, from_polars
from orchestrator.data.python_objects.networkx_graphs import from_networkx
from orchestrator.data.python_objects.sparse_matrices import from_sparse
from orchestrator.data.settings import DataSettings


def read_object(source: object, settings: DataSettings, label: str | None) -> Table | Network:
    """Read a data frame, sparse matrix, NetworkX graph, array or nested list.

    An object's library is recognized by its attributes, so that no library has to be imported.
    """
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        frame = source.lazy().slice(0, settings.rows).collect()
        return from_polars(frame, settings.rows, label or "the data frame")
    if hasattr(source, "iloc"):
        return from_pandas(source, settings, label or "the data frame")
    if hasattr(source, "__arrow_c_stream__") and hasattr(source, "columns"):
        import pyarrow

        return from_arrow(pyarrow.table(source), settings.rows, label or "the table")
    if hasattr(source, "tocoo"):
        return from_sparse(source, label or "the sparse matrix")
    if hasattr(source, "is_multigraph"):
        return from_networkx(source, settings, label or "the graph")
    return from_array(source, settings.rows, label or "the array")
