"""Read and look up lists of ids, such as a graph's nodes or a cost matrix's sites."""

from dataclasses import replace

import polars as pl

from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table


def row_as_column(table: Table, columns: list[int]) -> Table:
    """Turn the ids in some columns of a table's only row into a table of one column."""
    values = ParsedColumns(table, None)
    ids = pl.concat([normalize_ids(values.ids(column)) for column in columns])
    line_numbers = table.line_numbers.repeat(len(ids))
    return replace(table, cells=[ids], line_numbers=line_numbers, row_labels=None)


def indices_among(cells: pl.Series, names: pl.Series) -> pl.Series:
    """The index of each cell among the names, or null unless it occurs there exactly once."""
    indices = pl.int_range(len(names), eager=True).cast(pl.Float64)
    is_usable = names.is_unique() & names.is_not_null()
    return cells.replace_strict(
        names.filter(is_usable), indices.filter(is_usable), default=None, return_dtype=pl.Float64
    )
